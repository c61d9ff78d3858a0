"""Parameters that several methods have, so that a flag means one thing everywhere."""

from typing import Any

from ..model.parameters import parameter


def power() -> Any:
    return parameter(
        2.0,
        label="Power p",
        help="How fast a point's weight falls with distance: low is smooth, high follows the nearest point.",
        flag="--p",
        positive=True,
        span=(0.5, 32),
        logarithmic=True,
    )


def radius() -> Any:
    return parameter(
        None,
        label="Radius R",
        help="How far a point's influence reaches, in the data's units; by default it follows their spacing.",
        flag="--R",
        positive=True,
        span=(0.002, 1.2),
        length=1,
        logarithmic=True,
    )


def max_points() -> Any:
    return parameter(
        None,
        label="Most points",
        help="Use only this many of the nearest points.",
        flag="--max-points",
        kind="whole",
        at_least=1,
        span=(4, 64),
        logarithmic=True,
    )


def outside() -> Any:
    return parameter(
        "nan",
        label="Outside the hull",
        help="Beyond the points' convex hull, leave no value or take the nearest point's.",
        flag="--outside",
        kind="choice",
        choices=("nan", "nearest"),
        fixed=True,
    )


def exact() -> Any:
    return parameter(
        False,
        kw_only=True,
        label="Less numerical error (slow)",
        help="Sum every point directly: within 1e-5 of the value range, not 1e-4, but far slower.",
        flag="--exact",
        kind="switch",
        advanced=True,
    )

"""How a network of measurements is to grow or shrink."""

from __future__ import annotations

from dataclasses import dataclass

from ..parameters import Settings, parameter


@dataclass(frozen=True, kw_only=True)
class Sampling(Settings):
    """The number of places to add, or of stations to drop."""

    add: int | None = parameter(
        None,
        label="Add",
        help="Find this many places, or whole holes, that most lower the mean kriging variance.",
        flag="--add",
        kind="whole",
        at_least=1,
    )
    drop: int | None = parameter(
        None,
        label="Drop",
        help="Name this many stations, or whole holes, that would be missed least.",
        flag="--drop",
        kind="whole",
        at_least=1,
    )

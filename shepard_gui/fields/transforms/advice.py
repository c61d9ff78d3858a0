"""Notes on values that may call for a transform: skewed ones, directions, decibels and pH."""

from __future__ import annotations

import re

import numpy as np

from ...model.arrays import Floats
from ...model.labels import Labels
from ...model.notes import Answer, Note, Setting
from ...model.points import Points
from ..quantity import Quantity

#: Above this skewness, a distribution is by custom called highly skewed.
HIGHLY_SKEWED = 1.0
#: The logarithms may keep at most this share of the skewness, to either side.
MOST_SKEW_LEFT = 0.7
#: Fewer positive values tell nothing of their distribution; more than the most add nothing.
FEWEST_VALUES, MOST_VALUES = 10, 100_000
_DIRECTIONS = re.compile(
    r"direction|azimuth|bearing|heading|aspect|(?<![a-z])w?(ind)?_?dir(?![a-z])|drct", re.I
)
_DECIBELS = re.compile(r"(?<![a-z])(db([acimvwz]|[uµμ]v|fs|spl)?|decibels?)(?![a-z])", re.IGNORECASE)
_PH = re.compile(r"(?<![a-z])ph(?![a-z])", re.IGNORECASE)


def skewness_of(values: Floats) -> float:
    """Return the third standardised moment of finite values; 0 if they are all equal."""
    deviations = (values - values.mean()) / (np.ptp(values) or 1)
    return float(np.mean(deviations**3) / (np.mean(deviations**2) ** 1.5 or 1))


def suits_log(points: Points, quantity: Quantity) -> bool:
    """Whether the transform is off, and the values are skewed, mostly positive and never negative."""
    if quantity.log or quantity.period is not None or points.range[0] < 0 or points.vectors is not None:
        return False
    values = points.values[:: len(points) // MOST_VALUES + 1]
    positive = values[values > 0]
    if len(positive) < max(FEWEST_VALUES, len(values) / 3):
        return False
    skewness = skewness_of(positive)
    return skewness > HIGHLY_SKEWED and abs(skewness_of(np.log(positive))) < MOST_SKEW_LEFT * skewness


def skew_notes(points: Points, quantity: Quantity) -> tuple[Note, ...]:
    """Offers the log transform for values that suit it."""
    if not suits_log(points, quantity):
        return ()
    text = (
        "The values are skewed, so a few high ones dominate the field; {fix} interpolates their logarithms."
    )
    fix = Setting("log", True)
    return (Note("skewed-values", text, fix=fix, answers=[Answer("Use logarithms", (fix,))]),)


def composite_notes(points: Points, period: float) -> tuple[Note, ...]:
    """A doubt if the points are composites that were not averaged on the circle of this period."""
    if points.labels.composite_period in (None, period):
        return ()
    text = "These composites were not averaged on this circle, so some are wrong; read them with {fix} too."
    return (Note("composite-period", text, doubt=True, fix=Setting("period", period)),)


def period_notes(points: Points) -> tuple[Note, ...]:
    """Offers the period for values that are called directions and lie on both sides of the circle's end."""
    least, greatest = points.range
    if not (
        _DIRECTIONS.search(points.labels.value)
        and least >= -180
        and 180 < greatest - least <= 360 >= greatest
    ):
        return ()
    text, fix = (
        "If {value} is a direction in degrees, {fix} interpolates it the shorter way round.",
        Setting("period", 360),
    )
    answers = [Answer("Treat as directions", (fix,))]
    return (Note("maybe-directions", text, value=points.labels.value, fix=fix, answers=answers),)


def logarithmic_unit_notes(labels: Labels) -> tuple[Note, ...]:
    """Says that such values are averaged as they stand."""
    name, unit = labels.value, labels.value_unit
    # In other letters the name counts only without a unit: "Db (g/cm3)" is a density, "PH (m)" a height.
    stated = " ".join([unit or name, *re.findall(r"(?<![A-Za-z])(?:dB|pH)[A-Za-z]*", name)])
    if _DECIBELS.search(stated):
        text = "Decibels are averaged as they stand, not as powers: halfway between 60 and 80 is 70, not 77."
        return (Note("decibels-averaged", text),)
    if _PH.search(stated):
        text = "pH is averaged as it stands, not as a concentration: halfway between 5 and 7 is 6, not 5.3."
        return (Note("ph-averaged", text),)
    return ()

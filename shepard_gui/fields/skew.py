"""Whether values call for the log transform, and the note that offers it."""

from __future__ import annotations

import numpy as np

from ..model.colour_scale import skewness_of
from ..model.notes import Answer, Note, Setting
from ..model.points import Points
from .quantity import Quantity

#: Above this skewness, a distribution is by custom called highly skewed.
HIGHLY_SKEWED = 1.0
#: The logarithms may keep at most this share of the skewness, to either side.
MOST_SKEW_LEFT = 0.7
#: Fewer positive values tell nothing of their distribution; more than the most add nothing.
FEWEST_VALUES, MOST_VALUES = 10, 100_000


def suits_log(points: Points, quantity: Quantity) -> bool:
    """Whether the transform is off, and the values are skewed, mostly positive and never negative."""
    if quantity.log or quantity.period is not None or points.range[0] < 0:
        return False
    values = points.values[:: len(points) // MOST_VALUES + 1]
    positive = values[values > 0]
    if len(positive) < max(FEWEST_VALUES, len(values) / 3):
        return False
    skewness = skewness_of(positive)
    return skewness > HIGHLY_SKEWED and abs(skewness_of(np.log(positive))) < MOST_SKEW_LEFT * skewness


def skew_notes(points: Points, quantity: Quantity) -> tuple[Note, ...]:
    if not suits_log(points, quantity):
        return ()
    text = (
        "The values are skewed, so a few high ones dominate the field; {fix} interpolates their logarithms."
    )
    fix = Setting("log", True)
    return (Note("skewed-values", text, fix=fix, answers=[Answer("Use logarithms", (fix,))]),)

"""Decibels and pH, which are logarithms already."""

from __future__ import annotations

import re

from ..model.labels import Labels
from ..model.notes import Note

_DECIBELS = re.compile(r"(?<![a-z])(db([acimvwz]|[uµμ]v|fs|spl)?|decibels?)(?![a-z])", re.IGNORECASE)
_PH = re.compile(r"(?<![a-z])ph(?![a-z])", re.IGNORECASE)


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

"""Places the points in their reference system."""

from __future__ import annotations

from ..model.reference import Reference
from .reading import Reading


def referenced(reading: Reading, reference: Reference) -> Reading:
    return reading

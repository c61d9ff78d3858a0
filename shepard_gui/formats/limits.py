"""Sizes far above real use, past which a file is refused before memory is spent on it."""

from ..model.errors import DataError

LIMITS = {
    "points": 100_000_000,
    "columns": 10_000,
    "cells": 1_000_000_000,
    "cells in a sheet": 100_000_000,
    "characters in a line": 1_000_000,
    "bytes of text": 2_000_000_000,
    "unpacked bytes": 4_000_000_000,
}


def require_within(count: int, what: str) -> None:
    if count > LIMITS[what]:
        raise DataError(f"it is too large, with {count:,} {what} where the limit is {LIMITS[what]:,}")

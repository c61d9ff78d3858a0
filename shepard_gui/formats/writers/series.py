"""Numbered files, one for each time step or slice, which replace an earlier series of that name whole."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path

from ...model.notes import Note
from ...text.names import first_of
from ..atomic import PathLike, is_input, remove_outdated

FEWEST_DIGITS = 3


def numbered_path(path: PathLike, index: int, count: int) -> Path:
    """`out.png` as `out_007.png`, with as many digits as `count` files need to sort in order."""
    stem, suffix = _split(Path(path))
    return Path(path).with_name(f"{stem}_{index:0{_digits(count)}d}{suffix}")


def remove_surplus(
    path: PathLike,
    count: int,
    written: Iterable[Path],
    protect: Iterable[PathLike] = (),
    *,
    gaps: bool = False,
    sliced: bool = False,
) -> tuple[Note, ...]:
    """Remove what an earlier series named after `path` has beyond the files just written for `count` steps.

    A series counts from 0, so `map_2024.tif` is no part of one. With `gaps` a step may have no file, and
    with `sliced` each step is a series itself. Returns notes on the files removed, and on those left.
    """
    path, protect, new = Path(path), tuple(protect), {each.name for each in written}
    stem, suffix = map(re.escape, _split(path))
    pattern = re.compile(rf"{stem}_([0-9]{{3,}}){'_[0-9]{3,}' if sliced else ''}{suffix}")
    matches = filter(None, map(pattern.fullmatch, sorted(os.listdir(path.parent))))
    numbers = {file: found[1] for found in matches if (file := path.with_name(found.string)).is_file()}
    earlier = _earlier_series(numbers, count, gaps)
    removed, left = [], []
    for file, number in numbers.items():
        if file.name in new:
            continue
        if file in earlier and not is_input(file, protect) and not _holds_more(file):
            remove_outdated(file)
            removed.append(file.name)
        elif file in earlier or len(number) == _digits(count):
            left.append(file.name)
    reports = (
        ("surplus-removed", "Removed what was left of the earlier series: {names}.", removed),
        ("not-of-series", "Left as they were, and no part of this series: {names}.", left),
    )
    return tuple(Note(code, text, names=first_of(names, 3)) for code, text, names in reports if names)


def _earlier_series(numbers: dict[Path, str], count: int, gaps: bool) -> set[Path]:
    """Of the files with these numbers, those of a series that is being replaced by one of `count` steps."""
    present = set(numbers.values())
    steps = {step for digits in set(map(len, present)) for step in _steps_from_zero(present, digits, count)}
    if gaps:
        steps.update(f"{index:0{_digits(count)}d}" for index in range(count))
    earlier = {file for file, number in numbers.items() if number in steps}
    if gaps:
        # The files of one export share their time, which finds those beyond a gap.
        times = {(len(numbers[file]), file.stat().st_mtime_ns) for file in earlier}
        earlier |= {file for file in numbers if (len(numbers[file]), file.stat().st_mtime_ns) in times}
    return earlier


def _steps_from_zero(present: set[str], digits: int, count: int) -> list[str]:
    """The numbers of that many digits that run from 0, without a break beyond the `count` new steps."""
    if "0" * digits not in present:
        return []
    steps: list[str] = []
    covered = count if digits == _digits(count) else 0
    while (number := f"{len(steps):0{digits}d}") in present or len(steps) < covered:
        steps.append(number)
    # We never number a series with more digits than it needs.
    return steps if digits == _digits(len(steps)) or covered else []


def _holds_more(file: Path) -> bool:
    """Whether the user has added layers to it."""
    from .geopackage import has_other_layers

    return file.suffix.lower() == ".gpkg" and has_other_layers(file)


def _digits(count: int) -> int:
    return max(FEWEST_DIGITS, len(str(count)))


def _split(path: Path) -> tuple[str, str]:
    suffix = path.name[-8:] if path.name.lower().endswith(".bvp.saf") else path.suffix
    return path.name.removesuffix(suffix), suffix

"""Numbered files, one for each time step or slice, which replace an earlier series of that name whole."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path

from ...model.notes import Note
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
    with `sliced` each step is a series itself. Returns a note on files that look like steps and are left.
    """
    path, protect, new = Path(path), tuple(protect), {each.name for each in written}
    stem, suffix = map(re.escape, _split(path))
    pattern = re.compile(rf"{stem}_([0-9]{{3,}}){'_[0-9]{3,}' if sliced else ''}{suffix}")
    matches = filter(None, map(pattern.fullmatch, sorted(os.listdir(path.parent))))
    numbers = {file: found[1] for found in matches if (file := path.with_name(found.string)).is_file()}
    earlier = _earlier_series(numbers, count, gaps)
    left = []
    for file, number in numbers.items():
        if file.name in new:
            continue
        if file in earlier and not is_input(file, protect) and not _holds_more(file):
            remove_outdated(file)
        elif file in earlier or len(number) == _digits(count):
            left.append(file.name)
    text = "Left as they were, and no part of this series: {names}."
    names = ", ".join(left[:3]) + (f" and {len(left) - 3:,} more" if len(left) > 3 else "")
    return (Note("not-of-series", text, names=names),) if left else ()


def _earlier_series(numbers: dict[Path, str], count: int, gaps: bool) -> set[Path]:
    """Of the files with these numbers, those that the new steps cover or that follow on without a break."""
    present, steps = set(numbers.values()), set()
    for digits in set(map(len, present)):
        index, covered = 0, count if digits == _digits(count) else 0
        while (number := f"{index:0{digits}d}") in present or index < covered:
            steps.add(number)
            index += 1
        # We never number a short series with more digits than it needs.
        if digits > _digits(index) and not covered:
            steps = {number for number in steps if len(number) != digits}
    earlier = {file for file, number in numbers.items() if number in steps}
    if gaps:
        times = {(len(numbers[file]), file.stat().st_mtime_ns) for file in earlier}
        earlier |= {file for file in numbers if (len(numbers[file]), file.stat().st_mtime_ns) in times}
    return earlier


def _holds_more(file: Path) -> bool:
    """Whether the user has added layers to it."""
    from .geopackage import has_other_layers

    return file.suffix.lower() == ".gpkg" and has_other_layers(file)


def _digits(count: int) -> int:
    return max(FEWEST_DIGITS, len(str(count)))


def _split(path: Path) -> tuple[str, str]:
    suffix = path.name[-8:] if path.name.lower().endswith(".bvp.saf") else path.suffix
    return path.name.removesuffix(suffix), suffix

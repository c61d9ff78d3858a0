"""The files that a folder, a pattern or one of ParaView's lists stands for."""

from __future__ import annotations

import glob
import json
import math
import os
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from ..model.errors import DataError
from ..model.input_formats import OF_PARTS, OF_STEPS, READERS
from ..text.names import natural_order
from .limits import require_within

_READ = {suffix for reader in READERS.values() for suffix in reader.suffixes}
#: Beside other data, these are mostly remarks, settings or results.
_DOUBTFUL = {
    ".txt",
    ".json",
    ".raw",
    ".bin",
    ".zip",
    ".nc",
    ".npy",
    ".vti",
    ".asc",
    *READERS["image"].suffixes,
}


class Member(NamedTuple):
    """A file of the input, with its time if a list states one."""

    path: str
    time: float | None = None
    #: The step, of a file that holds several.
    layer: str | None = None


def files_of(path: str) -> list[str]:
    """The files in a folder, or those that a pattern matches, in natural order; any other path as it is."""
    if os.path.isdir(path):
        # Some solvers write a folder for each step.
        within = (
            file for folder in glob.glob("*/", root_dir=path) for file in readable_in(f"{path}/{folder}")
        )
        found = _data_among(readable_in(path) or list(within))
    elif is_pattern(path):
        # The folders that exist are meant as they are written, whatever brackets they hold.
        root = next((parent for parent in Path(path).parents if parent.is_dir()), Path())
        matches = glob.glob(str(Path(path).relative_to(root)), root_dir=root, recursive=True)
        found = [str(root / match) for match in matches if (root / match).is_file()]
    else:
        return [path]
    return sorted(found, key=natural_order)


def is_pattern(path: str) -> bool:
    return bool(re.search(r"[*?]|\[.+\]", path)) and not os.path.exists(path)


def is_present(path: str) -> bool:
    return os.path.exists(path) or (is_pattern(path) and bool(files_of(path)))


def readable_in(folder: str) -> list[str]:
    """The folder's files whose endings are of a kind that is read."""
    try:
        entries = [each for each in Path(folder).iterdir() if each.suffix.lower() in _READ]
    except OSError:
        return []
    return [str(e) for e in entries if e.is_file() and not e.name.lower().startswith((".", "~$", "readme"))]


def holds_list(folder: str) -> bool:
    return any(_suffix(file) in (*OF_STEPS, *OF_PARTS) for file in readable_in(folder))


def _data_among(files: list[str]) -> list[str]:
    """A list speaks for the files beside it, and files of a doubtful kind count only if they are the most."""
    counts = Counter(map(_suffix, files))
    likely = set(counts) - _DOUBTFUL
    most = max(sorted(counts), key=counts.__getitem__, default="")
    usual = {most} if counts[most] > sum(counts[suffix] for suffix in likely) else likely
    lists = next(([suffix] for suffix in (*OF_STEPS, *OF_PARTS) if suffix in counts), None)
    return [file for file in files if _suffix(file) in (lists or usual)]


def members_of(paths: Iterable[str]) -> list[Member]:
    """All the files that the paths stand for, each once, with a list of steps replaced by its entries."""
    members: dict[tuple[str, float | None], Member] = {}
    for path in paths:
        if not (files := files_of(path)):
            cause = "it is a folder without data files" if os.path.isdir(path) else "no such file"
            raise DataError(f"Cannot read {path}: {cause}.")
        for file in files:
            for member in _steps_in(Path(file)) if _suffix(file) in OF_STEPS else [Member(file)]:
                members.setdefault((os.path.realpath(member.path), member.time), member)
    return list(members.values())


def _steps_in(listing: Path) -> list[Member]:
    try:
        if listing.suffix.lower() == ".pvd":
            entries = [(e.get("file"), e.get("timestep")) for e in xml_of(listing).iter("DataSet")]
        else:
            require_within(listing.stat().st_size, "bytes of text")
            entries = [(e["name"], e.get("time")) for e in json.loads(listing.read_bytes())["files"]]
        members = [Member(followed(listing, n), None if t in (None, "") else float(t)) for n, t in entries]
        if not members or not all(math.isfinite(member.time or 0) for member in members):
            raise DataError("it lists no files, or a time that is no number")
    except DataError as error:
        raise DataError(f"Cannot read {listing}: {error}.") from None
    except OSError as error:
        raise DataError(f"Cannot read {listing}: {(error.strerror or str(error)).lower()}.") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise DataError(f"Cannot read {listing}: it is damaged, or no list of files and times.") from None
    return members


def xml_of(listing: Path) -> ElementTree.Element:
    require_within(listing.stat().st_size, "bytes of text")
    try:
        return ElementTree.parse(listing).getroot()
    except ElementTree.ParseError as error:
        raise DataError(f"it is damaged or truncated ({error})") from None


def followed(listing: Path, name: str | None) -> str:
    """The path of a file that a list names. It must be a plain local file, of a kind that is read."""
    name = (name or "").replace("\\", "/")
    if re.match(r"//|[A-Za-z][\w+.-]+://", name):
        raise DataError(f"it names {name[:200]!r}, which is no local file")
    if _suffix(name) not in _READ - set(OF_STEPS):
        raise DataError(f"it names {name[:200]!r}, which is of no kind that is read from a list")
    if not os.path.isfile(path := listing.parent / name):
        raise DataError(f"it names {name[:200]!r}, which is missing or no plain file")
    return str(path)


def short_names(paths: list[str]) -> list[str]:
    """Each file's name, with as many of its folders as tell it from the others."""
    parts = [Path(os.path.abspath(path)).parts for path in paths]
    for depth in range(1, max(map(len, parts)) + 1):
        if len(set(names := ["/".join(each[-depth:]) for each in parts])) == len(set(parts)):
            break
    return names


def _suffix(path: str) -> str:
    return Path(path).suffix.lower()

"""The `.shepard` file: readable JSON that mirrors the fields of `Project`."""

from __future__ import annotations

import dataclasses
import filecmp
import itertools
import json
import math
import os
import re
import shutil
import types
import typing
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..formats.atomic import atomic_path
from ..methods.base import Method
from ..methods.registry import ALL_METHODS
from ..model.errors import DataError, OutputError, ParameterError
from ..model.parameters import parameters_of
from ..model.times import parse_duration
from ..shipped import SAMPLE_PREFIX
from ..text.times import Duration
from ..version import __version__
from .document import OF_PICTURE, Project
from .held_points import is_held
from .migrations import STEPS, Stored
from .parts import map_all_files
from .sources import SOURCES

SUFFIX = ".shepard"
FORMAT = "shepard-project"
VERSION = len(STEPS) + 1
LARGEST_FILE = 64 * 2**20


def save_project(project: Project, path: str | os.PathLike[str]) -> None:
    """Write the project, with its files relative to it so that they can move together."""

    def relative(file: str) -> str:
        if file == "-":
            raise OutputError("A project cannot refer to standard input; save the points to a file first.")
        if _is_sample(file):
            return file
        if Path(path).exists() and Path(file).exists() and Path(file).samefile(path):
            raise OutputError(f"{path} is the input file; choose another name for the project.")
        return _relative(_kept_beside(Path(file), Path(path)) if is_held(file) else Path(file), Path(path))

    stored = _encode(map_all_files(project, relative))
    for layer in stored["layers"]:
        stored["picture"] = {name: layer["appearance"].pop(name) for name in OF_PICTURE}
    with atomic_path(path) as temporary:
        text = _format({"format": FORMAT, "version": VERSION, "saved_by": __version__, **stored})
        temporary.write_text(text + "\n", encoding="utf-8", errors="backslashreplace")


def load_project(path: str | os.PathLike[str]) -> Project:
    """The project in a file of any format, with absolute paths. The files that they name need not exist."""
    stored = _read_json(Path(path))
    version = stored.pop("version", None)
    if stored.pop("format", None) != FORMAT or type(version) is not int or version < 1:
        raise DataError(f"{path} is not a Shepard project.")
    if version > VERSION:
        raise DataError(f"{path} was saved by a newer Shepard (format {version}; this one reads {VERSION}).")
    saved_by = stored.pop("saved_by", None)
    try:
        project: Project = _decode(Project, _up_to_date(stored, version), "project")
    except ParameterError as error:
        # Settings and methods are added without a new format.
        if isinstance(error, _Unknown) or _release(saved_by) > _release(__version__):
            cause = "was saved by" if _release(saved_by) > _release(__version__) else "may come from"
            raise DataError(f"{path} {cause} a newer Shepard than this {__version__}: {error}") from None
        raise DataError(f"{path} is damaged: {error}") from None

    def absolute(file: str) -> str:
        return file if _is_sample(file) else os.path.normpath(Path(path).resolve().parent / file)

    return map_all_files(project, absolute)


def _up_to_date(stored: Stored, version: int) -> Stored:
    """In the shape of a `Project`, whose every layer has the settings of the whole picture."""
    try:
        for step in STEPS[version - 1 :]:
            step(stored)
        picture = stored.pop("picture", {})
        for layer in stored["layers"]:
            layer["appearance"] = {**layer.get("appearance", {}), **picture}
        sources = [field["source"] for field in stored["fields"]]
        if not sources or not all({"path", "expression"} & source.keys() for source in sources):
            raise KeyError("path")
    except KeyError as error:
        missing = "source file" if error.args[0] == "path" else error.args[0]
        raise ParameterError(f"it names no {missing}.") from None
    except (AttributeError, TypeError):
        raise ParameterError("a group of settings in it is something else.") from None
    return stored


class _Unknown(ParameterError):
    """A well-formed setting, method or choice that this release does not have."""


def _release(version: Any) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d{1,9}", str(version))[:3]))


def _is_sample(file: str) -> bool:
    return file.startswith(SAMPLE_PREFIX)


def _read_json(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes()) if path.stat().st_size <= LARGEST_FILE else None
    except OSError as error:
        raise DataError(f"Cannot open {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise DataError(f"{path} is damaged or not a Shepard project: {error}.") from None
    return stored if isinstance(stored, dict) else {}


def _kept_beside(points: Path, project: Path) -> Path:
    """A copy of a temporary file, under a name that holds nothing else."""
    names = (f"{project.stem}_points{f'_{n}' * (n > 1)}{points.suffix}" for n in itertools.count(1))
    kept = next(p for p in map(project.with_name, names) if not p.exists() or filecmp.cmp(p, points, False))
    with atomic_path(kept) as temporary:
        shutil.copyfile(points, temporary)
    return kept


def _relative(source: Path, project: Path) -> str:
    try:
        return Path(os.path.relpath(source.resolve(), project.resolve().parent)).as_posix()
    except ValueError:  # Another drive, on Windows.
        return source.resolve().as_posix()


def _format(value: Any, indent: str = "") -> str:
    """JSON with a line for each key, but lists of plain values on one line."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(key)}: {_format(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return "[\n" + ",\n".join(inner + _format(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)


def _encode(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        fields = {field.name: _encode(getattr(value, field.name)) for field in dataclasses.fields(value)}
        if type(value) in SOURCES.values():
            return {"kind": value.kind, **fields}  # type: ignore[union-attr]
        return {"name": value.name, **fields} if isinstance(value, Method) else fields
    if isinstance(value, tuple):
        return [_encode(item) for item in value]
    if isinstance(value, Duration):
        return str(value)
    return value.item() if hasattr(value, "item") else value


def _decode(kind: Any, value: Any, where: str) -> Any:
    """`value` as the annotated type `kind`; `where` names it in an error."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        if value is None and type(None) in arguments:
            return None
        *others, last = (option for option in arguments if option is not type(None))
        for option in others:
            with suppress(ParameterError):
                return _decode(option, value, where)
        return _decode(last, value, where)
    if dataclasses.is_dataclass(kind) and isinstance(value, dict):
        return _decode_fields(kind, dict(value), where)
    if origin is tuple and isinstance(value, list):
        kinds = arguments[:1] * len(value) if arguments[-1] is Ellipsis else arguments
        if len(kinds) == len(value):
            return tuple(_decode(*pair, where) for pair in zip(kinds, value, strict=True))
    if kind is Duration and isinstance(value, str):
        return parse_duration(value)
    if kind is float and type(value) in (int, float) and abs(value) < 1e308 and math.isfinite(value):
        return float(value)
    if (kind is not float and type(value) is kind) or (origin is typing.Literal and value in arguments):
        return value
    raise ParameterError(f"{where} cannot be {json.dumps(value)[:60]}.")


def _decode_fields(kind: Any, stored: dict[str, Any], where: str) -> Any:
    if kind is Method:
        name = str(stored.pop("name", None))
        if name not in ALL_METHODS:
            raise _Unknown(f"there is no method {name!r}.")
        kind = ALL_METHODS[name]
    elif kind in SOURCES.values():
        name = str(stored.pop("kind", None))
        if name not in SOURCES:
            raise _Unknown(f"there is no source of the kind {name!r}.")
        kind = SOURCES[name]
    hints = typing.get_type_hints(kind)
    for unknown in stored.keys() - {field.name for field in dataclasses.fields(kind)}:
        raise _Unknown(f"{where} has no setting {unknown!r}.")
    for name, described in parameters_of(kind).items():
        choice = stored.get(name)
        if described.kind == "choice" and isinstance(choice, str) and choice not in described.choices:
            raise _Unknown(f"{where}.{name} has no choice {choice!r}.")
    values = {name: _decode(hints[name], value, f"{where}.{name}") for name, value in stored.items()}
    try:
        return kind(**values)
    except TypeError:
        raise ParameterError(f"{where} is incomplete.") from None

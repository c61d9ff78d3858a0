"""Files that appear whole or not at all."""

from __future__ import annotations

import os
import shutil
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from ..model.errors import OutputError

PathLike = str | os.PathLike[str]
SLOW_TO_FREE_BYTES = 2**27

#: The temporary files of all threads, for a process that must end at once.
_unfinished: set[Path] = set()
_creating = threading.RLock()
_waiting: ContextVar[list[_Replacement] | None] = ContextVar("waiting", default=None)


@dataclass(frozen=True)
class Written:
    #: The file that was asked for, then those written beside it.
    paths: tuple[Path, ...]
    notes: tuple[str, ...] = ()

    @property
    def listed(self) -> str:
        if len(self.paths) > 3:
            return f"{len(self.paths):,} files from {self.paths[0]} on"
        return ", ".join(map(str, self.paths))


@dataclass
class _Replacement:
    #: As the user spelled it.
    path: PathLike
    target: Path
    #: None removes the target.
    temporary: Path | None

    def commit(self) -> None:
        with _as_output_error(self.path):
            if self.temporary is None:
                return self.target.unlink(missing_ok=True)
            if self.target.exists():
                with suppress(OSError):  # Not every file system has permissions.
                    shutil.copymode(self.target, self.temporary)
            self.temporary.replace(self.target)
            _unfinished.discard(self.temporary)


@contextmanager
def together() -> Iterator[list[_Replacement]]:
    """The files that this thread writes inside get their names at the end, and none does if it fails."""
    if (waiting := _waiting.get()) is not None:
        yield waiting
        return
    token = _waiting.set(waiting := [])
    try:
        yield waiting
        for replacement in waiting:
            replacement.commit()
    finally:
        _waiting.reset(token)
        for replacement in waiting:
            if replacement.temporary in _unfinished:
                _discard(replacement.temporary)


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """A temporary path with the same suffix, which takes the place of `path` if the block succeeds."""
    with _as_output_error(path), together() as waiting:
        if is_device(path):
            yield Path(path)
            return
        target = Path(os.path.realpath(path))
        waiting.append(replacement := _Replacement(path, target, temporary := _create_beside(path)))
        try:
            yield temporary
        except BaseException:
            waiting.remove(replacement)
            _discard(temporary)
            raise


def remove_outdated(path: Path) -> None:
    """Remove a file that described an earlier output, once those being written have their names."""
    with together() as waiting:
        waiting.append(_Replacement(path, path, None))


def discard_unfinished() -> None:
    """For a process that is about to end: remove every temporary file, and let no thread make another."""
    _creating.acquire()
    for temporary in list(_unfinished):
        _discard(temporary)


def _discard(temporary: Path) -> None:
    with freed_later(temporary), suppress(OSError):
        temporary.unlink()
    _unfinished.discard(temporary)


@contextmanager
def freed_later(file: Path | int) -> Iterator[None]:
    """Hold a file or descriptor open through the block, and let go of it on another thread.

    Freeing gigabytes takes a second, which a cancel should not wait for. Windows cannot delete an open file.
    """
    with ExitStack() as after:
        with suppress(OSError):
            if os.name == "posix" and os.stat(file).st_size > SLOW_TO_FREE_BYTES:
                held = os.dup(file) if isinstance(file, int) else os.open(file, os.O_RDONLY)
                after.callback(threading.Thread(target=os.close, args=(held,), daemon=True).start)
        yield


def require_writable(path: PathLike, protect: Iterable[PathLike] = ()) -> None:
    """Fail now, and not after long work, if `path` cannot be written or is one of the files to protect."""
    with _as_output_error(path):
        if is_device(path):
            return
        if os.path.exists(path) and any(_is_input(path, each) for each in protect):
            raise OutputError(f"{path} is an input and will not be overwritten; choose another name.")
        if os.fspath(path).endswith(("/", os.sep)):
            raise OutputError(f"Cannot write {path}: it names a folder.")
        _discard(_create_beside(path))


def _is_input(path: PathLike, source: PathLike) -> bool:
    """Standard input may be a file, and a shapefile is several."""
    stat, source = os.stat(path), Path(source)
    parts = (".shp", ".shx", ".dbf", ".prj", ".cpg")
    others = [source.with_suffix(part) for part in parts] if source.suffix.lower() in parts[:3] else []
    with suppress(OSError, ValueError, AttributeError):  # There may be no standard input.
        if str(source) == "-":
            return os.path.samestat(stat, os.fstat(sys.stdin.fileno()))
    return any(each.exists() and os.path.samestat(stat, each.stat()) for each in (source, *others))


def is_device(path: PathLike) -> bool:
    """Whether it is a pipe or something like /dev/null, which must be written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _create_beside(path: PathLike) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise OutputError(f"Cannot write {path}: it is a folder.")
    if not target.parent.is_dir():
        raise OutputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    if target.exists() and not os.access(target, os.W_OK):
        raise OutputError(f"Cannot write {path}: it is read-only.")
    temporary = target.with_name(f".partial-{os.urandom(6).hex()}{target.suffix[:16]}")
    with _creating:
        _unfinished.add(temporary)
        temporary.touch(exist_ok=False)
    return temporary


@contextmanager
def _as_output_error(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"Cannot write {path}: {error.strerror or error}.") from error

"""Files, and sets of files, that replace the earlier ones whole or not at all."""

from __future__ import annotations

import os
import shutil
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from ..model.errors import OutputError
from .companions import companions_of
from .partial_files import clear_abandoned, partial_name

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

    #: Where the earlier file waits until the whole set has its names.
    earlier: Path | None = None
    begun: bool = False

    def keep_earlier(self) -> None:
        if not (self.target.is_file() or self.target.is_symlink()):
            return
        self.earlier = self.target.with_name(f".earlier-{os.urandom(6).hex()}{self.target.suffix[:16]}")
        try:
            os.link(self.target, self.earlier, follow_symlinks=False)
        except (OSError, NotImplementedError):  # Not every file system has links.
            self.target.rename(self.earlier)

    def commit(self, undoable: bool, moment_ns: int) -> None:
        with _as_output_error(self.path):
            if self.temporary is not None:
                with suppress(OSError):  # Not every file system has times and permissions.
                    os.utime(self.temporary, ns=(moment_ns, moment_ns))
                with suppress(OSError):
                    shutil.copymode(self.target, self.temporary)
            if undoable:
                self.keep_earlier()
                self.begun = True
            if self.temporary is None:
                self.target.unlink(missing_ok=True)
            else:
                self.temporary.replace(self.target)

    def undo(self) -> None:
        """If even this fails, the earlier file is left under its hidden name."""
        with suppress(OSError):
            if self.earlier is not None:
                if not (self.target.exists() and self.target.samefile(self.earlier)):
                    self.earlier.replace(self.target)
                self.earlier.unlink(missing_ok=True)
            elif self.begun and self.temporary is not None and not self.temporary.exists():
                self.target.unlink()


def _commit(waiting: list[_Replacement]) -> None:
    """Give the files their names and remove what described the earlier ones, or else change nothing."""
    written = {each.target for each in waiting if each.temporary is not None}
    names = {name for each in waiting for name in (Path(each.path), each.target)}
    outdated = {each.target for each in waiting if each.temporary is None}
    outdated.update(companion for name in names for companion in companions_of(name))
    # Removals come first, since some file systems take MAP.PRJ for map.prj.
    steps = [_Replacement(path, path, None) for path in sorted(outdated) if _real(path) not in written]
    steps += [each for each in waiting if each.temporary is not None]
    # The files of a set share their time, by which a later export can tell them from others.
    moment_ns = time.time_ns()
    with _creating:
        try:
            for step in steps:
                step.commit(len(steps) > 1, moment_ns)
        except BaseException:
            for step in reversed(steps):
                step.undo()
            raise
        for step in steps:
            if step.earlier is not None:
                _discard(step.earlier)


@contextmanager
def together() -> Iterator[list[_Replacement]]:
    """The files that this thread writes inside get their names at the end, and none does if it fails."""
    if (waiting := _waiting.get()) is not None:
        yield waiting
        return
    token = _waiting.set(waiting := [])
    try:
        yield waiting
        _commit(waiting)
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
        target = _real(path)
        waiting.append(replacement := _Replacement(path, target, temporary := _create_beside(path)))
        try:
            yield temporary
        except BaseException:
            waiting.remove(replacement)
            _discard(temporary)
            raise


def remove_outdated(path: Path) -> None:
    """Remove a file of an earlier output with its companions, once those being written have their names."""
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
        if is_input(path, protect):
            raise OutputError(f"{path} is an input and will not be overwritten; choose another name.")
        if os.fspath(path).endswith(("/", os.sep)):
            raise OutputError(f"Cannot write {path}: it names a folder.")
        _discard(_create_beside(path))


def is_input(path: PathLike, inputs: Iterable[PathLike]) -> bool:
    """Whether the file exists and is one of the inputs, by whatever name."""
    return os.path.exists(path) and any(_is_part_of(path, each) for each in inputs)


def _is_part_of(path: PathLike, source: PathLike) -> bool:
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


def _real(path: PathLike) -> Path:
    return Path(os.path.realpath(path))


def _create_beside(path: PathLike) -> Path:
    target = _real(path)
    if target.is_dir():
        raise OutputError(f"Cannot write {path}: it is a folder.")
    if not target.parent.is_dir():
        raise OutputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    if target.exists() and not os.access(target, os.W_OK):
        raise OutputError(f"Cannot write {path}: it is read-only.")
    temporary = target.with_name(partial_name(target.suffix))
    with _creating:
        # Once for a set, and not for each of its files.
        begun = (each.temporary for each in _waiting.get() or () if each.temporary is not None)
        if not any(each.parent == target.parent for each in begun):
            clear_abandoned(target.parent)
        _unfinished.add(temporary)
        temporary.touch(exist_ok=False)
    return temporary


@contextmanager
def _as_output_error(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"Cannot write {path}: {error.strerror or error}.") from error

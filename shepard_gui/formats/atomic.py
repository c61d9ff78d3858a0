"""Files that appear whole or not at all."""

from __future__ import annotations

import os
import shutil
import threading
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ..model.errors import OutputError

PathLike = str | os.PathLike[str]
SLOW_TO_FREE_BYTES = 2**27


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


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """A temporary path with the same suffix, which takes the place of `path` if the block succeeds."""
    with _as_output_error(path):
        if is_device(path):
            yield Path(path)
            return
        target = Path(os.path.realpath(path))
        temporary = _create_beside(target)
        try:
            yield temporary
            if target.exists():
                with suppress(OSError):  # Not every file system has permissions.
                    shutil.copymode(target, temporary)
            temporary.replace(target)
        except BaseException:
            with freed_later(temporary):
                temporary.unlink(missing_ok=True)
            raise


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
        if os.path.exists(path) and any(os.path.exists(p) and os.path.samefile(p, path) for p in protect):
            raise OutputError(f"{path} is an input and will not be overwritten; choose another name.")
        if os.fspath(path).endswith(("/", os.sep)):
            raise OutputError(f"Cannot write {path}: it names a folder.")
        _create_beside(Path(os.path.realpath(path))).unlink()


def is_device(path: PathLike) -> bool:
    """Whether it is a pipe or something like /dev/null, which must be written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _create_beside(target: Path) -> Path:
    if target.is_dir():
        raise OutputError(f"Cannot write {target}: it is a folder.")
    if not target.parent.is_dir():
        raise OutputError(f"Cannot write {target}: the folder {target.parent} does not exist.")
    if target.exists() and not os.access(target, os.W_OK):
        raise OutputError(f"Cannot write {target}: it is read-only.")
    temporary = target.with_name(f".partial-{uuid.uuid4().hex[:12]}{target.suffix[:16]}")
    temporary.touch(exist_ok=False)
    return temporary


@contextmanager
def _as_output_error(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"Cannot write {path}: {error.strerror or error}.") from error

"""A file or standard input, as the readers see it."""

from __future__ import annotations

import io
import os
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from ..model.errors import DataError
from ..model.notes import Note, Setting
from .atomic import PathLike, is_device
from .limits import LIMITS, require_within

HEAD_BYTES = 4096
#: How many answers a doubt offers at most.
MOST_ANSWERS = 6


class AmbiguityError(DataError):
    """A file that can be read once `option`, a field of `ReadOptions`, is given or changed."""

    def __init__(self, message: str, option: str = "") -> None:
        super().__init__(message)
        self.option = option


def ambiguity(code: str, template: str, keyword: str, /, **facts: Any) -> AmbiguityError:
    """The error that the setting `keyword` settles. The template may name that setting as {option}."""
    return AmbiguityError(Note(code, template, option=Setting(keyword), **facts), keyword)


@dataclass(frozen=True)
class InputFile:
    path: Path
    #: The bytes of a pipe, which can be read only once.
    piped: bytes | None = None
    #: The beginning will do, where a reader can stop early.
    glance: bool = False

    @classmethod
    def at(cls, path: PathLike, glance: bool = False) -> InputFile:
        most = LIMITS["bytes of text"] + 1
        if os.fspath(path) == "-":
            return cls(Path(path), _drained(sys.stdin.buffer, most), glance)
        if is_device(path):
            with open(path, "rb") as pipe:
                return cls(Path(path), _drained(pipe, most), glance)
        return cls(Path(path), None, glance)

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def size(self) -> int:
        return self.path.stat().st_size if self.piped is None else len(self.piped)

    def open(self) -> BinaryIO:
        return self.path.open("rb") if self.piped is None else io.BytesIO(self.piped)

    def read(self, count: int = -1) -> bytes:
        with self.open() as file:
            return file.read(count)

    def archived_names(self) -> list[str]:
        """The entries of a ZIP, once it is known not to unpack to more than the limit."""
        with self.open() as file, zipfile.ZipFile(file) as archive:
            require_within(sum(entry.file_size for entry in archive.infolist()), "unpacked bytes")
            return archive.namelist()


def _drained(pipe: BinaryIO, most: int) -> bytes:
    buffer = io.BytesIO()
    while buffer.tell() < most and (block := pipe.read(2**20)):
        buffer.write(block)
    require_within(buffer.tell(), "bytes of text")
    return buffer.getvalue()

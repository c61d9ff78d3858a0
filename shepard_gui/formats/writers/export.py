"""What a writer works with: the volume in small pieces, and files that appear together or not at all."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ...model.arrays import Floats, Singles
from ...model.settings.export_options import ExportOptions
from ...model.task import Task
from ...model.volume import Volume, VolumeStream
from ..atomic import PathLike, atomic_path, freed_later, is_device, require_writable
from .transfer import ByteMapping, Transfer

#: Small enough to stay in the processor's cache, and for a cancel to act at once.
PIECE_VOXELS = 2**17


@dataclass
class Export:
    volume: Volume | VolumeStream
    path: Path
    #: Its name in the registry.
    format: str
    options: ExportOptions
    transfer: Transfer | None
    task: Task
    protect: tuple[PathLike, ...]
    files: ExitStack
    paths: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: On the same grid, for a format that holds several arrays.
    others: tuple[Volume | VolumeStream, ...] = ()

    @property
    def arrays(self) -> list[Export]:
        """An export of each volume into these same files, with its share of the progress."""
        volumes = (self.volume, *self.others)
        shares = (
            self.task.part(index / len(volumes), (index + 1) / len(volumes)) for index in range(len(volumes))
        )
        return [
            replace(self, volume=each, task=task, others=())
            for each, task in zip(volumes, shares, strict=True)
        ]

    @property
    def dtype(self) -> np.dtype:
        """That of the volume's values, little-endian."""
        return self.volume.dtype.newbyteorder("<")

    @property
    def spacing(self) -> Floats:
        """The grid's spacing, with a stand-in on flat axes, because readers divide by it."""
        spacing = self.volume.grid.spacing
        return np.where(spacing > 0, spacing, min(spacing[spacing > 0], default=1.0))

    def create(self, path: Path | None = None) -> BinaryIO:
        """The output or another file, which gets its name once the whole export has succeeded."""
        path = path or self.path
        require_writable(path, self.protect)
        self.paths.append(path)
        temporary = self.files.enter_context(atomic_path(path))
        # Closing a file that was opened with truncation makes ext4 flush it, which holds up a cancel.
        file: BinaryIO = temporary.open("wb") if is_device(path) else temporary.open("r+b")
        return self.files.enter_context(file)

    @contextmanager
    def create_by_name(self) -> Iterator[Path]:
        """The output, for a library that opens files itself and seeks in them. A pipe gets a copy."""
        file = self.create()
        if not is_device(self.path):
            file.close()
            yield Path(file.name)
            return
        with tempfile.TemporaryDirectory(prefix="shepard-") as folder:
            yield (spool := Path(folder, "output"))
            with spool.open("rb") as source:
                shutil.copyfileobj(source, file)

    def pieces(self, size: int = PIECE_VOXELS) -> Iterator[Singles]:
        """The voxels in order, as flat arrays. A stream gives them once, and reports its own progress."""
        done = 0
        for slab in self.volume.slabs():
            flat = slab.reshape(-1)
            for start in range(0, flat.size, size):
                self.task.check()
                yield flat[start : start + size]
            done += flat.size
            if isinstance(self.volume, Volume):
                self.task.report(done / self.volume.grid.size)

    def layers(self) -> Iterator[Singles]:
        """Each z layer as [y, x], valid until the next."""
        done = 0
        for slab in self.volume.slabs():
            for layer in slab:
                self.task.check()
                yield layer
            done += len(slab)
            if isinstance(self.volume, Volume):
                self.task.report(done / self.volume.grid.resolution[2])

    def write_floats(self, file: BinaryIO) -> None:
        for piece in self.pieces():
            file.write(piece.astype(self.dtype, copy=False).data)

    def with_mapping(self) -> tuple[ByteMapping, Iterator[Singles]]:
        """The 8-bit mapping, and the voxels that it is for, in flat pieces."""
        if isinstance(self.volume, Volume):
            quietly = replace(self, task=self.task.silent())
            return ByteMapping.of(quietly.pieces(), self.options), self.pieces()
        # The range, and whether there are holes, is known only after the last voxel.
        folder = None if is_device(self.path) else self.path.parent
        spool = self.files.enter_context(tempfile.TemporaryFile(dir=folder))  # noqa: SIM115
        self.files.callback(_discard, spool)
        return ByteMapping.of(self._spooling(spool), self.options), self._replaying(spool)

    def _spooling(self, spool: BinaryIO) -> Iterator[Singles]:
        for piece in self.pieces():
            spool.write(piece.data)
            yield piece

    def _replaying(self, spool: BinaryIO) -> Iterator[Singles]:
        spool.seek(0)
        while block := spool.read(4 * PIECE_VOXELS):
            self.task.check()
            yield np.frombuffer(block, self.volume.dtype)


def _discard(spool: BinaryIO) -> None:
    with freed_later(spool.fileno()):
        spool.close()

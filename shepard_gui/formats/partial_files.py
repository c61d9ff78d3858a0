"""The names of unfinished files, which say whose they are so that a later run can clear a killed one's."""

from __future__ import annotations

import os
import platform
import re
import time
import zlib
from contextlib import suppress
from pathlib import Path

#: For a file whose process cannot be asked, such as another machine's in a shared folder.
ABANDONED_AFTER_SECONDS = 24 * 3600
_MACHINE = f"{zlib.crc32(platform.node().encode(errors='replace')):08x}"
_NAME = re.compile(r"\.partial-(?:(?P<machine>[0-9a-f]{8})-(?P<process>\d{1,10})-)?[0-9a-f]{12}(\.[^.]*)?")


def partial_name(suffix: str) -> str:
    """A hidden name for a file that this process is writing."""
    return f".partial-{_MACHINE}-{os.getpid()}-{os.urandom(6).hex()}{suffix[:16]}"


def clear_abandoned(folder: Path) -> None:
    """Remove the unfinished files in the folder that no process is still writing."""
    with suppress(OSError):
        for found in filter(None, map(_NAME.fullmatch, os.listdir(folder))):
            with suppress(OSError):
                path = folder / found.string
                if found["machine"] == _MACHINE:
                    abandoned = not _is_running(int(found["process"]))
                else:
                    abandoned = time.time() - path.stat().st_mtime > ABANDONED_AFTER_SECONDS
                if abandoned:
                    path.unlink()


def _is_running(process: int) -> bool:
    import psutil

    try:
        return bool(psutil.Process(process).status() != psutil.STATUS_ZOMBIE)
    except psutil.Error as error:
        return isinstance(error, psutil.AccessDenied)

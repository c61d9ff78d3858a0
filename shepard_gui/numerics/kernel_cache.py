"""What makes numba's cache safe: a key that follows imports, and no trust in its files."""

from __future__ import annotations

import hashlib
import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ..model import compiling
from ..version import __version__

# Parsing the modules would slow every start by a tenth of a second.
_IMPORT = re.compile(r"\n *from (\.+)([\w.]*) import (\([^)]*\)|.*)")
#: numba names a file by the module, the function (which ends in the key) and its line.
_CACHE_FILE = re.compile(r"(\w+)\..*_([0-9a-f]{10})-\d+\.py.*\.nb[ic].*")


@cache
def key_of(module: Path) -> str:
    """A digest of the package's version, the module's source, and that of all it imports, directly or not."""
    digests, waiting = {}, [str(module)]
    while waiting:
        if (path := waiting.pop()) not in digests:
            digests[path], imported = _read(path)
            waiting += imported
    return hashlib.sha256(b"".join([__version__.encode(), *sorted(digests.values())])).hexdigest()[:10]


@cache
def _read(path: str) -> tuple[bytes, list[str]]:
    """A module's digest, and the files of the modules that it imports relatively."""
    try:
        source = Path(path).read_bytes()
    except OSError:
        return b"", []
    imported = []
    for dots, dotted, names in _IMPORT.findall("\n" + source.decode(errors="replace")):
        target = os.path.normpath(os.path.join(path, *[".."] * len(dots), *dotted.split(".")))
        if not os.path.isdir(target):
            imported.append(target + ".py")
            continue
        # From a package, each name is one of its modules or comes from its __init__.
        for name in re.findall(r"(\w+)(?: as \w+)?", re.sub("#.*", "", names)):
            files = (f"{name}.py", os.path.join(name, "__init__.py"), "__init__.py")
            imported += [*filter(os.path.exists, (os.path.join(target, file) for file in files))][:1]
    return hashlib.sha256(source).digest(), imported


class ForgivingCache:
    """Wraps a kernel's cache. What cannot be read is compiled, and what cannot be kept stays in memory."""

    def __init__(self, inner: Any, module: Path) -> None:
        self._inner, self._module = inner, module

    def __getattr__(self, name: str) -> Any:
        return getattr(self._inner, name)

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return self._inner.load_overload(*arguments)
        except Exception:  # Unpickling a damaged file can raise anything.
            self._forget()
            return None

    def save_overload(self, *arguments: Any) -> None:
        try:
            _remove_stale(Path(self._inner.cache_path), self._module.parent)
            self._inner.save_overload(*arguments)
        except Exception:
            compiling.is_stored = False
            self._forget()

    def _forget(self) -> None:
        try:
            self._inner.flush()
        except Exception:
            compiling.is_stored = False


@cache
def _remove_stale(folder: Path, sources: Path) -> None:
    """Delete from `folder` what was compiled from earlier states of the modules in `sources`."""
    for file in folder.glob("*.nb[ic]*"):
        if (found := _CACHE_FILE.fullmatch(file.name)) and found[2] != key_of(sources / f"{found[1]}.py"):
            with suppress(OSError):
                file.unlink()

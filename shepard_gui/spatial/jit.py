"""How every kernel is compiled: serial, free of the GIL, and cached on disk."""

from __future__ import annotations

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event

from ..model import compiling

F = TypeVar("F", bound=Callable[..., Any])
PACKAGE = __name__.partition(".")[0]
# Reordering and fused multiplies let loops vectorise; NaN and infinity keep their meaning.
RELAXED = {"reassoc", "contract", "arcp", "nsz", "afn"}


def kernel(function: F) -> F:
    """Compile with strict arithmetic, for geometry and anything that compares results."""
    return _compile(function)


def fast_kernel(function: F) -> F:
    """Compile with relaxed arithmetic, for sums that should become vector instructions."""
    return _compile(function, fastmath=RELAXED)


def inlined(function: F) -> F:
    """A small helper, pasted into its callers so that passing it arrays costs no reference counting."""
    return _compile(function, inline="always")


def _compile(function: Any, **options: Any) -> Any:
    # numba's cache only watches the function's own file. It is named after the function, so a digest of
    # the files that it calls into, added to the name, makes a change there miss the cache too.
    function.__qualname__ += "_" + _digest(function.__module__)
    options.update(nogil=True, error_model="numpy")
    options.setdefault("fastmath", False)
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # No cache folder is writable.
        return numba.njit(**options)(function)


@cache
def _digest(module_name: str) -> str:
    module = sys.modules[module_name]
    origins = {getattr(member, "__module__", None) or "" for member in vars(module).values()}
    ours = sorted(name for name in origins - {module_name} if name.startswith(f"{PACKAGE}."))
    digest = hashlib.sha256()
    for name in ours:
        if any(numba.extending.is_jitted(member) for member in vars(sys.modules[name]).values()):
            digest.update(Path(sys.modules[name].__file__ or "").read_bytes() + _digest(name).encode())
    return digest.hexdigest()[:10]


class _Announcer(event.Listener):
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith(PACKAGE):
            compiling.announce()

    def on_end(self, ended: Any) -> None:
        """Nothing to say: progress takes over."""


event.register("numba:compile", _Announcer())

"""How every kernel is compiled: serial, free of the GIL, and cached on disk."""

from __future__ import annotations

import gc
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event

from ..model import compiling
from .kernel_cache import ForgivingCache, key_of
from .numba_shortcuts import FOR_KERNELS, FOR_ROUTINES, quick_cache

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


def callback(function: Any) -> Any:
    """A kernel that can also be called by its address."""
    return _compile(function, no_cfunc_wrapper=False)


def routine(function: F) -> F:
    """A step that only kernels call and that allocates nothing: quicker to compile and to call."""
    return _register(function, fastmath=False)


def fast_routine(function: F) -> F:
    """A routine with relaxed arithmetic."""
    return _register(function, fastmath=RELAXED)


def _register(function: Any, **options: Any) -> Any:
    return numba.extending.register_jitable(
        _nrt=False, error_model="numpy", no_cfunc_wrapper=True, **options, **FOR_ROUTINES
    )(function)


def _compile(function: Any, **options: Any) -> Any:
    module = Path(function.__code__.co_filename)
    # numba only watches the function's own file, but it names the cache after the function.
    function.__qualname__ += "_" + key_of(module)
    options = {"nogil": True, "error_model": "numpy", "fastmath": False, "no_cfunc_wrapper": True, **options}
    options.update(FOR_KERNELS)
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except (RuntimeError, OSError):  # No cache folder is writable.
        compiling.is_stored = False
        return numba.njit(**options)(function)
    if hasattr(compiled, "_cache"):
        compiled._cache = ForgivingCache(quick_cache(compiled), module)
    return compiled


class _Watcher(event.Listener):
    """Says that compiling has begun, and pauses the garbage collector, which costs it a tenth."""

    def __init__(self) -> None:
        self._depth, self._was_collecting = 0, False

    def on_start(self, started: Any) -> None:
        if not self._depth:
            self._was_collecting = gc.isenabled()
            if started.data["dispatcher"].py_func.__module__.startswith(PACKAGE):
                gc.disable()
                compiling.announce()
        self._depth += 1

    def on_end(self, ended: Any) -> None:
        self._depth -= 1
        if not self._depth and self._was_collecting:
            gc.enable()


event.register("numba:compile", _Watcher())

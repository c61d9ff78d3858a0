"""The shortcuts of `numba_internals`, or none where numba is not the release that they were tested on."""

from __future__ import annotations

from typing import Any

import numba

IS_TESTED = numba.version_info.short in ((0, 68),)
#: Options for `numba.njit`.
FOR_KERNELS: dict[str, Any] = {}
FOR_ROUTINES: dict[str, Any] = {}

if IS_TESTED:
    try:
        from .numba_internals import KernelPipeline, QuickCache, RoutinePipeline
    except (ImportError, AttributeError):  # A build that has the number but not the parts.
        IS_TESTED = False
    else:
        FOR_KERNELS["pipeline_class"], FOR_ROUTINES["pipeline_class"] = KernelPipeline, RoutinePipeline


def quick_cache(kernel: Any) -> Any:
    """A cache for the kernel that loads without the compiler, or else the one that it has."""
    return QuickCache(kernel.py_func) if IS_TESTED else kernel._cache

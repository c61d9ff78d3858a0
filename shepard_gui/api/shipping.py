"""Sends a fit to another process, without what only makes sense in this one."""

from __future__ import annotations

import functools
import io
import sys
import threading
from collections.abc import Callable
from typing import Any

import cloudpickle

_CACHE = type(functools.cache(int))
_PER_PROCESS = {type(threading.Lock()): threading.Lock, type(threading.RLock()): threading.RLock}


def pickled(fit: object) -> bytes:
    """Its locks arrive open, and its own caches empty."""
    with io.BytesIO() as file:
        _Pickler(file).dump(fit)
        return file.getvalue()


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, part: Any) -> Any:
        if type(part) in _PER_PROCESS:
            return _PER_PROCESS[type(part)], ()
        # A cache that decorates a module's function is found by its name there.
        if (
            isinstance(part, _CACHE)
            and getattr(sys.modules[part.__module__], part.__name__, None) is not part
        ):
            return _cached, (part.__wrapped__, part.cache_info().maxsize)
        return super().reducer_override(part)


def _cached(function: Callable[..., Any], size: int | None) -> Callable[..., Any]:
    return functools.lru_cache(size)(function)

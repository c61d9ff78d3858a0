"""Steps that a kernel calls by their address, so that a job compiles only the one that it needs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from .jit import callback

# An address is good only while its code lives.
_compiled: list[Any] = []


def address_of(step: Callable[[Any], None], record: np.dtype[Any]) -> int:
    """Compile a function whose one argument is a record, which it changes."""
    signature = numba.void(numba.from_dtype(record))
    _compiled.append(compiled := callback(step))
    return int(numba.types.CompileResultWAP(compiled.get_compile_result(signature)).address)


@intrinsic
def call_at(typing: Any, address: Any, record: Any) -> Any:
    def emit(context: Any, builder: Any, call: Any, values: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [values[1].type])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), [values[1]])

    return numba.void(numba.int64, record), emit

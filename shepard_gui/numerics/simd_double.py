"""What the float64 vectors of `simd` need beyond its arithmetic: signs, and division."""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


@intrinsic
def positives(typing: Any, x: Any) -> Any:
    """Which elements are above 0: as a vector of ones and zeros, and as the bits of an integer."""

    def emit(context: Any, b: Any, call: Any, values: Any) -> Any:
        kind = values[0].type
        above = b.fcmp_ordered(">", values[0], kind(0.0))
        bits = b.zext(b.bitcast(above, ir.IntType(kind.count)), ir.IntType(64))
        return context.make_tuple(b, call.return_type, (b.select(above, kind(1.0), kind(0.0)), bits))

    return types.Tuple((x, types.int64))(x), emit


@intrinsic
def quotient(typing: Any, x: Any, y: Any) -> Any:
    """x / y, but 0 where y is, so that it spoils nothing where it is masked."""

    def emit(context: Any, b: Any, call: Any, values: Any) -> Any:
        zeros = values[1].type(0.0)
        return b.select(b.fcmp_unordered("!=", values[1], zeros), b.fdiv(*values), zeros)

    return (x(x, y), emit) if x == y else None

"""d^−p looked up in vector registers, which with AVX-512 takes half the steps of a series.

With d² = m 2^e, one table holds 2^(−e p / 2). Three more hold a parabola for each 32nd of m's range.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ...model.arrays import Singles
from ...numerics.callbacks import address_of
from ...numerics.simd import WIDTH, add_into, lesser, load, rough_log2, splat, store
from .workspace import WORK, Work

#: Up to this p the parabolas stay within 2e-5.
STEEPEST_TABLED = 8.0
#: The tables hold distances from the inverse of this to this. A smaller one gets too little weight.
TABLED_REACH = 0.99 * 2.0 ** (WIDTH // 4)
_EXPONENT_BIT, _PIECE_BIT, _EXPONENT_BIAS = 23, 18, 127


def power_tables(power: float) -> Singles:
    """Rows: the factor of each exponent, and the coefficients of 1, m and m² for each piece."""
    tables, exponents = np.empty((4, WIDTH), np.float32), np.arange(WIDTH) - WIDTH // 2
    tables[0, (exponents + _EXPONENT_BIAS) % WIDTH] = 2.0 ** (-power / 2 * exponents)
    nodes = 1 + (np.arange(WIDTH)[:, None] + 0.5 + np.sqrt(3) / 4 * np.array([-1, 0, 1])) / WIDTH
    tables[1:] = np.linalg.solve(nodes[..., None] ** np.arange(3), nodes[..., None] ** (-power / 2))[..., 0].T
    return tables


@intrinsic
def _look_up(typing: Any, table: Any, x: Any, first_bit: Any) -> Any:
    """For each number in `x`, the entry of `table` that five of its bits name."""

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        def pick(a: Any, b: Any, start: int, count: int = WIDTH // 2) -> Any:
            places = ir.VectorType(ir.IntType(32), count)(list(range(start, start + count)))
            return builder.shuffle_vector(a, b, places)

        entries, integers = values[0], ir.VectorType(ir.IntType(32), WIDTH)
        index = builder.lshr(builder.bitcast(values[1], integers), integers(first_bit.literal_value))
        halves = []
        for start in (0, WIDTH // 2):
            parts = [pick(entries, entries, 0), pick(index, index, start), pick(entries, entries, WIDTH // 2)]
            kind = ir.FunctionType(parts[0].type, [part.type for part in parts])
            permute = cgutils.get_or_insert_function(
                builder.module, kind, "llvm.x86.avx512.vpermi2var.ps.512"
            )
            halves.append(builder.call(permute, parts))
        return pick(halves[0], halves[1], 0, WIDTH)

    return (table(table, x, first_bit), emit) if isinstance(first_bit, types.IntegerLiteral) else None


@cache
def tabled_loop_address() -> int:
    """Of a loop that does the job of those in `loops.py`."""

    def add_tabled(work: Work) -> None:
        targets, sources, tables, softening = work.targets, work.sources, work.tables, work.softening
        octaves, c0, c1, c2 = load(tables[0], 0), load(tables[1], 0), load(tables[2], 0), load(tables[3], 0)
        for at in range(0, work.group_count * WIDTH, WIDTH):
            x, y, z = load(targets[0], at), load(targets[1], at), load(targets[2], at)
            least, top, bottom = load(targets[3], at), splat(0.0), splat(0.0)
            for source in range(np.uint64(work.source_count)):
                dx, dy, dz = x - sources[0, source], y - sources[1, source], z - sources[2, source]
                d2 = dx * dx + (dy * dy + (dz * dz + softening))
                least, m = lesser(least, d2), rough_log2(d2)[1]
                w = _look_up(c2, d2, _PIECE_BIT) * m + _look_up(c1, d2, _PIECE_BIT)
                w = (w * m + _look_up(c0, d2, _PIECE_BIT)) * _look_up(octaves, d2, _EXPONENT_BIT)
                top, bottom = top + w * sources[4, source], bottom + w * sources[3, source]
            store(targets[3], at, least)
            add_into(work.sums[0], at, top)
            add_into(work.sums[1], at, bottom)

    return address_of(add_tabled, WORK)

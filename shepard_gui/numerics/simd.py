"""Many numbers as one value inside kernels: `WIDTH` of float32, or `DOUBLE_WIDTH` of float64.

LLVM maps them onto whatever vector registers the processor has. Unlike loops left to the vectoriser, they
keep sums in registers and cannot silently fall back to scalar code. Loads, stores, `+`, `-` and `*` serve
both precisions, and the rest float32. Wherever a vector is expected, a plain number stands for copies of it.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, config
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from ..model.arrays import Floats

#: Several registers' worth, so that long chains of arithmetic overlap.
WIDTH, DOUBLE_WIDTH = 32, 16
#: With AVX-512 a loop can keep a dozen such values in registers, and otherwise only four.
HAS_MANY_REGISTERS = "+avx512f" in (config.CPU_FEATURES or get_host_cpu_features()).split(",")
#: The annotation of a value of this kind.
Simd = Any
_FLOATS, _DOUBLES, _INTEGERS = (
    ir.VectorType(t, WIDTH) for t in (ir.FloatType(), ir.DoubleType(), ir.IntType(32))
)
_FUSE = ("contract",)
_ESTIMATE = ("afn", "arcp", "contract", "reassoc", "ninf", "nsz")
_SQRT_HALF_BITS, _ONE_BITS, _FRACTION_BITS = 0x3F3504F3, 0x3F800000, 0x007FFFFF


class _SimdType(types.Type):
    def __init__(self, element: Any) -> None:
        super().__init__(f"Simd[{element}]")
        self.element = element

    @property
    def vector(self) -> Any:
        return _FLOATS if self.element == types.float32 else ir.VectorType(ir.DoubleType(), DOUBLE_WIDTH)


_SINGLE, _DOUBLE = _SimdType(types.float32), _SimdType(types.float64)
_TYPE_OF = {types.float32: _SINGLE, types.float64: _DOUBLE}
register_model(_SimdType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))


def _vectors(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    simd = _DOUBLE if _DOUBLE in kinds else _SINGLE

    def widen(kind: Any, value: Any) -> Any:
        number = context.cast(builder, value, kind, simd.element)
        first = builder.insert_element(simd.vector(ir.Undefined), number, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), simd.vector.count)(None))

    return [value if kind == simd else widen(kind, value) for kind, value in zip(kinds, values, strict=True)]


def _lower(emit: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, call, values: emit(
        builder, *_vectors(context, builder, call.args, values)
    )


def _llvm(builder: Any, name: str, *values: Any, result: Any = _FLOATS, flags: Any = ()) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f32")
    return builder.call(function, values, fastmath=flags)


def _address(context: Any, builder: Any, call: Any, values: Any, vector: Any, stride: int = 1) -> Any:
    data = context.make_array(call.args[0])(context, builder, values[0]).data
    index = context.cast(builder, values[1], call.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [builder.mul(index, index.type(stride))]), vector.as_pointer())


def _common_type(left: Any, right: Any) -> Any:
    """None unless there are vectors of just one precision."""
    kinds = {kind for kind in (left, right) if isinstance(kind, _SimdType)}
    return kinds.pop() if len(kinds) == 1 else None


def _define_operator(operation: Any, instruction: str) -> None:
    type_callable(operation)(lambda context: _common_type)
    for kinds in ((_SimdType, _SimdType), (_SimdType, types.Number), (types.Number, _SimdType)):
        lower_builtin(operation, *kinds)(_lower(lambda b, x, y: getattr(b, instruction)(x, y, flags=_FUSE)))


for _operation, _instruction in ((operator.add, "fadd"), (operator.sub, "fsub"), (operator.mul, "fmul")):
    _define_operator(_operation, _instruction)


def _accessors(by_block: bool) -> tuple[Any, Any]:
    def address(context: Any, builder: Any, call: Any, values: Any) -> Any:
        vector = _TYPE_OF[call.args[0].dtype].vector
        return _address(context, builder, call, values, vector, vector.count if by_block else 1)

    @intrinsic
    def load(typing: Any, array: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
            return builder.load(address(context, builder, call, values), align=4)

        return _TYPE_OF[array.dtype](array, index), emit

    @intrinsic
    def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, call: Any, values: Any) -> None:
            builder.store(values[2], address(context, builder, call, values), align=4)

        return types.void(array, index, _TYPE_OF[array.dtype]), emit

    return load, store


#: A vector of a contiguous array, from the element `index` on. No bounds are checked.
load, store = _accessors(by_block=False)
#: The same for an array that is seen as a list of vectors: `index` counts those.
load_block, store_block = _accessors(by_block=True)


def aligned(blocks: int) -> Floats:
    """Room for that many float64 vectors: zeros that start on a cache line, so that no load straddles two."""
    room = np.zeros(blocks * DOUBLE_WIDTH + 8)
    return room[-room.ctypes.data % 64 // 8 :]


@intrinsic
def splat(typing: Any, number: Any) -> Any:
    return _SINGLE(number), _lower(lambda builder, x: x)


@intrinsic
def add_into(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """Add to `WIDTH` entries of a float64 array."""

    def emit(context: Any, builder: Any, call: Any, values: Any) -> None:
        address = _address(context, builder, call, values, _DOUBLES)
        added = builder.fadd(builder.load(address, align=8), builder.fpext(values[2], _DOUBLES))
        builder.store(added, address, align=8)

    return (types.void(array, index, _SINGLE), emit) if array.dtype == types.float64 else None


@intrinsic
def total(typing: Any, x: Any) -> Any:
    def emit(builder: Any, x: Any) -> Any:
        single = ir.FloatType()
        return _llvm(builder, "vector.reduce.fadd", single(0), x, result=single, flags=("reassoc",))

    return types.float32(x), _lower(emit)


@intrinsic
def lowest(typing: Any, x: Any) -> Any:
    emit = _lower(lambda b, x: _llvm(b, "vector.reduce.fmin", x, result=ir.FloatType(), flags=("nnan",)))
    return types.float32(x), emit


@intrinsic
def bits_less(typing: Any, x: Any, y: Any) -> Any:
    """An integer whose bit i says whether element i of x is below that of y."""

    def emit(b: Any, x: Any, y: Any) -> Any:
        return b.zext(b.bitcast(b.fcmp_ordered("<", x, y), ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(x, y), _lower(emit)


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, b, call, values: b.cttz(values[0], ir.IntType(1)(0))


@intrinsic
def where_less(typing: Any, x: Any, y: Any, then: Any, otherwise: Any) -> Any:
    emit = _lower(lambda b, x, y, then, otherwise: b.select(b.fcmp_ordered("<", x, y), then, otherwise))
    return _SINGLE(x, y, then, otherwise), emit


@intrinsic
def lesser(typing: Any, x: Any, y: Any) -> Any:
    return _SINGLE(x, y), _lower(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))


@intrinsic
def greater(typing: Any, x: Any, y: Any) -> Any:
    return _SINGLE(x, y), _lower(lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))


@intrinsic
def magnitude(typing: Any, x: Any) -> Any:
    return _SINGLE(x), _lower(lambda b, x: _llvm(b, "fabs", x))


@intrinsic
def rounded(typing: Any, x: Any) -> Any:
    return _SINGLE(x), _lower(lambda b, x: _llvm(b, "rint", x))


@intrinsic
def inverse(typing: Any, x: Any) -> Any:
    return _SINGLE(x), _lower(lambda b, x: b.fdiv(_FLOATS(1.0), x))


@intrinsic
def rough_inverse_root(typing: Any, x: Any) -> Any:
    """1 / √x for positive finite x, to 11 bits or more: x86 has an instruction for it."""

    def emit(context: Any, b: Any, call: Any, values: Any) -> Any:
        features = context.codegen().magic_tuple()[2].split(",")
        if "+avx512f" in features:
            size, name = 16, "llvm.x86.avx512.rsqrt14.ps.512"
        elif "+avx" in features:
            size, name = 8, "llvm.x86.avx.rsqrt.ps.256"
        else:
            return b.fdiv(_FLOATS(1.0), _llvm(b, "sqrt", values[0]))

        def estimate(x: Any) -> Any:
            if x.type.count > size:
                half = x.type.count // 2
                low, high = (estimate(_pick(b, x, x, range(at, at + half))) for at in (0, half))
                return _pick(b, low, high, range(2 * half))
            arguments = [x, x, ir.IntType(16)(-1)] if size == 16 else [x]
            kind = ir.FunctionType(x.type, [argument.type for argument in arguments])
            return b.call(cgutils.get_or_insert_function(b.module, kind, name), arguments)

        return estimate(values[0])

    return _SINGLE(_SINGLE), emit


def _pick(builder: Any, x: Any, y: Any, places: range) -> Any:
    return builder.shuffle_vector(x, y, ir.VectorType(ir.IntType(32), len(places))(list(places)))


@intrinsic
def inverse_root(typing: Any, x: Any) -> Any:
    """1 / √x for positive finite x, to about two units in the last place."""
    return _SINGLE(x), _lower(
        lambda b, x: b.fdiv(_FLOATS(1.0), _llvm(b, "sqrt", x, flags=_ESTIMATE), flags=_ESTIMATE)
    )


def _exponent_bits(builder: Any, x: Any) -> Any:
    return builder.ashr(builder.sub(builder.bitcast(x, _INTEGERS), _INTEGERS(_SQRT_HALF_BITS)), _INTEGERS(23))


@intrinsic
def exponent(typing: Any, x: Any) -> Any:
    """The integer e in x = m 2^e, where √½ ≤ m < √2."""
    return _SINGLE(x), _lower(lambda b, x: b.sitofp(_exponent_bits(b, x), _FLOATS))


@intrinsic
def mantissa(typing: Any, x: Any) -> Any:
    """The m that goes with `exponent`."""

    def emit(b: Any, x: Any) -> Any:
        return b.bitcast(b.sub(b.bitcast(x, _INTEGERS), b.shl(_exponent_bits(b, x), _INTEGERS(23))), _FLOATS)

    return _SINGLE(x), _lower(emit)


@intrinsic
def times_power_of_two(typing: Any, x: Any, power: Any) -> Any:
    """x 2^power, where the result must be a normal number."""

    def emit(b: Any, x: Any, power: Any) -> Any:
        return b.bitcast(
            b.add(b.bitcast(x, _INTEGERS), b.shl(b.fptosi(power, _INTEGERS), _INTEGERS(23))), _FLOATS
        )

    return _SINGLE(x, power), _lower(emit)


@intrinsic
def rough_log2(typing: Any, x: Any) -> Any:
    """2^23 (e + m − 1) for x = m 2^e with 1 ≤ m < 2, and that m: the logarithm, straight between octaves."""

    def emit(context: Any, b: Any, call: Any, values: Any) -> Any:
        bits = b.bitcast(values[0], _INTEGERS)
        parts = b.sitofp(b.sub(bits, _INTEGERS(_ONE_BITS)), _FLOATS), _fraction(b, bits)
        return context.make_tuple(b, call.return_type, parts)

    return types.UniTuple(_SINGLE, 2)(_SINGLE), emit


@intrinsic
def rough_exp2(typing: Any, x: Any) -> Any:
    """2^e and m, where x = 2^23 (e + m − 1) with an integer e and 1 ≤ m < 2."""

    def emit(context: Any, b: Any, call: Any, values: Any) -> Any:
        bits = b.fptosi(values[0], _INTEGERS)
        octave = b.and_(b.add(bits, _INTEGERS(_ONE_BITS)), _INTEGERS(~_FRACTION_BITS))
        return context.make_tuple(b, call.return_type, (b.bitcast(octave, _FLOATS), _fraction(b, bits)))

    return types.UniTuple(_SINGLE, 2)(_SINGLE), emit


def _fraction(builder: Any, bits: Any) -> Any:
    return builder.bitcast(
        builder.or_(builder.and_(bits, _INTEGERS(_FRACTION_BITS)), _INTEGERS(_ONE_BITS)), _FLOATS
    )

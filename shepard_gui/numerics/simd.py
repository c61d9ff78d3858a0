"""`WIDTH` float32 numbers as one value inside kernels.

LLVM maps them onto whatever vector registers the processor has. Unlike loops left to the vectoriser, they
keep sums in registers and cannot silently fall back to scalar code. `+`, `-` and `*` work between lanes,
and wherever lanes are expected a plain number stands for that many copies of it.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .jit import watch

watch(__name__)

#: Several registers' worth, so that long chains of arithmetic overlap.
WIDTH = 32
#: The annotation of a value of this kind.
Lanes = Any
_FLOATS, _DOUBLES, _INTEGERS = (
    ir.VectorType(t, WIDTH) for t in (ir.FloatType(), ir.DoubleType(), ir.IntType(32))
)
_FUSE = ("contract",)
_ESTIMATE = ("afn", "arcp", "contract", "reassoc", "ninf", "nsz")
_SQRT_HALF_BITS, _ONE_BITS, _FRACTION_BITS = 0x3F3504F3, 0x3F800000, 0x007FFFFF


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def _vectors(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    def widen(kind: Any, value: Any) -> Any:
        single = context.cast(builder, value, kind, types.float32)
        first = builder.insert_element(_FLOATS(ir.Undefined), single, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, _INTEGERS(None))

    return [
        value if kind == _LANES else widen(kind, value) for kind, value in zip(kinds, values, strict=True)
    ]


def _lower(emit: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, call, values: emit(
        builder, *_vectors(context, builder, call.args, values)
    )


def _llvm(builder: Any, name: str, *values: Any, result: Any = _FLOATS, flags: Any = ()) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f32")
    return builder.call(function, values, fastmath=flags)


def _address(context: Any, builder: Any, call: Any, values: Any, vector: Any) -> Any:
    data = context.make_array(call.args[0])(context, builder, values[0]).data
    index = context.cast(builder, values[1], call.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


def _define_operator(operation: Any, instruction: str) -> None:
    type_callable(operation)(lambda context: lambda left, right: _LANES if _LANES in (left, right) else None)
    for kinds in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        lower_builtin(operation, *kinds)(_lower(lambda b, x, y: getattr(b, instruction)(x, y, flags=_FUSE)))


for _operation, _instruction in ((operator.add, "fadd"), (operator.sub, "fsub"), (operator.mul, "fmul")):
    _define_operator(_operation, _instruction)


@intrinsic
def splat(typing: Any, number: Any) -> Any:
    return _LANES(number), _lower(lambda builder, x: x)


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """`WIDTH` entries of a contiguous float32 array, unchecked."""

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, call, values, _FLOATS), align=4)

    return (_LANES(array, index), emit) if array.dtype == types.float32 else None


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, call: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, call, values, _FLOATS), align=4)

    return (types.void(array, index, _LANES), emit) if array.dtype == types.float32 else None


@intrinsic
def add_into(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Add to `WIDTH` entries of a float64 array."""

    def emit(context: Any, builder: Any, call: Any, values: Any) -> None:
        address = _address(context, builder, call, values, _DOUBLES)
        added = builder.fadd(builder.load(address, align=8), builder.fpext(values[2], _DOUBLES))
        builder.store(added, address, align=8)

    return (types.void(array, index, _LANES), emit) if array.dtype == types.float64 else None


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
    """A whole number whose bit i says whether lane i of x is below that of y."""

    def emit(b: Any, x: Any, y: Any) -> Any:
        return b.zext(b.bitcast(b.fcmp_ordered("<", x, y), ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(x, y), _lower(emit)


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, b, call, values: b.cttz(values[0], ir.IntType(1)(0))


@intrinsic
def where_less(typing: Any, x: Any, y: Any, then: Any, otherwise: Any) -> Any:
    emit = _lower(lambda b, x, y, then, otherwise: b.select(b.fcmp_ordered("<", x, y), then, otherwise))
    return _LANES(x, y, then, otherwise), emit


@intrinsic
def lesser(typing: Any, x: Any, y: Any) -> Any:
    return _LANES(x, y), _lower(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))


@intrinsic
def greater(typing: Any, x: Any, y: Any) -> Any:
    return _LANES(x, y), _lower(lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))


@intrinsic
def magnitude(typing: Any, x: Any) -> Any:
    return _LANES(x), _lower(lambda b, x: _llvm(b, "fabs", x))


@intrinsic
def rounded(typing: Any, x: Any) -> Any:
    return _LANES(x), _lower(lambda b, x: _llvm(b, "rint", x))


@intrinsic
def inverse(typing: Any, x: Any) -> Any:
    return _LANES(x), _lower(lambda b, x: b.fdiv(_FLOATS(1.0), x))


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

    return _LANES(_LANES), emit


def _pick(builder: Any, x: Any, y: Any, lanes: range) -> Any:
    return builder.shuffle_vector(x, y, ir.VectorType(ir.IntType(32), len(lanes))(list(lanes)))


@intrinsic
def inverse_root(typing: Any, x: Any) -> Any:
    """1 / √x for positive finite x, to about two units in the last place."""
    return _LANES(x), _lower(
        lambda b, x: b.fdiv(_FLOATS(1.0), _llvm(b, "sqrt", x, flags=_ESTIMATE), flags=_ESTIMATE)
    )


def _exponent_bits(builder: Any, x: Any) -> Any:
    return builder.ashr(builder.sub(builder.bitcast(x, _INTEGERS), _INTEGERS(_SQRT_HALF_BITS)), _INTEGERS(23))


@intrinsic
def exponent(typing: Any, x: Any) -> Any:
    """The whole e in x = m 2^e, where √½ ≤ m < √2."""
    return _LANES(x), _lower(lambda b, x: b.sitofp(_exponent_bits(b, x), _FLOATS))


@intrinsic
def mantissa(typing: Any, x: Any) -> Any:
    """The m that goes with `exponent`."""

    def emit(b: Any, x: Any) -> Any:
        return b.bitcast(b.sub(b.bitcast(x, _INTEGERS), b.shl(_exponent_bits(b, x), _INTEGERS(23))), _FLOATS)

    return _LANES(x), _lower(emit)


@intrinsic
def times_power_of_two(typing: Any, x: Any, whole: Any) -> Any:
    """x 2^whole, where the result must be a normal number."""

    def emit(b: Any, x: Any, whole: Any) -> Any:
        return b.bitcast(
            b.add(b.bitcast(x, _INTEGERS), b.shl(b.fptosi(whole, _INTEGERS), _INTEGERS(23))), _FLOATS
        )

    return _LANES(x, whole), _lower(emit)


@intrinsic
def rough_log2(typing: Any, x: Any) -> Any:
    """2^23 (e + m − 1) for x = m 2^e with 1 ≤ m < 2, and that m: the logarithm, straight between octaves."""

    def emit(context: Any, b: Any, call: Any, values: Any) -> Any:
        bits = b.bitcast(values[0], _INTEGERS)
        parts = b.sitofp(b.sub(bits, _INTEGERS(_ONE_BITS)), _FLOATS), _fraction(b, bits)
        return context.make_tuple(b, call.return_type, parts)

    return types.UniTuple(_LANES, 2)(_LANES), emit


@intrinsic
def rough_exp2(typing: Any, x: Any) -> Any:
    """2^e and m, where x = 2^23 (e + m − 1) with a whole e and 1 ≤ m < 2."""

    def emit(context: Any, b: Any, call: Any, values: Any) -> Any:
        bits = b.fptosi(values[0], _INTEGERS)
        octave = b.and_(b.add(bits, _INTEGERS(_ONE_BITS)), _INTEGERS(~_FRACTION_BITS))
        return context.make_tuple(b, call.return_type, (b.bitcast(octave, _FLOATS), _fraction(b, bits)))

    return types.UniTuple(_LANES, 2)(_LANES), emit


def _fraction(builder: Any, bits: Any) -> Any:
    return builder.bitcast(
        builder.or_(builder.and_(bits, _INTEGERS(_FRACTION_BITS)), _INTEGERS(_ONE_BITS)), _FLOATS
    )

"""Tests on 64 array elements at once, each giving a bit mask.

They are written as LLVM vectors, which every CPU type lowers to the widest instructions it has.
Callers pad their arrays, since all 64 elements are read.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from krho.runtime.bits import trailing_zeros
from krho.runtime.kernels import inner

LANES = 64


def _load(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    vector = ir.VectorType(context.get_data_type(array_type.dtype), LANES)
    first = builder.gep(context.make_array(array_type)(context, builder, array).data, [start])
    return builder.load(builder.bitcast(first, vector.as_pointer()), align=1)


def _repeat(builder: Any, value: Any, vector: Any) -> Any:
    lane = builder.trunc(value, vector.element)
    single = builder.insert_element(ir.Constant(vector, None), lane, ir.IntType(32)(0))
    zeros = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
    return builder.shuffle_vector(single, single, zeros)


@intrinsic
def below_mask(_: Any, array: Any, start: Any, shift: Any, bound: Any) -> Any:
    """The lanes with `array[start + lane] - shift < bound`, in the array's unsigned arithmetic."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = _load(context, builder, signature.args[0], arguments[0], arguments[1])
        shifted = builder.sub(values, _repeat(builder, arguments[2], values.type))
        below = builder.icmp_unsigned("<", shifted, _repeat(builder, arguments[3], values.type))
        return builder.bitcast(below, ir.IntType(LANES))

    return types.int64(array, types.int64, types.int64, types.int64), generate


@intrinsic
def sum_mask(_: Any, array: Any, far: Any, near: Any, sign: Any, base: Any) -> Any:
    """The lanes with `array[far + lane] == base + sign * array[near + lane]`, wrapping around."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        fars = _load(context, builder, signature.args[0], arguments[0], arguments[1])
        nears = _load(context, builder, signature.args[0], arguments[0], arguments[2])
        signed = builder.mul(nears, _repeat(builder, arguments[3], nears.type))
        sums = builder.add(signed, _repeat(builder, arguments[4], nears.type))
        return builder.bitcast(builder.icmp_unsigned("==", fars, sums), ir.IntType(LANES))

    return types.int64(array, types.int64, types.int64, types.int64, types.int64), generate


@intrinsic
def excess_mask(_: Any, array: Any, far: Any, near: Any, margin: Any) -> Any:
    """The lanes with `array[far + lane] >= array[near + lane] + margin`, wrapping around."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        fars = _load(context, builder, signature.args[0], arguments[0], arguments[1])
        nears = _load(context, builder, signature.args[0], arguments[0], arguments[2])
        least = builder.add(nears, _repeat(builder, arguments[3], nears.type))
        return builder.bitcast(builder.icmp_unsigned(">=", fars, least), ir.IntType(LANES))

    return types.int64(array, types.int64, types.int64, types.int64), generate


@intrinsic
def count_lanes(_: Any, mask: Any) -> Any:
    """The number of lanes in a mask."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), generate


@inner
def pop_lane(mask: int) -> tuple[int, int]:
    """The lowest lane of a mask that is not empty, and the mask without it."""
    return trailing_zeros(mask), mask & (mask - 1)

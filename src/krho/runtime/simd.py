"""Tests on 64 array elements at once, each giving a bit mask, and sparse dot products.

They are written as LLVM vectors, which every CPU type lowers to the widest instructions it has.
Callers pad their arrays, since all 64 elements are read.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from krho.runtime.intrinsics import INT32, INT64, instruction, trailing_zeros
from krho.runtime.kernels import inner

LANES = 64
# A cache line of 32-bit keys.
BUCKET = 16
# A dot product with a single vector takes a row's entries this many at a time.
GROUP = 4


def _load(builder: Any, array: Any, start: Any, lanes: int = LANES) -> Any:
    vector = ir.VectorType(array.type.pointee, lanes)
    return builder.load(builder.bitcast(builder.gep(array, [start]), vector.as_pointer()), align=1)


def _repeat(builder: Any, value: Any, vector: Any) -> Any:
    single = builder.insert_element(vector(None), builder.trunc(value, vector.element), INT32(0))
    return builder.shuffle_vector(single, single, ir.VectorType(INT32, vector.count)(None))


@instruction
def below_mask(builder: Any, array: Any, start: Any, shift: Any, bound: Any) -> Any:
    """The lanes with `array[start + lane] - shift < bound`, in the array's unsigned arithmetic."""
    values = _load(builder, array, start)
    shifted = builder.sub(values, _repeat(builder, shift, values.type))
    below = builder.icmp_unsigned("<", shifted, _repeat(builder, bound, values.type))
    return builder.bitcast(below, INT64)


@instruction
def sum_mask(builder: Any, array: Any, far: Any, near: Any, sign: Any, base: Any) -> Any:
    """The lanes with `array[far + lane] == base + sign * array[near + lane]`, wrapping around."""
    fars, nears = _load(builder, array, far), _load(builder, array, near)
    signed = builder.mul(nears, _repeat(builder, sign, nears.type))
    sums = builder.add(signed, _repeat(builder, base, nears.type))
    return builder.bitcast(builder.icmp_unsigned("==", fars, sums), INT64)


@instruction
def excess_mask(builder: Any, array: Any, far: Any, near: Any, margin: Any) -> Any:
    """The lanes with `array[far + lane] >= array[near + lane] + margin`, wrapping around."""
    fars, nears = _load(builder, array, far), _load(builder, array, near)
    least = builder.add(nears, _repeat(builder, margin, nears.type))
    return builder.bitcast(builder.icmp_unsigned(">=", fars, least), INT64)


@instruction
def copy_lanes(builder: Any, array: Any, target: Any, origin: Any, shift: Any, mask: Any) -> None:
    """`array[target + lane] = array[origin + lane] + shift`, in the lanes of `mask`."""
    old, new = _load(builder, array, target), _load(builder, array, origin)
    new = builder.add(new, _repeat(builder, shift, new.type))
    chosen = builder.bitcast(mask, ir.VectorType(ir.IntType(1), LANES))
    builder.store(builder.select(chosen, new, old), old.operands[0], align=1)


@instruction
def bucket_mask(builder: Any, keys: Any, start: Any, key: Any) -> Any:
    """Of only `BUCKET` lanes, those where `keys[start + lane]` is `key`, or is negative."""
    values = _load(builder, keys, start, BUCKET)
    same = builder.icmp_signed("==", values, _repeat(builder, key, values.type))
    either = builder.or_(same, builder.icmp_signed("<", values, values.type(None)))
    return builder.zext(builder.bitcast(either, ir.IntType(BUCKET)), INT64)


@inner
def pop_lane(mask: int) -> tuple[int, int]:
    """The lowest lane of a mask that is not empty, and the mask without it."""
    return trailing_zeros(mask), mask & (mask - 1)


@instruction
def lane_dot(builder: Any, matrix: Any, row: Any, vectors: Any, out: Any, lanes: Any) -> None:
    """out = matrix[row] · vectors, for float32 `vectors` with as many columns as the tuple `lanes`.

    `matrix` is (offsets, columns, values), as uint32, uint32 and float32. For one lane, each row's
    length must be a multiple of `GROUP`. numba's own sum stays in memory, and is far slower.
    """

    def item(array: Any, index: Any) -> Any:
        return builder.load(builder.gep(array, [index]))

    def index_at(array: Any, index: Any, shift: int = 0) -> Any:
        return builder.zext(item(array, builder.add(index, INT64(shift))), INT64)

    (offsets, columns, values), single = matrix, len(lanes) == 1
    vector = ir.VectorType(ir.FloatType(), GROUP if single else len(lanes))
    start, stop = index_at(offsets, row), index_at(offsets, row, 1)
    total = cgutils.alloca_once_value(builder, vector(None))
    with cgutils.for_range_slice(builder, start, stop, INT64(GROUP if single else 1)) as (at, _):
        if single:
            factor, operand = _load(builder, values, at, GROUP), vector(None)
            for shift in range(GROUP):
                value = item(vectors, index_at(columns, at, shift))
                operand = builder.insert_element(operand, value, INT64(shift))
        else:
            line = builder.mul(index_at(columns, at), INT64(len(lanes)))
            operand = _load(builder, vectors, line, len(lanes))
            factor = _repeat(builder, item(values, at), vector)
        product = builder.fmul(operand, factor, flags=["contract"])
        builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
    sums = builder.load(total)
    if single:
        a, b, c, d = (builder.extract_element(sums, INT64(lane)) for lane in range(GROUP))
        builder.store(builder.fadd(builder.fadd(a, c), builder.fadd(b, d)), out)
    else:
        builder.store(sums, builder.bitcast(out, vector.as_pointer()), align=4)

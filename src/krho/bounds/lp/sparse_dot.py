"""Sparse dot products in SIMD registers.

numba keeps such a sum in memory, which is several times slower, so the loop is written in LLVM.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

# With a single vector, a row's entries are taken this many at a time.
GROUP = 4


@intrinsic
def lane_dot(_: Any, matrix: Any, row: Any, vectors: Any, out: Any, lanes: Any) -> Any:
    """out = matrix[row] · vectors, for float32 `vectors` with as many columns as the tuple `lanes`.

    `matrix` is (offsets, columns, values), as uint32, uint32 and float32. For one lane, each row's
    length must be a multiple of `GROUP`.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def data(kind: Any, array: Any) -> Any:
            return context.make_array(kind)(context, builder, array).data

        def item(pointer: Any, index: Any) -> Any:
            return builder.load(builder.gep(pointer, [index]))

        def index_at(pointer: Any, index: Any, shift: int = 0) -> Any:
            return builder.zext(item(pointer, builder.add(index, wide(shift))), wide)

        def run_at(pointer: Any, index: Any) -> Any:
            address = builder.bitcast(builder.gep(pointer, [index]), vector.as_pointer())
            return builder.load(address, align=4)

        single = len(lanes) == 1
        wide, vector = (
            ir.IntType(64),
            ir.VectorType(ir.FloatType(), GROUP if single else len(lanes)),
        )
        offsets, columns, values = map(data, matrix, cgutils.unpack_tuple(builder, arguments[0]))
        start, stop = (index_at(offsets, arguments[1], shift) for shift in (0, 1))
        source, target = data(vectors, arguments[2]), data(out, arguments[3])
        total = cgutils.alloca_once_value(builder, vector(None))
        with cgutils.for_range_slice(builder, start, stop, wide(GROUP if single else 1)) as (at, _):
            if single:
                factor, operand = run_at(values, at), vector(None)
                for shift in range(GROUP):
                    value = item(source, index_at(columns, at, shift))
                    operand = builder.insert_element(operand, value, wide(shift))
            else:
                operand = run_at(source, builder.mul(index_at(columns, at), wide(len(lanes))))
                factor = builder.insert_element(vector(None), item(values, at), wide(0))
                spread = ir.VectorType(ir.IntType(32), len(lanes))(None)
                factor = builder.shuffle_vector(factor, factor, spread)
            product = builder.fmul(operand, factor, flags=["contract"])
            builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
        if single:
            a, b, c, d = (
                builder.extract_element(builder.load(total), wide(i)) for i in range(GROUP)
            )
            builder.store(builder.fadd(builder.fadd(a, c), builder.fadd(b, d)), target)
        else:
            builder.store(
                builder.load(total), builder.bitcast(target, vector.as_pointer()), align=4
            )

    return types.void(matrix, types.int64, vectors, out, lanes), generate

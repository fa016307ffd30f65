"""A sparse dot product for many vectors at once, in SIMD registers.

numba keeps such a sum in memory, which is several times slower, so the loop is written in LLVM.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def lane_dot(_: Any, matrix: Any, row: Any, vectors: Any, out: Any, lanes: Any) -> Any:
    """out = matrix[row] · vectors, for float32 `vectors` with as many columns as the tuple `lanes`.

    `matrix` is (offsets, columns, values), as uint32, uint32 and float32.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def data(kind: Any, array: Any) -> Any:
            return context.make_array(kind)(context, builder, array).data

        def item(pointer: Any, index: Any) -> Any:
            return builder.load(builder.gep(pointer, [index]))

        wide, vector = ir.IntType(64), ir.VectorType(ir.FloatType(), len(lanes))
        offsets, columns, values = map(data, matrix, cgutils.unpack_tuple(builder, arguments[0]))
        start = builder.zext(item(offsets, arguments[1]), wide)
        stop = builder.zext(item(offsets, builder.add(arguments[1], wide(1))), wide)
        total = cgutils.alloca_once_value(builder, vector(None))
        with cgutils.for_range_slice(builder, start, stop, wide(1)) as (entry, _):
            first = builder.mul(builder.zext(item(columns, entry), wide), wide(len(lanes)))
            address = builder.gep(data(vectors, arguments[2]), [first])
            operand = builder.load(builder.bitcast(address, vector.as_pointer()), align=4)
            factor = builder.insert_element(vector(None), item(values, entry), wide(0))
            spread = ir.VectorType(ir.IntType(32), len(lanes))(None)
            product = builder.fmul(operand, builder.shuffle_vector(factor, factor, spread))
            builder.store(builder.fadd(builder.load(total), product), total)
        target = builder.bitcast(data(out, arguments[3]), vector.as_pointer())
        builder.store(builder.load(total), target, align=4)

    return types.void(matrix, types.int64, vectors, out, lanes), generate

"""Bit counting for kernels, which numba offers only in private modules."""

from typing import Any

from llvmlite import ir
from numba.extending import intrinsic


@intrinsic
def trailing_zeros(_context: Any, word: Any) -> Any:
    """The place of an integer's lowest set bit, in its own type; its width if none is set."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 0))

    return word(word), generate

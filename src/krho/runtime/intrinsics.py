"""Single machine instructions that numba does not offer. Those on vectors are in `simd.py`."""

import functools
import sys
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

INT32, INT64 = ir.IntType(32), ir.IntType(64)
_YIELD = "SwitchToThread" if sys.platform == "win32" else "sched_yield"


def instruction(emit: Callable[..., Any]) -> Any:
    """Lets kernels call `emit(builder, *arguments)`, which writes LLVM code, without the builder.

    A number arrives as an int64, an array as the pointer to its first element, and a tuple as a
    list. The result is an int64, unless `emit` is annotated to return None.
    """
    result = types.void if emit.__annotations__["return"] is None else types.int64

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def unwrap(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.BaseTuple):
                return list(map(unwrap, kind, cgutils.unpack_tuple(builder, value)))
            if isinstance(kind, types.Array):
                return context.make_array(kind)(context, builder, value).data
            return value

        return emit(builder, *map(unwrap, signature.args, arguments))

    @functools.wraps(emit)
    def declare(_: Any, *kinds: Any) -> Any:
        whole = types.Array, types.BaseTuple
        taken = [kind if isinstance(kind, whole) else types.int64 for kind in kinds]
        return result(*taken), generate

    return intrinsic(declare)


@instruction
def trailing_zeros(builder: Any, word: Any) -> Any:
    """The place of the lowest set bit, or 64 if none is set."""
    return builder.cttz(word, cgutils.false_bit)


@instruction
def count_bits(builder: Any, word: Any) -> Any:
    """The number of bits that are set."""
    return builder.ctpop(word)


@instruction
def prefetch(builder: Any, array: Any, index: Any) -> None:
    """Start to load an element that will soon be read."""
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, INT32, INT32, INT32])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    address = builder.bitcast(builder.gep(array, [index]), cgutils.voidptr_t)
    builder.call(function, [address, INT32(0), INT32(3), INT32(1)])  # To read, to keep, data.


@instruction
def atomic_add(builder: Any, counters: Any, index: Any, amount: Any) -> Any:
    """Add to a counter and return its old value. All that earlier adders wrote is then visible."""
    counter, amount = builder.gep(counters, [index]), builder.trunc(amount, counters.type.pointee)
    return builder.zext(builder.atomic_rmw("add", counter, amount, "seq_cst"), INT64)


@instruction
def atomic_read(builder: Any, counters: Any, index: Any) -> Any:
    """A counter. What a thread wrote before it added to it is visible afterwards."""
    return builder.load_atomic(builder.gep(counters, [index]), "acquire", 8)


@instruction
def atomic_write(builder: Any, counters: Any, index: Any, value: Any) -> None:
    """Set a counter. A thread that then reads it or adds to it sees all that this one wrote."""
    builder.store_atomic(value, builder.gep(counters, [index]), "release", 8)


@instruction
def give_way(builder: Any) -> None:
    """Let another thread have this core, as the one that we wait for may need it."""
    kind = ir.FunctionType(INT32, [])
    builder.call(cgutils.get_or_insert_function(builder.module, kind, _YIELD), [])

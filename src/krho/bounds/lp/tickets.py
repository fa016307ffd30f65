"""Atomic counters, by which threads share the phases of one kernel without the GIL."""

import sys
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_YIELD = "SwitchToThread" if sys.platform == "win32" else "sched_yield"


@intrinsic
def count_up(_: Any, counter: Any) -> Any:
    """Add 1 to `counter[0]`, and return what it was."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", address, ir.IntType(64)(1), "acq_rel")

    return types.int64(counter), generate


@intrinsic
def read_count(_: Any, counter: Any) -> Any:
    """`counter[0]`. What a thread wrote before it counted up is visible afterwards."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.load_atomic(address, "acquire", 8)

    return types.int64(counter), generate


@intrinsic
def give_way(_: Any) -> Any:
    """Let another thread have this core, as the one that we wait for may need it."""

    def generate(_context: Any, builder: Any, _signature: Any, _arguments: Any) -> None:
        kind = ir.FunctionType(ir.IntType(32), [])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, _YIELD), [])

    return types.void(), generate

"""The decorators for numba kernels."""

import functools
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

import numba

from krho.errors import InputError
from krho.runtime.kernel_cache import KernelCache
from krho.runtime.kernel_pipeline import InnerPipeline

Function = TypeVar("Function", bound=Callable[..., Any])

_INNER = {"_nrt": False, "no_cpython_wrapper": True, "pipeline_class": InnerPipeline}


def kernel(function: Function) -> Function:
    """Compile `function` on first use, without the GIL, and cache it on disk."""
    return _compile(function)


def borrowing(function: Function) -> Function:
    """Like `kernel`, for one that allocates nothing, and so need not count references."""
    return _compile(function, _nrt=False)


def inner(function: Function) -> Function:
    """A `borrowing` kernel that only kernels call. It compiles in less time."""
    return _compile(function, **_INNER)


def fused(function: Function) -> Function:
    """Like `inner`, but never a real call, which would copy seven words for each array."""
    return _compile(function, forceinline=True, **_INNER)


def inlined(function: Function) -> Function:
    """Like `kernel`, for a small helper in a hot loop: a real call would refcount its arrays."""
    return _compile(function, inline="always")


def _compile(function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:
        return cast(Function, functools.wraps(function)(lambda *_, **__: _refuse()))
    options.setdefault("forceinline", False)  # Or a kernel would inherit it from its first caller.
    njit = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    compiled = njit(function)
    compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def _refuse() -> NoReturn:
    raise InputError("krho's kernels cannot run as plain Python: unset NUMBA_DISABLE_JIT")

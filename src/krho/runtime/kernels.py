"""The decorators for numba kernels.

They use hooks that numba keeps private. Each hook only saves time, so where a version of numba
lacks one, kernels are compiled without it and give the same results.
"""

import functools
import importlib
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from krho.runtime.kernel_cache import compile_cached, private

Function = TypeVar("Function", bound=Callable[..., Any])

_log = logging.getLogger(__name__)


def kernel(function: Function) -> Function:
    """Compile `function` on first use, without the GIL, and cache it on disk."""
    return _compile(function)


def borrowing(function: Function) -> Function:
    """Like `kernel`, for one that allocates nothing, and so need not count references."""
    return _compile(function, **_supported(_nrt=False))


def inner(function: Function) -> Function:
    """A `borrowing` kernel that only kernels call: it needs no Python wrapper and no cache."""
    options = _supported(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def inlined(function: Function) -> Function:
    """Like `kernel`, for a small helper in a hot loop: a real call would refcount its arrays."""
    return _compile(function, inline="always")


def _compile(function: Function, **options: Any) -> Function:
    njit = functools.partial(numba.njit, nogil=True, error_model="numpy", **options)
    return cast(Function, compile_cached(function, njit))


def _supported(**options: bool) -> dict[str, bool]:
    """Those of these private options that this numba knows."""
    known = private("numba.core.cpu", "CPUTargetOptions")
    return {name: value for name, value in options.items() if hasattr(known, name)}


def _announce_compiling() -> None:
    """Explain the pause, once per process, when a kernel is not in the cache."""
    from numba.core import event

    class CompileNotice(event.Listener):
        said = False

        def on_start(self, started: Any) -> None:
            if not self.said and started.data["dispatcher"].py_func.__module__.startswith("krho."):
                self.said = True
                _log.info("compiling kernels for this machine; this happens once")

        def on_end(self, ended: Any) -> None:
            pass

    event.register("numba:compile", CompileNotice())


def _skip_blas_probe() -> None:
    """Loading any kernel makes numba import scipy.linalg, only to see that it is installed.

    That takes as long as importing numba, and SciPy is one of our dependencies. Code that does
    use BLAS still loads it through numba's own check, which is put back.
    """
    from numba.np import linalg

    check, linalg.ensure_blas = linalg.ensure_blas, lambda: None
    try:
        importlib.import_module("numba.np.arraymath")
    finally:
        linalg.ensure_blas = check


with suppress(ImportError, AttributeError):
    _announce_compiling()
with suppress(ImportError, AttributeError):
    _skip_blas_probe()

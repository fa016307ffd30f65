"""Decorators for kernels that allocate nothing, and so need not count references."""

from typing import cast

import numba

from krho.kernels import Function, _compile


def borrowing(function: Function) -> Function:
    """Like `kernel`, without reference counts."""
    return _compile(function, _nrt=False)


def inner(function: Function) -> Function:
    """A `borrowing` kernel that only kernels call: it needs no Python wrapper and no cache."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))

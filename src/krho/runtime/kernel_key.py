"""Hashes all the source that can end up in a kernel. numba's own key covers only its file."""

import enum
import functools
import hashlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

Namespace = dict[str, Any]

_DOTTED_IMPORT = re.compile(r"^import (krho\.[\w.]+)", re.MULTILINE)
_IMPORTS_COMPILER = re.compile(r"^(from|import) .*\b(numba|kernels)\b", re.MULTILINE)
_keys: dict[str, str] = {}


def kernel_key(function: Any) -> str:
    """Stands for a function's module and line, and the values that it has closed over."""
    parts = [_module_key(function.__globals__), f"{function.__code__.co_firstlineno}"]
    for value in (cell.cell_contents for cell in function.__closure__ or ()):
        is_kernel = hasattr(value, "py_func")
        parts.append(kernel_key(value.py_func) if is_kernel else _frozen(value) or repr(value))
    return " ".join(parts)


@functools.cache
def _source(path: str) -> str:
    return Path(path).read_text(encoding="utf-8")


def _module_key(module: Namespace) -> str:
    """Hash a module with all that numba can compile into its kernels, at any depth.

    That is found among the module's values, so the form of an import does not matter.
    """
    name = module["__name__"]
    if name not in _keys:
        parts = [name, _source(module["__file__"]), *_constants(module)]
        parts += [_module_key(vars(sys.modules[used])) for used in sorted(_used_modules(module))]
        _keys[name] = hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]
    return _keys[name]


def _constants(module: Namespace) -> Iterator[str]:
    """The values that numba would freeze into a kernel, wherever they were defined."""
    for name, value in module.items():
        if not name.startswith("__") and (text := _frozen(value)):
            yield f"{name}={text}"


def _frozen(value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        return f"{value.dtype}{value.shape}{value.tobytes().hex()}"
    if isinstance(value, tuple):
        return f"{getattr(value, '_fields', '')}({','.join(map(_frozen, value))})"
    if isinstance(value, type) and issubclass(value, np.generic):
        return value.__name__
    return repr(value) if isinstance(value, int | float | str | bytes | np.dtype) else ""


def _used_modules(module: Namespace) -> set[str]:
    """Our modules whose kernels, intrinsics, named tuples or enums this module can reach."""
    used = set(_DOTTED_IMPORT.findall(_source(module["__file__"])))
    for value in module.values():
        whole = isinstance(value, ModuleType)
        home = value.__name__ if whole else getattr(value, "__module__", None)
        if not isinstance(home, str) or not home.startswith("krho."):
            continue
        if whole and "__path__" in module:
            continue  # A package gains its submodules as anyone imports them.
        layout = isinstance(value, type) and issubclass(value, tuple | enum.Enum)
        if whole or layout or _IMPORTS_COMPILER.search(_source(sys.modules[home].__file__)):
            used.add(home)
    return used - {module["__name__"]}

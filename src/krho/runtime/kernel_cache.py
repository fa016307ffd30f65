"""A disk cache for kernels that is safe to share.

numba's own cache misses changes in the kernels that a kernel calls, and lives beside the source.
Ours is keyed by content and CPU type, so it also serves read-only installs and mixed clusters.
"""

import enum
import functools
import getpass
import hashlib
import importlib
import logging
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import llvmlite.binding
import numba
import numpy as np

Namespace = dict[str, Any]

_DOTTED_IMPORT = re.compile(r"^import (krho\.[\w.]+)", re.MULTILINE)
_IMPORTS_COMPILER = re.compile(r"^(from|import) .*\b(numba|kernels)\b", re.MULTILINE)
_keys: dict[str, str] = {}
_log = logging.getLogger(__name__)


def private(module: str, name: str) -> Any:
    """A name that numba keeps private, or None if this version lacks it."""
    try:
        return getattr(importlib.import_module(module), name, None)
    except ImportError:
        return None


def compile_cached(function: Callable[..., Any], njit: Callable[..., Any]) -> Any:
    """Decorate `function` by `njit`, with our cache or with none: numba's own may be stale."""
    if _cache_root() is None or numba.config.DISABLE_JIT:
        return njit()(function)
    try:
        before = numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}._Locator"
        try:
            compiled = njit(cache=True)(function)
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = before
        if compiled.stats.cache_path == _folder(function):
            return compiled
    except (AttributeError, TypeError, RuntimeError):
        pass
    _warn_uncached()
    return njit()(function)


@functools.cache
def _warn_uncached() -> None:
    _log.warning(
        f"kernels cannot be cached with numba {numba.__version__}, so every start compiles them: "
        "install a version that krho's requirements allow"
    )


class _Locator(private("numba.core.caching", "UserProvidedCacheLocator") or object):  # type: ignore[misc]
    """Tells numba where a kernel is cached."""

    def __init__(self, function: Callable[..., Any], source: str) -> None:
        self._py_file = source
        self._lineno = function.__code__.co_firstlineno
        self._cache_path = _folder(function)
        self._stamp = _key(function.__globals__)

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "_Locator":
        return cls(function, source)

    def get_source_stamp(self) -> str:
        return self._stamp


def _folder(function: Callable[..., Any]) -> str:
    return f"{_cache_root()}/{function.__module__}-{_key(function.__globals__)}"


@functools.cache
def _cache_root() -> Path | None:
    """The first folder that we can write to."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    shared = Path(tempfile.gettempdir(), f"krho-{user}")
    for choice in (os.environ.get("KRHO_CACHE_DIR"), Path(user_cache, "krho"), shared):
        if not choice:
            continue
        folder = Path(choice).absolute()
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        # Cached code is run, so a folder that someone else made in /tmp is not trusted.
        if choice is not shared or isinstance(user, str) or folder.stat().st_uid == user:
            return folder
    return None


@functools.cache
def _toolchain() -> str:
    features = llvmlite.binding.get_host_cpu_features().flatten()
    cpu = llvmlite.binding.get_host_cpu_name()
    return f"{sys.version_info[:2]} {numba.__version__} {cpu} {features}"


@functools.cache
def _source(path: str) -> str:
    return Path(path).read_text(encoding="utf-8")


def _key(module: Namespace) -> str:
    """Hash a module with all that numba can compile into its kernels, at any depth.

    That is found among the module's values, so the form of an import does not matter.
    """
    name = module["__name__"]
    if name not in _keys:
        parts = [_toolchain(), name, _source(module["__file__"]), *_constants(module)]
        parts += [_key(vars(sys.modules[used])) for used in sorted(_used_modules(module))]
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
    return used - {module["__name__"], __name__}

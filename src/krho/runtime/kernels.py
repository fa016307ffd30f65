"""The decorators for numba kernels, with a disk cache that is safe to share.

numba's own cache misses changes in the kernels that a kernel calls, and lives beside the source.
Ours is keyed by content and CPU type, so it also serves read-only installs and mixed clusters.
"""

import functools
import getpass
import hashlib
import importlib
import logging
import os
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
from numba.core import caching, event
from numba.np import linalg

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from krho\.([\w.]+) import", re.MULTILINE)
_THIS = __name__.removeprefix("krho.")
_log = logging.getLogger(__name__)


def kernel(function: Function) -> Function:
    """Compile `function` on first use, without the GIL, and cache it on disk."""
    return _compile(function)


def borrowing(function: Function) -> Function:
    """Like `kernel`, for one that allocates nothing, and so need not count references."""
    return _compile(function, _nrt=False)


def inner(function: Function) -> Function:
    """A `borrowing` kernel that only kernels call: it needs no Python wrapper and no cache."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def inlined(function: Function) -> Function:
    """Like `kernel`, for a small helper in a hot loop: a real call would refcount its arrays."""
    return _compile(function, inline="always")


def _compile(function: Function, **options: Any) -> Function:
    before = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}._Locator"
    try:
        cache = _cache_root() is not None
        decorate = numba.njit(nogil=True, cache=cache, error_model="numpy", **options)
        return cast(Function, decorate(function))
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = before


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
def _toolchain() -> bytes:
    features = llvmlite.binding.get_host_cpu_features().flatten()
    cpu = llvmlite.binding.get_host_cpu_name()
    return f"{sys.version_info[:2]} {numba.__version__} {cpu} {features}".encode()


@functools.cache
def _fingerprint(path: Path) -> str:
    """Hash a module with the kernel modules that it imports, at any depth."""
    source = path.read_text(encoding="utf-8")
    digest = hashlib.sha256(_toolchain() + source.encode())
    for name in _IMPORT.findall(source):
        imported = _PACKAGE.joinpath(*name.split(".")).with_suffix(".py")
        if imported.exists() and (
            name == _THIS or _THIS in _IMPORT.findall(imported.read_text(encoding="utf-8"))
        ):
            digest.update(_fingerprint(imported).encode())
    return digest.hexdigest()[:16]


class _Locator(caching.UserProvidedCacheLocator):
    def __init__(self, function: Callable[..., Any], source: str) -> None:
        self._py_file = source
        self._lineno = function.__code__.co_firstlineno
        self._cache_path = f"{_cache_root()}/{Path(source).stem}-{_fingerprint(Path(source))}"

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "_Locator":
        return cls(function, source)

    def get_source_stamp(self) -> str:
        return _fingerprint(Path(self._py_file))


class _CompileNotice(event.Listener):
    """Explains the pause, once per process, when a kernel is not in the cache."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("krho."):
            self.said = True
            _log.info("compiling kernels for this machine; this happens once")

    def on_end(self, ended: Any) -> None:
        pass


def _skip_blas_probe() -> None:
    """Loading any kernel makes numba import scipy.linalg, only to see that it is installed.

    That takes as long as importing numba, and SciPy is one of our dependencies. Code that does
    use BLAS still loads it through numba's own check, which is put back.
    """
    check = getattr(linalg, "ensure_blas", None)
    linalg.ensure_blas = lambda: None
    try:
        importlib.import_module("numba.np.arraymath")
    finally:
        linalg.ensure_blas = check


event.register("numba:compile", _CompileNotice())
_skip_blas_probe()

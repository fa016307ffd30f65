"""A disk cache for kernels that any number of processes and machines may share.

One file holds one signature of one kernel, and is named for all that its code depends on. There is
no index that writers could race for, and a file that fails its checksum is compiled again.
"""

import functools
import getpass
import hashlib
import itertools
import logging
import os
import pickle
import secrets
import sys
import tempfile
from pathlib import Path
from typing import Any

import numba
from numba.core.bytecode import FunctionIdentity
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.environment import _rebuild_env
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from krho.runtime.files import atomic_path
from krho.runtime.kernel_key import kernel_key

_CHECKSUM_BYTES = 32
_log = logging.getLogger(__name__)


class KernelCache(NullCache):
    """Takes the place of numba's cache for one function."""

    def __init__(self, function: Any) -> None:
        self._name, self._key = f"{function.__module__}.{function.__name__}", kernel_key(function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled function, or None."""
        try:
            path = self._path(signature, context)
            stored = path.read_bytes()
            if stored[:_CHECKSUM_BYTES] == _checksum(path, stored[_CHECKSUM_BYTES:]):
                wanted, parts, named = pickle.loads(stored[_CHECKSUM_BYTES:])
                if wanted == signature:  # Two named tuples may print alike.
                    # numba would first import all of its compiler, and SciPy's BLAS with it.
                    rtsys.initialize(context)
                    environments = [_rebuild_env("builtins", *each) for each in named]
                    return CompileResult._rebuild(context, *parts, environments)
        except OSError:
            pass
        _say_once(logging.INFO, "compiling kernels for this machine; this happens once")
        # Symbols are numbered from 1 in each process, and would clash with another's in the cache.
        FunctionIdentity._unique_ids = itertools.count(secrets.randbits(60))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store the compiled function, unless it holds addresses of this process."""
        if compiled.library.has_dynamic_globals:
            raise TypeError(f"{self._name} cannot be cached: pass it its large arrays as arguments")
        try:
            path = self._path(signature, compiled.target_context)
            *parts, environments = compiled._reduce()
            content = dumps((signature, parts, [(e.consts, e.env_name) for e in environments]))
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with atomic_path(path) as temporary:
                temporary.write_bytes(_checksum(path, content) + content)
        except OSError as error:
            advice = "set KRHO_CACHE_DIR to a folder with room that you may write to"
            _say_once(logging.WARNING, f"kernels cannot be cached ({error.strerror}): {advice}")

    def _path(self, signature: Any, context: Any) -> Path:
        if (root := cache_root()) is None:
            raise OSError(0, "no folder is writable")
        tools = sys.version_info[:2], numba.__version__, numba.config.OPT, numba.config.BOUNDSCHECK
        facts = self._key, signature, tools, context.codegen().magic_tuple()
        return root / f"{self._name}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:24]}.nbc"


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


@functools.cache
def _say_once(level: int, message: str) -> None:
    _log.log(level, message)


@functools.cache
def cache_root() -> Path | None:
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

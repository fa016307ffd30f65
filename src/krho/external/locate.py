"""Finds and loads the function that `file.py:name` or `package.module:name` names."""

import ast
import contextlib
import importlib
import importlib.util
import os
import re
import sys
import types
from collections.abc import Iterator, Sequence
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from krho.errors import InputError


def source_files(reference: str) -> list[Path]:
    """The function's file, and those beside it or in its package that it imports, at any depth.

    Nothing is run: a user's code may be slow to import, or crash.
    """
    place, name = _split(reference)
    path, package = (Path(place), "") if _is_file(place) else _module_file(place)
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    if path.suffix != ".py":
        return [path]
    if not re.search(rf"\b{name}\b|import \*", path.read_text("utf-8", "replace")):
        raise InputError(f"{path} has no function {name}")
    depth = package.count(".") + 1 if package else 0
    root = path.absolute().parents[depth]
    # Beside an installed module lies every other package.
    scope = "" if _is_file(place) or root == Path.cwd() else place.partition(".")[0]
    files = [path.absolute()]
    for file in files:
        files += dict.fromkeys(new for new in _imports(file, root, scope) if new not in files)
    return files


def load_function(reference: str) -> Any:
    """Import the function. Whatever its module raises is passed on."""
    place, name = _split(reference)
    # Python trusts compiled code if the source has the same size and second, so keep none.
    sys.dont_write_bytecode = True
    folder = str(Path(place).absolute().parent) if _is_file(place) else os.getcwd()
    if folder not in sys.path:
        sys.path.append(folder)
    if not _is_file(place):
        return getattr(importlib.import_module(place), name)
    module = types.ModuleType(_module_name(Path(place)))
    module.__file__ = place
    sys.modules[module.__name__] = module
    exec(compile(Path(place).read_bytes(), place, "exec"), module.__dict__)
    return getattr(module, name)


def _module_name(file: Path) -> str:
    """The name that `import` gives the file, if it is free: pickles and numba's cache store it."""
    with contextlib.suppress(ImportError, ValueError, OSError):
        spec = file.stem.isidentifier() and importlib.util.find_spec(file.stem)
        if spec and spec.origin and file.samefile(spec.origin):
            return file.stem
    import numba

    # What is cached under another name would break a later import of the file.
    numba.config.CACHE_DIR = os.environ["NUMBA_CACHE_DIR"] = os.path.abspath(".snakemake/numba")
    return f"_entered_{file.stem}"


def _split(reference: str) -> tuple[str, str]:
    place, _, name = reference.rpartition(":")
    is_module = all(part.isidentifier() for part in place.split("."))
    if not (name.isidentifier() and (_is_file(place) or is_module)):
        raise InputError(f"{reference!r} must be like mine.py:solve or package.module:solve")
    return os.path.expanduser(place), name


def _is_file(place: str) -> bool:
    return place.endswith(".py")


def _module_file(module: str) -> tuple[Path, str]:
    """The module's file, and the package that holds that file."""
    top, *parts = module.split(".")
    spec = importlib.util.find_spec(top) or PathFinder.find_spec(top, [os.getcwd()])
    for part in parts:
        folders = list(spec.submodule_search_locations or ()) if spec else []
        spec = PathFinder.find_spec(part, folders)
    if spec is None or not spec.has_location:
        raise InputError(f"there is no module {module}, here or installed")
    is_package = spec.submodule_search_locations is not None
    return Path(str(spec.origin)), module if is_package else module.rpartition(".")[0]


def _imports(file: Path, root: Path, scope: str) -> Iterator[Path]:
    try:
        syntax = ast.parse(file.read_bytes(), str(file))
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{file.name} is not valid Python: {error}") from None
    for node in ast.walk(syntax):
        if isinstance(node, ast.Import):
            modules = [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = file.relative_to(root).parts[: -node.level] if node.level else ()
            named = node.module.split(".") if node.module else []
            modules = [[*base, *named, alias.name] for alias in node.names]
        else:
            continue
        for parts in modules:
            if scope in ("", parts[0]):
                yield from _files_along(root, parts)


def _files_along(root: Path, parts: Sequence[str]) -> Iterator[Path]:
    for end in range(1, len(parts) + 1):
        stem = root.joinpath(*parts[:end])
        yield from filter(Path.is_file, (stem / "__init__.py", stem.with_name(f"{stem.name}.py")))

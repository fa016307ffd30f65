"""What the libraries that read these files leave to us: limits, and errors in one line."""

import contextlib
import io
import zipfile
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from krho.errors import InputError
from krho.graph.origin import excerpt
from krho.graph.text.source import InputFile
from krho.graph.text.unpack import check_size
from krho.runtime.machine import require_memory


def import_extra(file: InputFile, module: str, extra: str) -> Any:
    """Import an optional library, or say how to install it."""
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise file.error(f"reading this needs {package}: pip install 'krho[{extra}]'") from None


@contextlib.contextmanager
def reporting_damage(file: InputFile, kind: str) -> Iterator[None]:
    """Turn a library's failure, which may be of any class, into bad input."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise file.error(f"the {kind} is damaged: {excerpt(str(error))}") from None


def check_content(file: InputFile, size: int, max_bytes: int) -> None:
    """Refuse a file that says that it unpacks to `size` bytes, if that is too much."""
    check_size(file.name, size, max_bytes)
    require_memory(4 * size, f"reading {file.name}", "use a machine with more")


def open_archive(file: InputFile, max_bytes: int) -> zipfile.ZipFile:
    """A zip archive within the limit. Python reads no more of a part than its stated size."""
    archive = zipfile.ZipFile(io.BytesIO(file.data))
    check_content(file, sum(part.file_size for part in archive.infolist()), max_bytes)
    return archive

"""Compressed files and archives, recognised by content and unpacked in memory."""

import contextlib
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from posixpath import basename
from typing import IO

from krho.errors import InputError
from krho.runtime.machine import require_memory

MAX_UNPACKED_BYTES = 2**30
COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_MAX_LAYERS = 3
_SIGNATURES = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"),
    "lzma": re.compile(rb"\xfd7zXZ\0"),
    "zip": re.compile(rb"PK(\x03\x04|\x05\x06)"),
    "tar": re.compile(rb"(?s).{257}ustar(\0|  \0)"),
}
# What Python's unpackers raise on a damaged file.
_DAMAGE = (
    *(OSError, EOFError, ValueError, RuntimeError, OverflowError),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError),
)
_NO_GRAPH = re.compile(
    r"(?i)(^|/)(\.[^/.]|__MACOSX/|(readme|licen[cs]e)[^/]*$|(meta|ent)\.[^/]*$)"
    r"|\.(html?|md|pdf|nodes|types|\w*labels?|\w*attrs?|graph_idx)$"
)


def uncompressed_name(name: str) -> str:
    """`name` in lower case, without the ending of a compression."""
    return re.sub(r"\.(gz|bz2|xz)$", "", name.lower())


def binary_format(data: bytes) -> str | None:
    """Which of the formats that are not text this is. Two of them are zip archives."""
    if re.match(rb"PAR1(?![\w \t,;|.-])", data):
        return "parquet"
    if _SIGNATURES["zip"].match(data):
        with contextlib.suppress(*_DAMAGE), zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = archive.namelist()
            if "xl/workbook.xml" in files:
                return "excel"
            if files and all(file.endswith(".npy") for file in files):
                return "npz"
    return None


def unpack(
    name: str, data: bytes, member: str | None, max_bytes: int, endings: Sequence[tuple[str, ...]]
) -> tuple[str, bytes, str | None]:
    """The name and bytes of the innermost file, and `member` if that is a workbook's sheet.

    Of several files in an archive, the one with an ending in the earliest group is taken.
    """
    file_name = name
    for _ in range(_MAX_LAYERS + 1):
        kind = next((kind for kind, start in _SIGNATURES.items() if start.match(data)), None)
        if (format := binary_format(data)) or kind is None:
            if member is not None and format != "excel":
                raise InputError(f"{name}: --member needs a zip or tar archive, or a workbook")
            return file_name, data, member
        try:
            if kind in COMPRESSIONS.values():
                data = _read_limited(name, import_module(kind).open(io.BytesIO(data)), max_bytes)
            else:
                choose = partial(_choose_member, name, member, endings)
                file_name, data = _extract(name, kind, data, choose, max_bytes)
                member = None
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(f"{name}: cannot unpack the damaged {kind} file ({error})") from None
    raise InputError(f"{name}: the file is packed more than {_MAX_LAYERS} times")


def _extract(
    name: str, kind: str, data: bytes, choose: Callable[[list[str]], str], max_bytes: int
) -> tuple[str, bytes]:
    if kind == "zip":
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            chosen = choose([file for file in archive.namelist() if not file.endswith("/")])
            check_size(name, archive.getinfo(chosen).file_size, max_bytes)
            return chosen, _read_limited(name, archive.open(chosen), max_bytes)
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
        chosen = choose(list(dict.fromkeys(entry.name for entry in tar if entry.isfile())))
        return chosen, _read_limited(name, tar.extractfile(chosen) or io.BytesIO(), max_bytes)


def _choose_member(
    name: str, member: str | None, endings: Sequence[tuple[str, ...]], files: list[str]
) -> str:
    if "[Content_Types].xml" in files or "mimetype" in files:
        raise InputError(f"{name}: this document is no Excel workbook: save it as .xlsx or CSV")
    if member is not None:
        fitting = [member] if member in files else [x for x in files if basename(x) == member]
    elif any(file.endswith("/data.pkl") for file in files):
        raise InputError(
            f"{name}: this is a pickle from torch.save, which krho does not read: "
            "load it in Python, and pass edge_index.numpy() to krho.solve"
        )
    else:
        possible = [file for file in files if not _NO_GRAPH.search(file)]
        fitting = [file for file in possible if basename(file).startswith("out.")]  # KONECT's.
        for group in endings:
            fitting = [x for x in possible if x in fitting or uncompressed_name(x).endswith(group)]
            if fitting:
                break
        # A lone .csv beside a .txt may be a table of nodes, so it does not win by its ending.
        if all(uncompressed_name(file).endswith((".csv", ".tsv")) for file in fitting):
            fitting = possible
    if len(fitting) == 1:
        return fitting[0]
    problem = "several graph files" if fitting else f"no file {member!r}" if member else "no graph"
    names = ", ".join(map(repr, (fitting or files)[:8])) or "it is empty"
    raise InputError(f"{name}: the archive holds {problem}; choose with --member ({names})")


def check_size(name: str, size: int, max_bytes: int) -> None:
    """Refuse content of `size` bytes if that passes the limit."""
    if size > max_bytes:
        raise InputError(
            f"{name}: the content passes the limit of {max_bytes:,} bytes: "
            "unpack it first, or raise max_bytes of krho.read_graph"
        )


def _read_limited(name: str, stream: IO[bytes], max_bytes: int) -> bytes:
    unpacked, is_binary = io.BytesIO(), False
    with stream:
        while block := stream.read(2**24):
            is_binary = is_binary if unpacked.tell() else block.startswith((b"PK\x03", b"PAR1"))
            if not is_binary and b"\0" * 2**16 in block:  # Longer than any padding in a tar file.
                raise InputError(f"{name}: the file unpacks to zero bytes, not to text")
            unpacked.write(block)
            check_size(name, unpacked.tell(), max_bytes)
            require_memory(unpacked.tell(), f"unpacking {name}", "use a machine with more")
    return unpacked.getvalue()

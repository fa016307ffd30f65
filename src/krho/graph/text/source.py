"""A file's text as UTF-8, whatever it was packed or encoded in, and messages that point into it."""

import codecs
import itertools
import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from krho.errors import InputError
from krho.graph.origin import Origin
from krho.graph.text.unpack import MAX_UNPACKED_BYTES, binary_format, unpack
from krho.runtime.machine import require_memory

MAX_UNUSED_NODES = 10**7
_LINE = re.compile(rb"[^\r\n]+")
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]{0,99}encoding=["']([\w.-]+)""")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


@dataclass(frozen=True)
class InputFile(Origin):
    """Unpacked bytes. `file_name`, that of the innermost file, is for its ending."""

    file_name: str
    data: bytes

    def check_node_count(self, nodes: int, position: int | None) -> None:
        """Refuse a node count that the file is far too short for, before anything is allocated."""
        if nodes > MAX_UNUSED_NODES + len(self.data):
            raise self.error(
                f"{nodes:,} nodes are declared in a file of {len(self.data):,} bytes; "
                f"the limit is {MAX_UNUSED_NODES:,} more nodes than bytes",
                position,
            )


@dataclass(frozen=True)
class TextFile(InputFile):
    """UTF-8 text. A position counts bytes, and messages give its line."""

    skipped_lines: int = 0

    def lines(self, start: int = 0) -> Iterator[tuple[int, bytes]]:
        """The position and stripped text of each line that is not blank."""
        for match in _LINE.finditer(self.data, start):
            if line := match[0].strip():
                yield match.start(), line

    def rows(self, start: int = 0, comments: bytes = b"#%") -> Iterator[tuple[int, bytes]]:
        """Like `lines`, without those that start with one of `comments`."""
        return (found for found in self.lines(start) if found[1][:1] not in comments)

    def leading_comments(self) -> Iterator[tuple[int, bytes]]:
        """Like `lines`, up to the first that is no comment."""
        return itertools.takewhile(lambda found: found[1][:1] in b"#%", self.lines())

    def line_end(self, position: int) -> int:
        """Where the line at `position` ends."""
        match = _LINE.match(self.data, position)
        return match.end() if match else position

    def line_number(self, position: int) -> int:
        """Counted from 1, with any line ends."""
        feeds, returns, both = (
            self.data.count(end, 0, position) for end in (b"\n", b"\r", b"\r\n")
        )
        return 1 + self.skipped_lines + feeds + returns - both

    def check_edge_count(
        self, stated: int, found: int, position: int, may_lack: bool = False
    ) -> None:
        """Refuse fewer edges than the file announces, unless it `may_lack` some. Warn of more."""
        message = f"the file announces {stated:,} entries, but {found:,} follow"
        if found < stated and not may_lack:
            raise self.error(f"{message}: it is cut off", position)
        if found != stated:
            self.warn(message + ": is it cut off?" * (found < stated), position)

    def _place(self, position: int) -> str:
        return f", line {self.line_number(position)}"


def load_source(path: str | os.PathLike[str]) -> TextFile:
    """Read a text file, or standard input for `-`."""
    return decode(load_file(path, None, MAX_UNPACKED_BYTES, [])[0], None)


def load_file(
    path: str | os.PathLike[str],
    member: str | None,
    max_bytes: int,
    endings: Sequence[tuple[str, ...]],
) -> tuple[InputFile, str | None]:
    """Read and unpack a file. Also returns `member`, if it is left to name a workbook's sheet."""
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        size = 0 if path == "-" else Path(path).stat().st_size
        if Path(path).is_char_device() and not Path(path).samefile("/dev/stdin"):
            raise InputError(f"{name}: this is a device, not a file")
        require_memory(2 * size, f"reading {name}", "use a machine with more")
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None
    file_name, data, sheet = unpack(name, data, member, max_bytes, endings)
    return InputFile(name, file_name, data), sheet


def decode(file: InputFile, encoding: str | None) -> TextFile:
    """The file as text."""
    if format := binary_format(file.data):
        raise file.error(f"this is not text, but in the format {format}: save it as CSV")
    raw = TextFile(file.name, file.file_name, file.data)
    source = TextFile(file.name, file.file_name, _to_utf8(raw, encoding))
    if (position := source.data.find(b"\0")) >= 0:
        raise source.error("a zero byte: the file is damaged, or is not text", position)
    if not source.data or source.data.isspace():
        raise source.error("the file is empty")
    return source


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: digits and delimiters have a zero byte on one side.
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) // 3 and high.count(0) > 8 * low.count(0):
            return encoding
    declared = _DECLARED_ENCODING.match(data)
    return declared[1].decode() if declared else None


def _to_utf8(raw: TextFile, encoding: str | None) -> bytes:
    data, encoding = raw.data, encoding or _marked_encoding(raw.data)
    if encoding is not None or not data.isascii():
        try:
            data = _decode(raw, encoding).encode()
        except UnicodeDecodeError as error:
            before = data[: error.start].decode(encoding or "latin-1", "replace").encode()
            raise TextFile(raw.name, raw.file_name, before).error(
                f"this is not {encoding or 'UTF-8 or Windows-1252'} text: "
                "the file is damaged, or needs --encoding",
                len(before),
            ) from None
        except (LookupError, UnicodeError):
            raise raw.error(f"cannot decode {encoding!r}: see --encoding") from None
        # Joined files have a byte-order mark at the start of later lines too.
        data = data.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    return data.removesuffix(b"\x1a")  # The end-of-file mark of DOS.


def _decode(raw: TextFile, encoding: str | None) -> str:
    try:
        return raw.data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        # With two encodings in one file, one label could become two nodes.
        if encoding or not raw.data.decode(errors="ignore").isascii() or b"\0" in raw.data:
            raise
        text = raw.data.decode("cp1252")
        raw.warn("this is not UTF-8, so it is read as Windows-1252 (see --encoding)", error.start)
        return text

"""Reading a graph from a file. docs/formats.md has the rules."""

import itertools
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any

from krho.errors import InputError, one_of, whole_number
from krho.graph import components
from krho.graph.convert import object_edges
from krho.graph.edges import Edges, assemble
from krho.graph.format_names import FORMATS
from krho.graph.formats.detect import detect_format, refuse_foreign_binary
from krho.graph.formats.matrices.dense import find_dense
from krho.graph.formats.notes import has_notes
from krho.graph.graph import Graph
from krho.graph.options import (
    ReadOptions,
    parse_columns,
    parse_comments,
    parse_decimal,
    parse_delimiter,
    parse_weight,
)
from krho.graph.text.source import TextFile, decode, load_file
from krho.graph.text.unpack import MAX_UNPACKED_BYTES, binary_format

_DELIMITERS = {"csv": ",", "tsv": "\t"}


def read_graph(
    path: str | os.PathLike[str] | Any,
    *,
    weighted: bool = False,
    weight: str | int | None = None,
    directed: bool = False,
    largest_component: bool = False,
    format: str | None = None,
    columns: str | Sequence[int | str] | None = None,
    header: bool | None = None,
    skip_rows: int = 0,
    delimiter: str | None = None,
    decimal: str | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    member: str | None = None,
    two_sided: bool = False,
    max_bytes: int = MAX_UNPACKED_BYTES,
) -> Graph:
    """Read a graph file, perhaps compressed. docs/formats.md lists the formats and their rules.

    Loops are dropped, and of repeated edges the lightest stays. Notices go to the logger `krho`.

    Parameters
    ----------
    path : str, path or object
        The file, or `-` for standard input. A frame, an array or another library's graph is read
        like a file, for when `solve` needs to be told its format, columns or direction.
    weighted : bool, default False
        Use the file's weights. Otherwise every edge counts 1.
    weight : str or int, optional
        The attribute or column that holds the weights, by name or counted from 1. It implies
        `weighted`.
    directed : bool, default False
        Read edges as arcs. An edge that the file calls undirected becomes two arcs.
    largest_component : bool, default False
        Keep only the component with the most nodes.
    format : str, optional
        Such as `edgelist`, `matrix` or `adjlist`. By default the content and the ending decide.
    columns : str or sequence, optional
        Source, target and perhaps weight, by name or counted from 1, as in `"2,3"`.
    header : bool, optional
        Whether the first row names the columns. By default it is detected.
    skip_rows : int, default 0
        How many lines to ignore at the top.
    delimiter : str, optional
        `comma`, `semicolon`, `tab`, `space` or one character. By default it is detected.
    decimal : {"point", "comma"}, optional
        The decimal mark of the weights. By default it is detected.
    comments : str, optional
        The characters that start a comment line, or `none`. By default they are `#` and `%`.
    encoding : str, optional
        The text encoding, if it is no form of Unicode.
    member : str, optional
        The file to read from an archive that holds several graphs, or a workbook's sheet.
    two_sided : bool, default False
        Sources and targets are separate node sets, even where they share ids.
    max_bytes : int, default 2**30
        The limit on the unpacked size of a compressed file.

    Returns
    -------
    Graph
        The graph, with the file's node names as its `labels`.

    Raises
    ------
    InputError
        If the file is missing, damaged, ambiguous or past a limit, or lacks the weights asked for.

    Examples
    --------
    >>> import krho, pathlib
    >>> _ = pathlib.Path("roads.edges").write_text("1 2 0.5\\n2 3 1.25\\n")
    >>> krho.read_graph("roads.edges", weighted=True)
    Graph(nodes=3, edges=2, directed=False, weighted=True)
    """
    format = format if format is None else one_of("format", format, FORMATS)
    options = ReadOptions(
        weighted=bool(weighted) or weight is not None,
        weight=parse_weight(weight),
        directed=bool(directed),
        format=format,
        columns=parse_columns(columns),
        header=header if header is None else bool(header),
        delimiter=parse_delimiter(delimiter),
        decimal=parse_decimal(decimal),
        comments=parse_comments(comments),
        two_sided=two_sided,
    )
    skip_rows = whole_number("--skip-rows", skip_rows, 0)
    if isinstance(path, str | os.PathLike):
        edges, name = _file_edges(path, options, skip_rows, encoding, member, max_bytes)
    else:
        _refuse_text_options("an object", options, skip_rows or encoding or member)
        edges, name = object_edges(path, options)
    graph = assemble(edges, options.directed, name)
    return components.largest_component(graph) if largest_component else graph


def _file_edges(
    path: str | os.PathLike[str],
    options: ReadOptions,
    skip_rows: int,
    encoding: str | None,
    member: str | None,
    max_bytes: int,
) -> tuple[Edges, str]:
    file, sheet = load_file(path, member, max_bytes)
    binary = binary_format(file.data)
    if FORMATS[options.format or "edgelist"].startswith("binary") and options.format != binary:
        raise file.error(f"the file is not in the format {options.format}, or is damaged")
    options = replace(options, format=None) if options.format == binary else options
    if binary == "excel":
        file = _reader(binary)(file, sheet, max_bytes)
        options = replace(options, delimiter=",")
    elif binary:
        _refuse_text_options(file.name, options, skip_rows or encoding)
        return _reader(binary)(file, options, max_bytes), file.name
    else:
        refuse_foreign_binary(file)
        file = decode(file, encoding)
    assert isinstance(file, TextFile)
    return read_edges(_without_rows(file, skip_rows), options), file.name


def _refuse_text_options(name: str, options: ReadOptions, has_others: object) -> None:
    given = options.delimiter, options.decimal, options.comments, options.header
    if has_others or options.two_sided or any(value is not None for value in given):
        raise InputError(f"{name} is not text, so the options for ambiguous files do not apply")
    if options.format not in (None, "edgelist", "edgeindex", "matrix"):
        raise InputError(f"{name} is not text, so its format is edgelist, edgeindex or matrix")


def read_edges(source: TextFile, options: ReadOptions) -> Edges:
    """Parse the text, up to the point where the graph is built."""
    format = options.format
    if format in _DELIMITERS:  # These name a delimiter, and a matrix has one too.
        options = replace(options, delimiter=options.delimiter or _DELIMITERS[format])
    format = format or detect_format(source, options)
    if FORMATS[format] != FORMATS["edgelist"]:
        if options.columns or (options.two_sided and format != "mtx"):
            flag = "--columns" if options.columns else "--two-sided"
            raise source.error(f"{flag} does not apply to the format {format} (see --format)")
    elif not (options.is_edge_list or has_notes(source)) and (edges := find_dense(source, options)):
        if options.two_sided:
            raise source.error("--two-sided does not apply to an adjacency matrix (see --format)")
        return edges
    return _reader(format)(source, options)


def _reader(format: str) -> Callable[..., Any]:
    module = import_module(f"krho.graph.formats.{FORMATS[format]}")
    return getattr(module, f"read_{FORMATS[format].rpartition('.')[2]}")


def _without_rows(source: TextFile, count: int) -> TextFile:
    """Drop the first lines. Messages still count them."""
    start = 0
    for end in itertools.islice(re.finditer(rb"\r\n?|\n|\Z", source.data), min(count, 2**62)):
        start = end.end()
    return replace(source, data=source.data[start:], skipped_lines=count) if count else source

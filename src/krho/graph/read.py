"""Reading a graph from a file. docs/formats.md has the rules."""

import itertools
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from krho.errors import InputError, one_of, whole_number
from krho.graph import components
from krho.graph.convert import object_edges
from krho.graph.edges import Edges, assemble
from krho.graph.formats.detect import detect_format, refuse_foreign_binary
from krho.graph.formats.table import BY_NAME, GRAPH_ENDINGS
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
    options = ReadOptions(
        weighted=bool(weighted) or weight is not None,
        weight=parse_weight(weight),
        directed=bool(directed),
        format=format if format is None else one_of("format", format, BY_NAME),
        columns=parse_columns(columns),
        header=header if header is None else bool(header),
        delimiter=parse_delimiter(delimiter) or {"csv": ",", "tsv": "\t"}.get(format or ""),
        decimal=parse_decimal(decimal),
        comments=parse_comments(comments),
        two_sided=two_sided,
        skip_rows=whole_number("--skip-rows", skip_rows, 0),
        encoding=encoding,
        member=member,
        max_bytes=max_bytes,
    )
    if isinstance(path, str | os.PathLike):
        edges, name = file_edges(path, options)
    else:
        _refuse_text_options("an object", options)
        edges, name = object_edges(path, options)
    graph = assemble(edges, options.directed, name)
    return components.largest_component(graph) if largest_component else graph


def file_edges(path: str | os.PathLike[str], options: ReadOptions) -> tuple[Edges, str]:
    """The edges of a file, before the graph is built, and its name in messages."""
    file, sheet = load_file(path, options.member, options.max_bytes, GRAPH_ENDINGS)
    binary, options = binary_format(file.data), replace(options, member=sheet)
    if options.format == binary:
        options = replace(options, format=None)
    elif options.format and BY_NAME[options.format].known_by == "bytes":
        raise file.error(f"the file is not in the format {options.format}, or is damaged")
    if binary == "excel":
        options = replace(options, delimiter=",")
    elif binary:
        _refuse_text_options(file.name, options)
    else:
        refuse_foreign_binary(file)
    found = BY_NAME[binary].read(file, options) if binary else decode(file, options.encoding)
    while isinstance(found, TextFile):
        file = _without_rows(found, options.skip_rows)
        format = BY_NAME[options.format or detect_format(file, options)]
        is_table = format.name in ("edgelist", "csv", "tsv", "wel", "konect", "snap")
        if not is_table and (options.columns or (options.two_sided and format.name != "mtx")):
            flag = "--columns" if options.columns else "--two-sided"
            raise file.error(f"{flag} does not apply to the format {format.name} (see --format)")
        found = format.read(file, options)
    return found, file.name


def _refuse_text_options(name: str, options: ReadOptions) -> None:
    given = options.delimiter, options.decimal, options.comments, options.header, options.encoding
    if options.two_sided or options.skip_rows or options.member or set(given) != {None}:
        raise InputError(f"{name} is not text, so the options for ambiguous files do not apply")
    if options.format not in (None, "edgelist", "edgeindex", "matrix"):
        raise InputError(f"{name} is not text, so its format is edgelist, edgeindex or matrix")


def _without_rows(source: TextFile, count: int) -> TextFile:
    """Drop the first lines. Messages still count them."""
    start = 0
    for end in itertools.islice(re.finditer(rb"\r\n?|\n|\Z", source.data), min(count, 2**62)):
        start = end.end()
    return replace(source, data=source.data[start:], skipped_lines=count) if count else source

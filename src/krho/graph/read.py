"""Reading a graph from a file. docs/formats.md has the rules."""

import itertools
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module

from krho.errors import one_of, whole_number
from krho.graph import components
from krho.graph.edges import Edges, assemble
from krho.graph.formats.dimacs import find_problem_line
from krho.graph.formats.matrix_market import BANNER
from krho.graph.formats.names import FORMAT_OF_ENDING, FORMATS, plain_ending
from krho.graph.formats.options import (
    ReadOptions,
    parse_columns,
    parse_comments,
    parse_decimal,
    parse_delimiter,
)
from krho.graph.graph import Graph
from krho.graph.text.source import TextFile, load_source
from krho.graph.text.unpack import MAX_UNPACKED_BYTES

# The module krho.graph.formats.NAME has the function read_NAME. Other formats are edge lists.
_READERS = {"mtx": "matrix_market", "dimacs": "dimacs", "metis": "metis", "graphml": "graphml"}
_XML = re.compile(rb"\s*<(\?xml|graphml|!--|!DOCTYPE graphml)")
_FOREIGN = {
    "an HTML page": rb"(?i)\s*<(!doctype html|html|head|body)\b",
    "Pajek": rb"(?im)^\*(vertices\s+\d|network\s)",
    "GML": rb"(?m)^graph\s*\[",
    "DOT": rb"(?m)^(strict\s+)?(di)?graph\b[^\n{]*\{(\s*$|[^}]*-[->])",
    "JSON": rb'\s*(\{\s*"\w+"\s*:|\[\s*[\[{])',
}


def read_graph(
    path: str | os.PathLike[str],
    *,
    weighted: bool = False,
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
    path : str or path
        The file, or `-` for standard input.
    weighted : bool, default False
        Use the file's weights. Otherwise every edge counts 1.
    directed : bool, default False
        Read edges as arcs. An edge that the file calls undirected becomes two arcs.
    largest_component : bool, default False
        Keep only the component with the most nodes.
    format : str, optional
        Such as `edgelist`, `mtx` or `graphml`. By default the content and the ending decide.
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
        The file to read from an archive that holds several graphs.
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
        weighted=bool(weighted),
        columns=parse_columns(columns),
        header=header if header is None else bool(header),
        delimiter=parse_delimiter(delimiter),
        decimal=parse_decimal(decimal),
        comments=parse_comments(comments),
        two_sided=two_sided,
    )
    skip_rows = whole_number("--skip-rows", skip_rows, 0)
    source = load_source(path, encoding=encoding, member=member, max_bytes=max_bytes)
    edges, name = read_edges(_without_rows(source, skip_rows), format, options), source.name
    del source  # The text is as large as the graph that is built next.
    graph = assemble(edges, bool(directed), name)
    return components.largest_component(graph) if largest_component else graph


def read_edges(source: TextFile, format: str | None, options: ReadOptions) -> Edges:
    """Parse the text, up to the point where the graph is built."""
    if format in ("csv", "tsv") and options.delimiter is None:
        options = replace(options, delimiter="," if format == "csv" else "\t")
    format = format or _detect_format(source)
    reader = _READERS.get(format, "edge_list")
    if reader != "edge_list" and (options.columns or (options.two_sided and format != "mtx")):
        flag = "--columns" if options.columns else "--two-sided"
        raise source.error(f"{flag} does not apply to the format {format} (see --format)")
    return getattr(import_module(f"krho.graph.formats.{reader}"), f"read_{reader}")(source, options)


def _without_rows(source: TextFile, count: int) -> TextFile:
    """Drop the first lines. Messages still count them."""
    start = 0
    for end in itertools.islice(re.finditer(rb"\r\n?|\n|\Z", source.data), min(count, 2**62)):
        start = end.end()
    return replace(source, data=source.data[start:], skipped_lines=count) if count else source


def _detect_format(source: TextFile) -> str:
    """By content where it is marked, else by the ending."""
    if BANNER.match(source.data):
        return "mtx"
    if find_problem_line(source)[1]:
        return "dimacs"
    if _XML.match(source.data):
        return "graphml"
    for name, pattern in _FOREIGN.items():
        find = re.search if name in ("Pajek", "GML", "DOT") else re.match
        if found := find(pattern, source.data[:500]):
            raise source.error(
                f"this looks like {name}, which krho does not read; "
                "if it is an edge list, pass --format edgelist",
                found.end(),
            )
    return FORMAT_OF_ENDING.get(plain_ending(source.file_name), "edgelist")

"""A first row that counts the nodes and edges, as `n m` or as Matrix Market's `n n m`."""

import re

from krho.graph.formats.edge_lists.guessing.id_rows import is_metis
from krho.graph.origin import excerpt
from krho.graph.text.fields import FieldTable, split_rows
from krho.graph.text.numbers import OTHER, scan_numbers
from krho.graph.weights import on_grid

_FEW_ROWS = 10


def declared_nodes(sample: FieldTable, rows: list[list[str]], at: int) -> int | None:
    """The node count, if row `at`, the first of the `rows` of `sample`, is a size line."""
    first, body = rows[0], rows[1:]
    if not body or not re.fullmatch(r"[1-9][0-9]{0,11}( [0-9]{1,12}){1,2}", " ".join(first)):
        return None
    numbers, widths = list(map(int, first)), {len(row) for row in body}
    ids = [int(text) for row in body for text in row[:2] if text.isdecimal() and len(text) < 20]
    if len(widths) > 1 or min(widths) < 2 or max(ids, default=0) > max(numbers[:2]):
        return None
    if is_metis(rows) or not (extent := _extent(sample, at)):
        return None
    count, lowest, highest = extent
    source, position, shown = sample.source, sample.position(at), excerpt(" ".join(first))
    is_square = len(numbers) == 3 and numbers[0] == numbers[1]
    nodes, edges = numbers[0], numbers[2 if is_square else 1]
    stands_out, fits = len(first) not in widths, lowest >= 0 and highest - (lowest > 0) < nodes
    is_miscounted = is_square or (len(first) == 2 and count != nodes)
    if fits and stands_out and (count in (edges, 2 * edges) or is_miscounted):
        if count not in (edges, 2 * edges):
            source.warn(f"{edges:,} edges are announced, but {count:,} follow", position)
        source.inform(f"{shown} is taken as the size of the graph (see --no-header)", position)
        return nodes
    # As an edge, the row would be a loop, lead to a node of its own, or be a coincidence.
    is_no_edge = is_square or (len(first) == 2 and (edges >= nodes or count >= _FEW_ROWS))
    if fits and is_no_edge and count == edges > 1 and nodes <= 2 * count + _FEW_ROWS:
        report = source.inform if numbers[0] == numbers[1] else source.warn
        report(f"{shown} is taken as the size; if it is an edge, pass --no-header", position)
        return nodes
    if count in numbers and stands_out:
        raise source.error(
            f"{shown} could be a size line or an edge: pass --header to skip it, --no-header to "
            "keep it, or --format mtx or metis if that is the format",
            position,
        )
    is_count = count in (edges, 2 * edges) and highest <= nodes
    if count > 1 and (is_count or (count in (numbers[0], numbers[-1]) and count >= _FEW_ROWS)):
        message = f"{shown} is read as an edge; if it counts nodes and edges, pass --header"
        source.warn(message, position)
    return None


def _extent(sample: FieldTable, at: int) -> tuple[int, int, int] | None:
    """The number of rows below row `at`, and their lowest and highest id, if all are whole."""
    table = split_rows(sample.source, sample.dialect, [0, 1], sample.line_start(at))
    table = table.take(slice(1, None))
    bounds: list[int] = []
    for column in (0, 1):
        values, kinds = scan_numbers(table, column)
        ids, exact = on_grid(values, 0)
        if (kinds == OTHER).any() or not exact.all():
            return None
        bounds += int(ids.min()), int(ids.max())
    return len(table), min(bounds), max(bounds)

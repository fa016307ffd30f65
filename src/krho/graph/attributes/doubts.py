"""Tables whose rows are edges without a fault, and yet may stand for another graph."""

import re

import numpy as np

from krho.graph.attributes.columns import Header, named_ends
from krho.graph.attributes.directions import MISSING, Cells
from krho.graph.edges import Edges, arc_keys
from krho.graph.options import ReadOptions
from krho.graph.origin import Origin, excerpt
from krho.graph.text.numbers import parse_number
from krho.runtime.arrays import Array

_LIST_GAP = re.compile(r"""[\s,;|'"]+""")
_SAMPLE_ROWS = 1000


def check_table(
    origin: Origin,
    edges: Edges,
    header: Header,
    cells: Cells,
    ends: list[int],
    options: ReadOptions,
) -> None:
    """Report what is doubtful about `edges`, which are one a row."""
    if edges.labels.dtype == object:
        _check_labels(origin, edges, [header.names[at] for at in ends if at < len(header.names)])
    elif len(edges.tails) > 4 and all(_ends_in_sum(edges, x) for x in (edges.tails, edges.heads)):
        origin.warn("the last row is read as an edge, but sums the others: delete it if it is none")
    further = list(range(len(header.examples)))[max(ends) + 1 :]
    is_settled = options.is_edge_list or named_ends(header.names)
    if len(header.examples) > 2 and len(edges.tails) > 2 and not is_settled:
        _check_incidence(origin, edges, cells, further[:1])
    if further and len(edges.tails) == len(edges.labels) ** 2:
        _check_all_pairs(origin, edges, cells.texts(further[0]))


def _check_labels(origin: Origin, edges: Edges, names: list[str]) -> None:
    special = MISSING.union(names).intersection(labels := edges.labels.tolist())
    if missing := special & MISSING:
        origin.warn(f"{min(missing)!r} is read as a node; if it stands for none, delete its rows")
    if len(names) == 2 and special.issuperset(names):
        tail, head = map(labels.index, names)
        if ((edges.tails == tail) & (edges.heads == head)).any():
            shown = excerpt(" ".join(names))
            origin.warn(f"a later row {shown} is read as an edge; if it is a header, delete it")
    targets = [label for label in edges.labels[edges.heads[:_SAMPLE_ROWS]] if type(label) is str]
    lists = [text for text in dict.fromkeys(targets) if _LIST_GAP.search(text) or text[:1] == "["]
    known = set(map(str, labels)) if lists else set()
    for text in lists:
        pieces = set(_LIST_GAP.split(text.strip("[]{}")))
        if len(pieces & known) > (text[0] != "[") and edges.labels[edges.tails[0]] not in lists:
            origin.warn(f"{excerpt(text)} is read as one node; if it is a list, give each a row")
            return


def _ends_in_sum(edges: Edges, nodes: Array) -> bool:
    """Whether the last label of a column is a spreadsheet's total."""
    last = edges.labels[nodes[-1]]
    # Labels ascend, and only the other end's total can be higher.
    return nodes[-1] >= len(edges.labels) - 2 and 0 < last == edges.labels[nodes[:-1]].sum()


def _check_incidence(origin: Origin, edges: Edges, cells: Cells, columns: list[int]) -> None:
    if len(edges.labels) > 3 or not set(edges.labels.tolist()) <= {-1, 0, 1}:
        return
    has_repeats = len(np.unique(arc_keys(edges)[0])) < len(edges.tails)
    is_simple = not (has_repeats or (edges.tails == edges.heads).any())
    values = {parse_number(text) for column in columns for text in set(cells.texts(column))}
    if not is_simple and values <= {-1, 0, 1}:
        raise origin.error(
            "the entries are all 0, 1 or -1, as in an incidence matrix, which krho does not read: "
            "give one edge a row; if these are edges, pass --format edgelist"
        )


def _check_all_pairs(origin: Origin, edges: Edges, values: list[str]) -> None:
    """R's `melt` and pandas' `stack` give a row to each cell of a matrix, zero or not."""
    texts = set(np.array(values, object)[edges.tails != edges.heads])
    if any(parse_number(text) == 0 or text.lower() in ("", "false", "na") for text in texts):
        origin.warn(
            "every pair of nodes has a row, and each row is an edge even if its value is 0 or "
            "missing; delete the rows that stand for no edge"
        )

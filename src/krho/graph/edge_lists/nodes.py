"""From the two label columns of an edge list to numbered nodes."""

import re
from dataclasses import replace
from decimal import Decimal

import numpy as np

from krho.graph.edge_lists.notes import NodeNotes
from krho.graph.edges import Edges
from krho.graph.labels import NUMBER, label_array, label_texts, order_labels, unescape_formula
from krho.graph.origin import excerpt
from krho.graph.text.distinct import distinct_fields, distinct_integers
from krho.graph.text.fields import SPAN_BITS, SPAN_MASK, FieldTable
from krho.graph.text.numbers import INTEGER, scan_numbers
from krho.runtime.arrays import Array

# 7, 7.0 and 7e+00, but not 7e0, which could be a hash.
_WHOLE = re.compile(r"-?(0|[1-9][0-9]{0,999})(\.[0-9]{0,99}|(?![eE][0-9]))([eE][+-]?0?[0-9]{1,2})?")
_SHORTENED = re.compile(r"[0-9]\.[0-9]{3,5}E\+[1-9][0-9]")
_ROUNDED = re.compile(r"[1-9]\.([0-9]{3,})[eE]\+([0-9]+)")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")


def number_nodes(table: FieldTable, notes: NodeNotes | None) -> Edges:
    """Labels are integers if all of them are whole numbers, and otherwise text as it is spelled."""
    if notes and notes.labels is not None and notes.labels.dtype == object:
        return _declared(_read_texts(table, notes, as_numbers=False), notes.labels)
    edges = _read_integers(table) or _read_texts(table, notes, as_numbers=True)
    return _declared(edges, notes.labels) if notes and notes.labels is not None else edges


def _read_integers(table: FieldTable) -> Edges | None:
    """The fast path, for ids that are spelled as integers and fit 64 bits."""
    if len(table) and not NUMBER.fullmatch(table.text(table.spans[0, 0])):
        return None
    columns = [scan_numbers(table, column) for column in (0, 1)]
    if any(kinds.max(initial=INTEGER) > INTEGER for _, kinds in columns):
        return None
    return Edges(*distinct_integers(*(values.mantissas for values, _ in columns)))


def _read_texts(table: FieldTable, notes: NodeNotes | None, as_numbers: bool) -> Edges:
    spans, codes = distinct_fields(table)
    texts = table.texts(spans)
    if not notes:
        _check_texts(table, spans, texts)
    if notes and notes.escaped:
        texts = [unescape_formula(text) for text in texts]
    whole = as_numbers and all(_WHOLE.fullmatch(text) and text != "-0" for text in texts)
    if whole and all((number := Decimal(text)) == number.to_integral_value() for text in texts):
        labels, nodes = order_labels([int(Decimal(text)) for text in texts])
    else:
        # Distinct fields can give one text only if some lost their quotes or blanks.
        labels, nodes = order_labels(texts, sum(map(len, texts)) == (spans & SPAN_MASK).sum())
    return Edges(labels, nodes[codes[:, 0]], nodes[codes[:, 1]])


def _check_texts(table: FieldTable, spans: Array, texts: list[str]) -> None:
    joined = " ".join(texts)
    if all(texts) and joined.isprintable() and "+" not in joined:
        return
    are_numbers = all(map(NUMBER.fullmatch, texts))
    for span, text in zip(spans.tolist(), texts, strict=True):
        if not text:
            raise table.source.error("a node is missing", span >> SPAN_BITS)
        if _CONTROL.search(text):
            problem = "has a control character: the file is damaged, or is not text"
        elif are_numbers and _is_rounded(text):
            problem = "has lost digits, as in a spreadsheet: export the ids as integers or text"
        else:
            continue
        raise table.source.error(f"the label {excerpt(text)} {problem}", span >> SPAN_BITS)


def _is_rounded(text: str) -> bool:
    """MATLAB's dlmwrite and C's %g round 123456 to 1.2346e+05. R's shorter 1e+05 is exact."""
    found = _ROUNDED.fullmatch(text)
    is_longer = found and max(4, len(found[1])) < int(found[2]) < len(text)
    return bool(is_longer or _SHORTENED.fullmatch(text))


def _declared(edges: Edges, labels: Array) -> Edges:
    """Renumber by the file's own list of nodes. Nodes that were added to the file come last."""
    if np.array_equal(edges.labels, labels):
        return edges
    node_of = {text: node for node, text in enumerate(label_texts(labels))}
    added = [label for label in edges.labels.tolist() if str(label) not in node_of]
    node_of.update((str(label), node) for node, label in enumerate(added, len(labels)))
    nodes = np.array([node_of[str(label)] for label in edges.labels.tolist()], np.int32)
    return Edges(label_array([*labels.tolist(), *added]), nodes[edges.tails], nodes[edges.heads])


def with_node_count(table: FieldTable, edges: Edges, count: int, position: int) -> Edges:
    """The nodes 0 … n−1 of a file that starts with n, or 1 … n if it uses n."""
    table.source.check_node_count(count, position)
    ids = edges.labels
    first = int(len(ids) > 0 and ids.dtype != object and ids[-1] == count)
    if len(ids) and (ids.dtype == object or ids[0] < first or ids[-1] >= first + count):
        raise table.source.error(
            f"the first line declares {count} nodes, but the ids fit neither 0 to {count - 1} nor "
            f"1 to {count}; if it is a title, pass --skip-rows",
            position,
        )
    labels = np.arange(first, first + count, dtype=np.int64)
    return Edges(labels, ids[edges.tails] - first, ids[edges.heads] - first)


def separate_sides(table: FieldTable, edges: Edges) -> Edges:
    """Make the targets a node set of their own, numbered after the sources."""
    left, tails = np.unique(edges.tails, return_inverse=True)
    right, heads = np.unique(edges.heads, return_inverse=True)
    sources, targets = edges.labels[left].tolist(), edges.labels[right].tolist()
    if np.isin(right, left).any():
        if all(type(label) is int for label in sources + targets):
            shift = max(sources) + 1 - min(*targets, 1)
            targets, rule = [target + shift for target in targets], f"j + {shift}"
        else:
            targets, rule = [f"{target} (target)" for target in targets], "'j (target)'"
        table.source.inform(f"the graph is two-sided, so target j is node {rule}")
    labels, nodes = order_labels(sources + targets)
    return replace(edges, labels=labels, tails=nodes[tails], heads=nodes[heads + len(left)])

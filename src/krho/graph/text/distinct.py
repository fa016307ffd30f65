"""Numbering the distinct values of a column, with no Python object per row."""

import numpy as np

from krho.graph.text.fields import SPAN_BITS, SPAN_MASK, FieldTable, byte_view
from krho.runtime.arrays import Array, Ints, Nodes
from krho.runtime.kernels import kernel

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def distinct_integers(tails: Ints, heads: Ints) -> tuple[Ints, Array, Array]:
    """The distinct values in ascending order, and both columns as indices into them."""
    if len(tails) and min(tails.min(), heads.min()) >= 0:
        highest = int(max(tails.max(), heads.max()))
        if highest < 8 * len(tails):  # Dense ids need a table, not a sort.
            used = np.zeros(highest + 1, np.bool_)
            used[tails] = used[heads] = True
            index = np.cumsum(used, dtype=np.int32) - 1
            return np.flatnonzero(used), index[tails], index[heads]
    values, inverse = np.unique(np.concatenate((tails, heads)), return_inverse=True)
    return values, inverse[: len(tails)], inverse[len(tails) :]


def distinct_fields(table: FieldTable) -> tuple[Ints, Nodes]:
    """A span for each distinct field of the first two columns, in order of first appearance.

    Also returns each row's two indices into them.
    """
    spans = table.spans[:2].T.ravel()
    codes, firsts = np.empty(len(spans), np.int32), np.empty(len(spans), np.int64)
    count = _number_fields(byte_view(table.source), spans, codes, firsts)
    return firsts[:count], codes.reshape(-1, 2)


@kernel
def _number_fields(data: Array, spans: Ints, codes: Nodes, firsts: Ints) -> int:
    """Open addressing. A slot holds 31 bits of a field's hash above its code, or −1."""
    slots, count = np.full(1024, -1, np.int64), 0
    for index in range(len(spans)):
        start, length = spans[index] >> SPAN_BITS, spans[index] & SPAN_MASK
        mixed = np.uint64(length)  # Unsigned, as signed overflow is undefined in a kernel.
        for at in range(start, start + length):
            mixed = (mixed ^ np.uint64(data[np.uint64(at)])) * _MULTIPLIER
        digest = np.int64((mixed ^ mixed >> np.uint64(29)) * _MULTIPLIER >> np.uint64(33))
        slot = digest & len(slots) - 1
        while slots[slot] >= 0:
            if slots[slot] >> 32 == digest:
                other = firsts[slots[slot] & 0xFFFFFFFF]
                same, other_start = 0, other >> SPAN_BITS
                if other & SPAN_MASK == length:
                    while same < length and data[start + same] == data[other_start + same]:
                        same += 1
                    if same == length:
                        break
            slot = slot + 1 & len(slots) - 1
        if slots[slot] < 0:
            slots[slot], firsts[count] = digest << 32 | count, spans[index]
            count += 1
        codes[index] = slots[slot] & 0xFFFFFFFF
        if 2 * count > len(slots):
            old, slots = slots, np.full(4 * len(slots), -1, np.int64)
            for entry in old:
                if entry >= 0:
                    slot = entry >> 32 & len(slots) - 1
                    while slots[slot] >= 0:
                        slot = slot + 1 & len(slots) - 1
                    slots[slot] = entry
    return count

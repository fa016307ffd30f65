"""Numbering the distinct values of a column, with no Python object per row."""

import numpy as np

from krho.graph.text.fields import SPAN_BITS, SPAN_MASK, FieldTable, byte_view
from krho.runtime.arrays import Array, Ints, Nodes
from krho.runtime.kernels import inlined, kernel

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
    """Open addressing. Row s of `slots` is a field's key and code, or zeros.

    The key of up to seven bytes is those bytes below a 1, so it needs no comparison of texts, which
    would miss the cache twice more. That of a longer field is a negative hash. `firsts` holds the
    keys that are still to be looked up: apart from the hashing, the look-ups overlap in memory.
    """
    for index in range(len(spans)):
        start, length = spans[index] >> SPAN_BITS, spans[index] & SPAN_MASK
        factor = _MULTIPLIER if length > 7 else np.uint64(256)
        mixed = np.uint64(1)  # Unsigned, as signed overflow is undefined in a kernel.
        for at in range(start, start + length):
            mixed = mixed * factor + np.uint64(data[np.uint64(at)])
        firsts[index] = np.int64(mixed | np.uint64(length > 7) << np.uint64(63))
    bits, count = 10, 0
    slots = np.zeros((1 << bits, 2), np.int64)
    for index in range(len(spans)):
        key = firsts[index]
        slot = _home(key, bits)
        while slots[slot, 0]:
            if slots[slot, 0] == key:
                if key > 0:
                    break
                span, other, same = spans[index], firsts[slots[slot, 1]], 0
                start, other_start, length = span >> SPAN_BITS, other >> SPAN_BITS, span & SPAN_MASK
                if other & SPAN_MASK == length:
                    while same < length and data[start + same] == data[other_start + same]:
                        same += 1
                    if same == length:
                        break
            slot = slot + 1 & len(slots) - 1
        if not slots[slot, 0]:
            slots[slot, 0], slots[slot, 1], firsts[count] = key, count, spans[index]
            count += 1
        codes[index] = slots[slot, 1]
        if 2 * count > len(slots):
            bits += 1
            old, slots = slots, np.zeros((1 << bits, 2), np.int64)
            for entry in range(len(old)):
                if old[entry, 0]:
                    slot = _home(old[entry, 0], bits)
                    while slots[slot, 0]:
                        slot = slot + 1 & len(slots) - 1
                    slots[slot, 0], slots[slot, 1] = old[entry, 0], old[entry, 1]
    return count


@inlined
def _home(key: int, bits: int) -> int:
    mixed = np.uint64(key) * _MULTIPLIER
    return int(np.int64((mixed ^ mixed >> np.uint64(29)) * _MULTIPLIER >> np.uint64(64 - bits)))

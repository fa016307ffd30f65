"""A set of shortcuts, as arrays."""

from typing import NamedTuple

import numpy as np

from krho.runtime.arrays import Ints, Nodes

SHORTCUT_BYTES = 16


class Shortcuts(NamedTuple):
    """Node indices and integer weights on the graph's scale. A two-way shortcut is listed once."""

    sources: Nodes
    targets: Nodes
    weights: Ints


def no_shortcuts() -> Shortcuts:
    """The empty set."""
    return Shortcuts(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.int64))

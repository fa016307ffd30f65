"""Remembers where each row came from, so that a certificate can be written for any of them."""

from typing import NamedTuple

import numpy as np

from krho.bounds.certificate import DENOMINATOR, Certificate, Labellings, join_labellings
from krho.runtime.arrays import Flags, Floats, Ints
from krho.runtime.ragged import members_of, offsets_of

_NONE = np.empty(0, np.int64)


class Derivations(NamedTuple):
    """Rows are named by number as they come. A jump row has rank 0 and no parent. A cut has no
    labelling, and a rank one above its parents'. Each change gives a new object."""

    ranks: Ints = _NONE
    cut_sizes: Ints = _NONE
    parents: Ints = _NONE
    labellings: tuple[Labellings, ...] = ()

    @property
    def members(self) -> int:
        """How many labelled nodes and parents are stored."""
        return sum(len(part.nodes) for part in self.labellings) + len(self.parents)

    def with_jump_rows(self, labellings: Labellings) -> "Derivations":
        """These rows follow the known ones."""
        zeros = np.zeros(len(labellings.counts), np.int64)
        return self._followed_by(Derivations(zeros, zeros, _NONE, (labellings,)))

    def with_cuts(self, sizes: Ints, parents: Ints) -> "Derivations":
        """These cuts follow the known rows."""
        none = join_labellings([])._replace(counts=np.zeros(len(sizes), np.int32))
        ranks = np.maximum.reduceat(self.ranks[parents], offsets_of(sizes)[:-1]) + 1
        return self._followed_by(Derivations(ranks, sizes, parents, (none,)))

    def only(self, rows: Ints) -> tuple["Derivations", Ints]:
        """Just `rows` and their ancestors, in the order of rank, and each old row's new name."""
        kept = np.flatnonzero(self._with_ancestors(rows))
        kept = kept[np.argsort(self.ranks[kept], kind="stable")]
        names = np.full(len(self.ranks), -1)
        names[kept] = np.arange(len(kept))
        counts, sizes, nodes, labels = join_labellings(self.labellings)
        own = members_of(offsets_of(counts), kept)
        members = members_of(offsets_of(sizes), own)
        labellings = Labellings(counts[kept], sizes[own], nodes[members], labels[members])
        parents = names[self.parents[members_of(offsets_of(self.cut_sizes), kept)]]
        return Derivations(self.ranks[kept], self.cut_sizes[kept], parents, (labellings,)), names

    def certificate(self, rows: Ints, multipliers: Floats) -> Certificate:
        """A certificate that claims nothing yet."""
        (ranks, cut_sizes, parents, (labellings,)), names = self.only(rows)
        numerators = np.zeros(len(ranks), np.int64)
        numerators[names[rows]] = np.rint(multipliers * DENOMINATOR)
        jump_rows = int((ranks == 0).sum())
        labellings = labellings._replace(counts=labellings.counts[:jump_rows])
        return Certificate(0, labellings, cut_sizes[jump_rows:], parents, numerators)

    def _followed_by(self, other: "Derivations") -> "Derivations":
        ranks, cut_sizes, parents = map(np.concatenate, zip(self[:3], other[:3], strict=True))
        return Derivations(ranks, cut_sizes, parents, self.labellings + other.labellings)

    def _with_ancestors(self, rows: Ints) -> Flags:
        needed, offsets = np.zeros(len(self.ranks), bool), offsets_of(self.cut_sizes)
        while len(rows):
            needed[rows] = True
            parents = self.parents[members_of(offsets, rows)]
            rows = np.unique(parents[~needed[parents]])
        return needed

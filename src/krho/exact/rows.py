"""Covering rows: whole, non-negative coefficients, and a right-hand side to reach."""

import functools
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from krho.arrays import Array, Floats, Ints
from krho.exact.clauses import Clauses
from krho.exact.splits import expand


class Rows(NamedTuple):
    """matrix · x ≥ needs. Every row holds for every solution of the clauses."""

    matrix: csr_array
    needs: Floats

    def slack(self, point: Floats) -> Floats:
        """By how much `point` exceeds each row; negative where it violates one."""
        return self.matrix @ point - self.needs

    def take(self, rows: Ints) -> "Rows":
        """The given rows, in that order."""
        return Rows(self.matrix[rows], self.needs[rows])

    def fingerprints(self) -> Floats:
        """A number that equal rows share. A chance match only loses a row, which is safe."""
        return self.slack(_random_point(self.matrix.shape[1]))

    def arrays(self) -> tuple[Ints, Ints, Ints]:
        """Offsets, columns and coefficients, for a kernel."""
        return sparse_arrays(self.matrix, np.int64, np.int64)


def make_rows(offsets: Array, columns: Array, values: Array, needs: Array, width: int) -> Rows:
    """Rows from their compressed form."""
    entries = values.astype(float), columns.astype(np.int32), offsets.astype(np.int32)
    return Rows(csr_array(entries, shape=(len(needs), width)), needs.astype(float))


def join(*parts: Rows) -> Rows:
    """All rows of `parts`, in order."""
    matrices = [part.matrix for part in parts]
    return make_rows(
        np.concatenate([[0], *(np.diff(matrix.indptr) for matrix in matrices)]).cumsum(),
        np.concatenate([matrix.indices for matrix in matrices]),
        np.concatenate([matrix.data for matrix in matrices]),
        np.concatenate([part.needs for part in parts]),
        matrices[0].shape[1],
    )


def demand_rows(clauses: Clauses, point: Floats, below: float, noise: Floats | float = 0) -> Rows:
    """A met demand has a term with both halves set, so any one half of each term gives a row.

    These are the rows of the smaller halves, for the demands where they sum to less than `below`.
    `noise` per term varies the choice between halves that are nearly equal.
    """
    first, second = point[clauses.first], point[clauses.second]
    halves = np.where(first + noise <= second, clauses.first, clauses.second)
    demands = np.flatnonzero(np.add.reduceat(point[halves], clauses.offsets[:-1]) < below)
    columns = halves[expand(clauses.offsets, demands)[1]]
    offsets = np.concatenate(([0], np.cumsum(np.diff(clauses.offsets)[demands])))
    return make_rows(offsets, columns, np.ones(len(columns)), np.ones(len(demands)), len(point))


def sparse_arrays(matrix: csr_array, index: type, value: type) -> tuple[Array, Array, Array]:
    """A matrix in fixed types, so that a kernel is compiled once."""
    return matrix.indptr.astype(index), matrix.indices.astype(index), matrix.data.astype(value)


@functools.lru_cache(maxsize=1)
def _random_point(width: int) -> Floats:
    # Whole numbers, so that the sum does not depend on the order of a row's entries.
    return np.random.default_rng(0).integers(2**40, size=width).astype(float)

"""The fewest variables that meet a family of covering rows, too large to be listed."""

from typing import Protocol

import numpy as np

from krho.bounds.lp.covering_rows import CoveringRows
from krho.runtime.arrays import Flags, Floats, Ints


class Formulation(Protocol):
    """Threads may call its methods side by side, but `search_near` only one at a time."""

    @property
    def variables(self) -> int:
        """The number of variables."""

    @property
    def mirror(self) -> Ints:
        """Pairs of variables whose swap maps solutions to solutions. One may be its own partner."""

    def rows_near(self, point: Floats, within: float, rng: np.random.Generator) -> CoveringRows:
        """Rows that `point` violates, and some that it exceeds by less than `within`."""

    def is_solution(self, chosen: Flags) -> bool:
        """Whether `chosen` meets every row."""

    def search_near(
        self, start: Flags, allowed: Flags, size: int, effort: int, rng: np.random.Generator
    ) -> Flags | None:
        """Look for a solution below `size` among the `allowed` variables, which hold a solution."""

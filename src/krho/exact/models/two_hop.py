"""At k = 2, with no choice among ties, clauses give the most violated row of each demand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from krho.bounds.lp.covering_rows import CoveringRows, join
from krho.exact.models.clause_walk import improve
from krho.exact.models.clauses import Clauses, demand_rows, is_solution, is_symmetric, keep_terms
from krho.runtime.arrays import Flags, Floats, Ints

_VIOLATED = 0.01
# Cuts need rows whose halves cancel, and those are often not the smaller ones.
_NEARLY_EQUAL, _DRAWS = 0.4, 4
_VISITS_PER_TERM = 50


@dataclass(frozen=True)
class TwoHop:
    """A `Formulation`."""

    clauses: Clauses

    @property
    def variables(self) -> int:
        return self.clauses.variables

    def rows_near(self, point: Floats, within: float, rng: np.random.Generator) -> CoveringRows:
        rows = demand_rows(self.clauses, point, 1 - _VIOLATED)
        if not within:
            return rows
        noises = rng.uniform(-_NEARLY_EQUAL, _NEARLY_EQUAL, (_DRAWS, len(self.clauses.first)))
        return join(rows, *(demand_rows(self.clauses, point, 1 + within, one) for one in noises))

    @cached_property
    def mirror(self) -> Ints:
        same = np.arange(self.variables)
        paired = self.variables % 2 == 0 and is_symmetric(self.clauses, same ^ 1)
        return same ^ 1 if paired else same

    def is_solution(self, chosen: Flags) -> bool:
        return is_solution(self.clauses, chosen)

    def search_near(
        self, start: Flags, allowed: Flags, size: int, effort: int, rng: np.random.Generator
    ) -> Flags:
        first, second = self.clauses.first, self.clauses.second
        clauses, variables = keep_terms(self.clauses, allowed[first] & allowed[second])
        chosen, work = np.zeros(self.variables, bool), effort * _VISITS_PER_TERM * len(first)
        chosen[variables] = improve(clauses, start[variables], work, int(rng.integers(2**31)))
        return chosen

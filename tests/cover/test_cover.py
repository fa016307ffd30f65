import pytest
from support import is_valid, random_problem

from krho.cover.cover import cover
from krho.problem.run import Options


@pytest.mark.parametrize("seed", range(200))
def test_is_valid_in_every_mode(seed):
    problem = random_problem(seed)
    assert is_valid(problem, cover(problem, Options(seed=seed)).shortcuts)

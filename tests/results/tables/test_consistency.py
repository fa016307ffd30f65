import pytest
from result_tables import instance, out_of_memory, proven, table_of, timed_out

from krho.errors import InvalidSolutionError
from krho.results.tables.consistency import check_consistency


@pytest.mark.parametrize(
    ("sizes", "expected", "message"),
    [
        (
            {"ilp": proven(5), "exact": proven(6)},
            None,
            "exact proved an optimum of 6, but ilp .* 5",
        ),
        ({"cover": 4, "exact": proven(5)}, None, "optimum of 5, but cover .* size 4"),
        ({"cover": 4, "ilp": timed_out(9, 5)}, None, "ilp proved a lower bound of 5, but cover"),
        ({"ilp": timed_out(4, 1), "exact": proven(5)}, None, "optimum of 5, but ilp"),
        ({"exact": proven(2)}, 1, "optimum of 2, but the theory gives an optimum of 1"),
        ({"exact": timed_out(3, 2)}, 1, "lower bound of 2, but the theory"),
        ({"dp": 1}, 2, "theory gives an optimum of 2, but dp"),
    ],
)
def test_a_contradiction_is_named(sizes, expected, message):
    rows = instance({"dp": 0}, sample=1) + instance(sizes, expected_optimum=expected)
    with pytest.raises(InvalidSolutionError, match=f"gilbert-20-0 .*{message}"):
        check_consistency(table_of(rows))


@pytest.mark.parametrize("other", [{"k": 3}, {"rho_rule": "n/2"}, {"sample": 1}, {"model": "x"}])
def test_only_runs_on_one_instance_can_contradict(other):
    rows = instance({"dp": 5, "exact": proven(5), "ilp": out_of_memory()}, expected_optimum=5)
    check_consistency(table_of(rows + instance({"cover": 1}, **other)))
    with pytest.raises(InvalidSolutionError):
        check_consistency(table_of(rows + instance({"cover": 1})))

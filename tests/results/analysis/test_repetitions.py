import numpy as np
import pytest
from result_tables import campaign, failed, instance, proven, results_of, runs_of, timed_out

from krho.errors import InputError
from krho.results.analysis import summaries
from krho.results.analysis.by_instance import OPTIMUM
from krho.results.analysis.claims.table import claims_table


def repeated(*repetitions, **facts):
    return [
        row
        for number, sizes in enumerate(repetitions)
        for row in instance(sizes, repetition=number, **facts)
    ]


def test_an_instance_has_the_mean_size_and_time_and_the_largest_peak():
    measured = [(2, 1.0, 50), (3, 2.0, 70), (7, 6.0, 60)]
    runs = runs_of(
        repeated(*({"dp": {"shortcuts": s, "seconds": t, "peak_mb": p}} for s, t, p in measured))
    )
    assert runs.rows[["shortcuts", "seconds", "peak_mb"]].to_numpy().tolist() == [[4, 3, 70]]


def test_one_failed_repetition_leaves_the_instance_without_a_size():
    runs = runs_of(repeated({"mine": 2}, {"mine": failed()}, {"mine": 3}))
    assert np.isnan(runs.sizes("mine")).all()
    assert runs.rows["status"].tolist() == ["crashed"]


def test_one_proof_gives_the_optimum_but_no_time_to_solve():
    runs = runs_of(repeated({"exact": proven(5)}, {"exact": timed_out(8, 3)}))
    assert runs.sizes(OPTIMUM).tolist() == [5]
    assert runs.proven_seconds("exact").empty


def test_one_repetition_may_not_stand_twice():
    with pytest.raises(InputError, match="two rows for dp"):
        runs_of(2 * instance({"dp": 1}, repetition=1))


def test_equal_repetitions_narrow_no_interval():
    once = {name: rows for name, rows in campaign(ks=(3,)).items() if name != "left_out"}
    twice = {name: rows + [row | {"repetition": 1} for row in rows] for name, rows in once.items()}
    first, second = results_of(**once), results_of(**twice)
    assert claims_table(first).equals(claims_table(second))
    for table in (summaries.small_by_n, summaries.solved_fractions):
        assert table(first["small"]).equals(table(second["small"]))

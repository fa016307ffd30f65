import csv
from pathlib import Path

import pandas as pd
import pytest
from result_tables import instance, table_of

from krho.errors import InputError
from krho.results.tables.csv_tables import EXPERIMENTS, RUN_COLUMNS, read_table

ROOT = Path(__file__).parents[3]
PUBLISHED = Path(__file__).with_name("published_v1")  # A sample of that version's rows.
STORED = ROOT / "tests" / "campaign" / "store" / "stored_v1"


@pytest.mark.parametrize("folder", [STORED, PUBLISHED], ids=["stored", "published"])
@pytest.mark.parametrize("experiment", EXPERIMENTS)
def test_runs_of_version_1_open_whole_in_the_current_format(folder, experiment):
    path = folder / "tables" / f"{experiment}.csv"
    plain, table = pd.read_csv(path), read_table(path)
    assert set(plain["format_version"]) == {1}
    assert table.dtypes.equals(table_of(instance({"dp": 1})).dtypes)
    assert list(table) == list(RUN_COLUMNS)
    for column in ("graph", "algorithm", "seed", "status"):
        assert table[column].tolist() == plain[column].tolist()
    assert table["shortcuts"].equals(plain["shortcuts"].astype(float))
    assert table["family"].tolist() == plain["model"].tolist()
    assert table["exact"].tolist() == [name in ("ilp", "exact") for name in plain["algorithm"]]
    assert not table["weighted"].any(skipna=False)
    assert set(table["detail"]) == {""}
    assert table["memory_mb"].isna().all()


def version_1(path, *changes):
    with (STORED / "tables" / "small.csv").open(newline="") as stream:
        row = next(csv.DictReader(stream))
    with path.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, row)
        writer.writeheader()
        writer.writerows(row | change for change in changes)
    return read_table(path)


def test_an_unknown_algorithm_was_exact_if_it_had_a_solver(tmp_path):
    table = version_1(
        tmp_path / "small.csv",
        {"algorithm": "mine", "time_limit": 5, "lower_bound": 1},
        {"algorithm": "prover", "solver": "highs"},
        {"algorithm": "prover", "status": "out_of_memory"},
    )
    assert table["exact"].tolist() == [False, True, True]


def test_whether_an_own_model_was_weighted_is_unknown(tmp_path):
    table = version_1(
        tmp_path / "small.csv",
        {},
        {"model": "geometric", "parameters": '{"average_degree": 3}'},
        {"model": "gilbert", "parameters": "{}"},
    )
    assert table["weighted"].tolist() == [False, pd.NA, pd.NA]


def test_an_empty_table_of_version_1_gets_the_new_columns(tmp_path):
    assert list(version_1(tmp_path / "small.csv")) == list(RUN_COLUMNS)


def test_weighted_is_true_false_or_unknown():
    rows = [instance({"dp": 1}, weighted=value)[0] for value in (True, None, False)]
    assert table_of(rows)["weighted"].tolist() == [True, pd.NA, False]
    with pytest.raises(InputError, match="weighted must be True or False"):
        table_of(instance({"dp": 1}, weighted="maybe"))


def test_summaries_and_claims_of_version_1_open_as_they_are():
    paths = sorted(Path(__file__).with_name("summaries_v1").iterdir())
    assert len(paths) == 8
    for path in paths:
        table = read_table(path)
        assert list(table) == list(pd.read_csv(path))
        assert table["format_version"].tolist() == [1, 1]

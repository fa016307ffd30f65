"""No time is divided by, or pooled with, one of another processor."""

import math

import numpy as np
import pytest
from drawn_figures import figure_of, words
from pytest import approx
from result_tables import campaign, failed, instance, results_of, study

from krho.results.analysis import evaluation
from krho.results.analysis.claims.table import claims_table
from krho.results.analysis.view import View
from krho.results.figures.inventory import FIGURES, STUDY_FIGURES
from krho.results.figures.layout.bare import ColumnSheet
from krho.results.figures.layout.sheet import fill
from krho.results.figures.study_tables import study_tables
from krho.results.figures.text_tables import Bold

ENTRIES = {entry.name: entry for entry in (*FIGURES, *STUDY_FIGURES)}
OF_A_STUDY = ("time_profile", "time", "scatter", "anytime", "speedup", "sweep")
OF_THE_PAPER = ("solve_time", "time_against_ratio", "growth")
IS_ON_B = {
    "instances": lambda row: row["sample"] == 1,
    "algorithms": lambda row: row["algorithm"] in ("dp-pc-sa-mh", "ilp", "hub(alpha=0)"),
    "repetitions": lambda row: row.get("repetition", 0) + row["sample"] == 2,
}


def run(seconds, processor):
    return {"shortcuts": 5, "seconds": seconds, "processor": processor}


def on_two(experiments, is_on_b, slower):
    def moved(row):
        if not is_on_b(row):
            return row | {"processor": "A"}
        return row | {"processor": "B", "seconds": row["seconds"] and row["seconds"] * slower}

    return results_of(**{name: [*map(moved, rows)] for name, rows in experiments.items()})


def drawn(name, results):
    """The numbers in each panel that is not B's."""
    fill(sheet := ColumnSheet(), ENTRIES[name], results)
    return [
        np.concatenate([[], *(line.get_xydata().ravel() for line in ax.lines)])
        for title, ax in sheet.titled_panels()
        if not title.endswith("on B")
    ]


@pytest.mark.parametrize("split", IS_ON_B)
def test_the_speed_of_one_processor_shows_in_no_panel_but_its_own(split):
    paper = campaign(3, ["gilbert"], ("dp", "dp-pc-sa-mh"), ks=[3], real_graphs=3)
    paper = {name: paper[name] for name in ("small", "large", "real")}
    for names, rows in ((OF_A_STUDY, {"large": study(3)}), (OF_THE_PAPER, paper)):
        plain, slow = (on_two(rows, IS_ON_B[split], slower) for slower in (1, 0.01))
        for name in names:
            for first, second in zip(drawn(name, plain), drawn(name, slow), strict=True):
                assert first == approx(second, nan_ok=True), name


@pytest.mark.parametrize("name", ["solve_time", "time_against_ratio"])
@pytest.mark.parametrize(("moved", "is_named"), [("dp", False), ("ilp", True)])
def test_a_caption_lists_only_the_processors_of_the_times_that_it_shows(name, moved, is_named):
    rows = campaign(3, ["gilbert"], ("dp",), ks=[], real_graphs=0)["small"]
    rows = [row | {"processor": "B" if row["algorithm"] == moved else "A"} for row in rows]
    assert ("different processors" in words(figure_of(name, small=rows))) == is_named


def test_a_claim_on_time_rests_on_one_processor():
    rows = {"small": campaign(5, ["gilbert"], ("dp",), ks=[], real_graphs=0)["small"]}
    claims = claims_table(on_two(rows, IS_ON_B["instances"], 1)).set_index("id")
    assert claims["samples"][["solved-at-20-ilp", "time-and-ratio-ilp"]].tolist() == [4, 4]
    assert claims["note"]["solved-at-20-ilp"].endswith(", A).")


def test_the_tables_set_a_time_only_against_those_of_its_processor():
    mine = [run(2, "A"), run(20, "B"), run(0.1, "B"), failed() | {"processor": "B"}]
    dp = [run(1, "A"), run(10, "B"), run(1, "A"), run(1, "A")]
    rows = [
        row
        for sample, pair in enumerate(zip(dp, mine, strict=True))
        for row in instance(dict(zip(("dp", "mine"), pair, strict=True)), sample=sample)
    ]
    tables = study_tables(results_of(large=rows).runs, View())
    row = tables["summary"].values.iloc[-1]
    assert row["time_ratio"] == approx(2)
    assert row[["time_wins", "time_ties", "time_losses", "size_losses"]].tolist() == [0, 0, 2, 1]
    times = tables["times_by_instance"]
    assert times.values["processor"].tolist() == [*"AAABBB"]
    assert times.values["mine"].tolist() == approx(
        [2, *[math.nan] * 2, 20, 0.1, math.nan], nan_ok=True
    )
    assert [isinstance(row[-2], Bold) for row in times.text.rows] == [True] * 4 + [False] * 2


def test_repetitions_give_the_mean_time_of_the_processor_that_did_most():
    runs = [run(100, "A") | {"shortcuts": 8}, run(1, "B"), run(3, "B")]
    rows = [instance({"dp": one}, repetition=at)[0] for at, one in enumerate(runs)]
    merged = results_of(large=rows).runs
    assert merged.rows[["seconds", "shortcuts", "processor"]].to_numpy().tolist() == [[2, 6, "B"]]
    assert [part.processor for _, part in evaluation.groups(merged, "time")] == ["B"]

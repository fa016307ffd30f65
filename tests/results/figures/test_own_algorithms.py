"""A user's algorithms join every comparison, and their failures change no other number."""

import numpy as np
import pandas as pd
import pytest
from drawn_figures import assert_legible, bar_tops, figure_of, heights, words
from result_tables import WORKBENCH_MODELS, bound, failed, instance, proven, results_of, workbench

from krho.results.analysis.paper import BASELINE
from krho.results.figures.draw import draw
from krho.results.figures.inventory import FIGURES, SUMMARIES
from krho.results.figures.layout.style import ALGORITHM_STYLES, styles
from krho.results.figures.summary_files import write_summaries

OWN = ("mine", "cover-10", "broken")
OTHERS = ("solve_time", "regimes_other_k", "crossing")
TRENDS = ("sweep",)
COMPARISONS = [entry.name for entry in FIGURES if entry.name not in OTHERS]
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def with_and_without():
    return [results_of(**workbench(WORKBENCH_MODELS[:2], own=own)) for own in (OWN, ())]


def marks_of(figure, marker):
    lines = [line for ax in figure.axes for line in ax.lines if line.get_marker() == marker]
    return sorted(np.nan_to_num(y, nan=-1) for line in lines for y in line.get_xydata().flat)


@pytest.mark.parametrize("name", TRENDS)
def test_a_trend_counts_what_a_failure_takes_from_all_lines(name, with_and_without):
    figure = draw(name, with_and_without[0])
    shown = words(figure)
    assert "broken (no value)" in shown and "Crashed: broken in" in shown
    assert any(f"on {2 * third} of {3 * third} instances" in shown for third in range(1, 5))
    assert_legible(figure)


@pytest.mark.parametrize("name", [name for name in COMPARISONS if name not in TRENDS])
def test_a_figure_says_what_they_lack_and_keeps_the_others_marks(name, with_and_without):
    figure, plain = (draw(name, results) for results in with_and_without)
    shown = words(figure)
    assert "cover-10" in shown and "broken (no solution)" in shown
    assert "mine (lacks" in shown
    assert "Crashed: broken in" in shown
    assert_legible(figure)
    if "regimes" in name or name == "worst_ratio":
        for ax, plain_ax in zip(figure.axes, plain.axes, strict=True):
            assert bar_tops(ax)[:2] == bar_tops(plain_ax)[:2] != []
    elif name == "real_graphs":
        assert bar_tops(figure.axes[0])[:3] == bar_tops(plain.axes[0]) != []
    else:
        assert marks_of(figure, "o") == marks_of(plain, "o") != []


def test_summaries_and_claims_keep_the_others_rows(with_and_without, tmp_path):
    folders = [tmp_path / "with", tmp_path / "without"]
    for results, folder in zip(with_and_without, folders, strict=True):
        (folder / "summaries").mkdir(parents=True)
        write_summaries(results, folder)
    for name in (name for name in SUMMARIES if name.endswith(".csv") and "crossing" not in name):
        table, plain = (pd.read_csv(f / name, dtype=str, na_filter=False) for f in folders)
        if name not in ("claims.csv", "summaries/solved_fractions.csv"):
            assert set(OWN[: 2 if "growth" in name else 3]) <= set(table["algorithm"]), name
            table = table[~table["algorithm"].isin(OWN)]
        assert table.to_dict("records") == plain.to_dict("records") != [], name

    pooled = pd.read_csv(folders[0] / "summaries/large_pooled.csv").groupby("algorithm").first()
    assert pooled.loc[list(OWN), ["instances", "missing"]].to_numpy().tolist() == [
        [2, 1],
        [3, 0],
        [0, 3],
    ]
    outcomes = pd.read_csv(folders[0] / "summaries/outcomes.csv").query("experiment == 'real'")
    counts = outcomes.groupby("algorithm")[["feasible", "crashed", "timed_out", "unreadable"]].sum()
    assert counts.loc[list(OWN)].to_numpy().tolist() == [[2, 1, 0, 0], [3, 0, 0, 0], [0, 1, 1, 1]]


def test_a_value_over_fewer_instances_is_ringed():
    small = instance({"dp": 30, "mine": 24, "exact": proven(12)})
    small += instance({"dp": 90, "mine": failed(), "exact": proven(48)}, sample=1)
    small += instance({"dp": 60, "mine": 60, "exact": proven(60)}, size=30)
    [ax] = figure_of("edge_blowup", small=small).axes
    assert [heights(ax, marker) for marker in "sop"] == [[1.5, 2], [2, 2], [1.4, 2]]
    rings = [each for each in ax.collections if each.get_zorder() == 4]
    assert [ring.get_offsets().tolist() for ring in rings] == [[[20, 1.4]]]


def test_a_mean_over_fewer_real_graphs_says_so():
    real = [
        row
        for i in range(20)
        for row in instance(
            {"dp": 4, "mine": 1 if i < 5 else failed(), BASELINE: 2},
            "local",
            50,
            i,
            weighted=i == 0,
        )
    ]
    shown = words(figure_of("real_graphs", real=real))
    assert "dp, unweighted, all bands: mean σ = 2, graphs: 19" in shown
    assert "mine, unweighted, all bands: mean σ = 0.5, graphs: only 4 of 19" in shown
    assert "mine, weighted, all bands: mean σ = 0.5, graphs: 1" in shown
    assert "19 unweighted, 1 weighted graphs" in shown


@pytest.mark.parametrize(
    ("sizes", "baseline", "bars"),
    [
        ({"greedy": 8, "dp": 4, "mine": 2}, "dp", [[2], [0.5]]),
        ({"cover": 4, "mine": 2}, "cover", [[0.5]]),
        ({"a": failed(), "b": 4, "c": 2}, "b", [[], [0.5]]),
    ],
)
def test_without_the_papers_baseline_another_stands_in(sizes, baseline, bars):
    rows = instance(sizes)
    results = results_of(small=rows, large=rows, real=rows)
    regimes, real, small = (draw(n, results) for n in ("regimes", "real_graphs", "solution_size"))
    assert bar_tops(regimes.axes[0]) == bars
    assert all(f"The baseline is {baseline}." in words(figure) for figure in (regimes, real))
    assert sorted(bar_tops(real.axes[0])) == sorted(bars)
    assert [2] in [list(line.get_ydata()) for line in small.axes[0].lines]
    assert "no optimum: over all instances" in words(small)


def test_thirty_own_algorithms_have_thirty_looks():
    style = styles([f"mine-{index}" for index in range(30)])
    assert len(style) == 30 + len(ALGORITHM_STYLES)
    assert len({(each.colour, each.marker) for each in style.values()}) == len(style)
    assert len({(each.colour, each.hatch) for each in style.values()}) == len(style)


def test_an_instance_that_the_config_excludes_is_no_failure():
    large = instance({"dp": 20, "mine": 15, "bound": bound(10)})
    large += instance({"dp": 90, "bound": bound(10)}, sample=1)
    large += instance({"dp": 30, "bound": bound(10)}, rho_rule="n/2")
    real = instance({"dp": 4, "mine": 2}, "local") + instance({"dp": 4}, "local", sample=1)
    results = results_of(large=large, real=real, small=large)
    for name in COMPARISONS:
        shown = words(draw(name, results))
        assert "no solution" not in shown and "lacks" not in shown, name
    assert "mine: no result" in words(draw("real_graphs", results))

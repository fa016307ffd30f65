"""What the figures show, read back from their artists."""

import numpy as np
import pytest
from drawn_figures import assert_legible, bar_tops, drawn_lines, figure_of, halos, heights, words
from PIL import Image
from pytest import approx
from result_tables import campaign, instance, out_of_memory, proven, results_of, timed_out

from krho.results.analysis.claims.table import claims_table
from krho.results.analysis.paper import MODELS
from krho.results.figures.draw import draw
from krho.results.figures.inventory import FIGURES
from krho.results.figures.layout.images import save_images

BASELINE = "dp-pc-sa-mh"
OWN_MODEL, OWN_HEURISTIC = r"=$\my_{model$ <b>", "_my$^heuristic$"
SMALL = (
    instance({"dp": 30, BASELINE: 20, "cover": 10, "exact": proven(10, 1), "ilp": proven(10, 50)})
    + instance({"dp": 90, BASELINE: 40, "cover": 32, "exact": proven(30, 3)}, sample=1)
    + instance({"dp": 700, BASELINE: 600, "exact": timed_out(500, 100)}, sample=2)
    + instance({"dp": 999, BASELINE: 999, "exact": out_of_memory()}, sample=3)
)
pytestmark = pytest.mark.filterwarnings("error")


def test_solution_size_uses_solved_instances_and_counts_the_others():
    figure = figure_of("solution_size", small=SMALL)
    assert [heights(figure.axes[0], marker) for marker in "oDs"] == [[60], [30], [20]]
    for part in ("{b}$ = 3.00", "{h}$ = 1.50", "under 85% solved", "time limit: exact in 1 of 4"):
        assert part in words(figure)
    assert "out of memory: exact in 1 of 4" in words(figure)


def test_the_other_small_figures_show_their_statistics():
    assert bar_tops(figure_of("worst_ratio", small=SMALL).axes[0]) == [[3], [2]]
    [blowups] = figure_of("edge_blowup", small=SMALL).axes
    assert [heights(blowups, marker) for marker in "so"] == [approx([4 / 3]), [2]]
    assert "cover: 1.050, optimal on 1 of 2" in words(figure_of("cover_optimum", small=SMALL))
    scatter = figure_of("time_against_ratio", small=SMALL)
    assert scatter.axes[1].lines[0].get_xydata().tolist() == [[3, 1], [3, 3]]
    assert "exact, n = 20: 2 of 4 solved" in words(scatter)


def test_no_line_joins_two_limits_and_runs_at_a_limit_are_counted():
    small = []
    for size, limit in ((20, 1800), (25, 1800), (30, 60)):
        small += instance({"dp": size, "exact": proven(9, size, time_limit=limit)}, size=size)
    small += instance({"dp": 99, "exact": timed_out(9, 1)}, size=30, sample=1)
    [times], [sizes] = (figure_of(n, small=small).axes for n in ("solve_time", "solution_size"))
    assert sorted(drawn_lines(times)) == [[20, 20, 25, 25], [30, 30], [30, 60]]
    assert [text.get_text() for text in times.texts] == ["1/2"]
    assert drawn_lines(sizes)[::2] == [[20, 20, 25, 25], [30, 30]]


@pytest.mark.parametrize("name", ["solution_size", "worst_ratio", "solve_time", "edge_blowup"])
def test_a_mark_on_under_ten_graphs_has_a_halo_and_only_50_draws_count(name):
    small = [
        row
        for size, count in ((20, 51), (25, 10), (30, 9))
        for i in range(count)
        for row in instance({"dp": 20, "exact": proven(10)}, size=size, sample=i)
    ]
    figure = figure_of(name, small=small)
    assert {x for x, _ in halos(figure.axes[0])} == {2 if name == "worst_ratio" else 30}
    for part in ("under 10 graphs", "per mark: 9 to 50.", "only the summaries have: 1."):
        assert part in words(figure)


def test_no_error_bar_of_a_time_is_cut_off():
    times = [(0.001, 9), (0.002, 0.5), (100, 0.6)]  # Two standard errors exceed each mean.
    small = [
        row
        for i, (ours, theirs) in enumerate(times)
        for row in instance({"exact": proven(1, ours), "ilp": proven(1, theirs)}, sample=i)
    ]
    [ax] = figure_of("solve_time", small=small).axes
    for bars in ax.containers:
        [[(_, low), (_, high)]] = bars.lines[2][0].get_segments()
        assert ax.get_ylim()[0] < low < high < ax.get_ylim()[1]


def test_a_png_keeps_the_figures_colours(tmp_path):
    figure = figure_of("regimes", **campaign())
    save_images(figure, tmp_path / "saved")
    saved = Image.open(tmp_path / "saved.png")
    figure.savefig(tmp_path / "full.png", dpi=130)
    full = np.asarray(Image.open(tmp_path / "full.png").convert("RGB"), int)
    assert abs(np.asarray(saved.convert("RGB"), int) - full).max() <= 16


def test_bars_are_mean_ratios_on_shared_instances_in_the_order_of_rho():
    runs = [
        ("n-1", 8, 4, 2),
        ("n-1", 20, 40, 10),
        ("n-1", out_of_memory(), 99, 1),
        ("n-1", 0, 0, 0),
    ]
    large = [
        row
        for i, (rule, *sizes) in enumerate([*runs, ("sqrt(n)", 6, 5, 4)])
        for row in instance(
            dict(zip(("greedy", "dp", BASELINE), sizes, strict=True)),
            **{"sample": i, "rho_rule": rule, "k": 7, "one_way": False, "ties": "all"},
        )
    ]
    figure = figure_of("regimes", large=large)
    assert bar_tops(figure.axes[0]) == [[1.5, 3], [1.25, 3]]
    assert "k = 7, ρ = √n, n−1; unweighted graphs; two-way shortcuts, ties “all”" in words(figure)
    assert "0/0: 1." in words(figure) and "memory: greedy in 1 of 5" in words(figure)
    assert "k = 7 only" in words(figure_of("regimes_other_k", large=large))


def test_a_panel_has_the_graphs_that_the_authors_keep_or_says_that_it_has_not():
    graphs = [(2000, 0, 1700, 2), (2000, 1, 1700, 2), (8000, 0, 7000, 5), (8000, 1, 7001, 7)]
    large = [
        row
        for model, count in (("hyperbolic", 4), ("markov", 4), ("gilbert", 3))
        for size, sample, n, dp in graphs[:count]
        for row in instance({"dp": dp, BASELINE: 1}, model, size, sample, n=n, k=3)
    ]
    panels = figure_of("regimes", large=large).axes
    assert [ax.get_title().splitlines()[1:] for ax in panels] == [
        ["graphs: 2 at n = 2000, 2 at n = 8000"],
        ["graphs: 1 at n = 8000"],
        ["graphs: 2 at n = 2000", "not the paper's graphs"],
    ]
    assert [bar_tops(ax) for ax in panels] == [[[4]], [[7]], [[2]]]
    claims = claims_table(results_of(large=large)).set_index("id")["samples"]
    assert [claims[f"beats-dp-{model}"] for model in MODELS] == [4, 1, 2]


def test_a_missing_bar_is_told_from_a_ratio_of_one():
    large = instance({"dp": 4, "dp-star": 4, BASELINE: 4}, rho_rule="n/2")
    large += instance({"dp": 4, BASELINE: 4})
    [label] = figure_of("regimes", large=large).axes[0].texts
    assert label.get_text() == "dp-star: no result" and round(label.get_position()[0]) == 1


def test_the_real_figure_gives_means_and_left_out_counts():
    sizes = [(100, 2, 1), (2500, 8, 2), (9000, 9000, 1), (50, 0, 0), (60, 4, 0)]
    sizes += [(n, 0, 0) for n in range(70, 80)]
    real = [r for n, dp, least in sizes for r in instance({"dp": dp, BASELINE: least}, size=n)]
    left_out = [{"graph": "g", "reason": reason} for reason in ("corrupt", "missing", "missing")]
    figure = figure_of("real_graphs", real=real, left_out=left_out)
    for part in ("≤ 2500 mean σ = 3, graphs: 2", "all bands: mean σ = 3002", "{max}$ = 9000"):
        assert part in words(figure)
    for part in ("3 (corrupt: 1, missing: 2)", "0/0: 11.", f"only {BASELINE} is 0: 1."):
        assert part in words(figure)
    _, largest = figure.axes  # The two bands between have no graph.
    assert 9000 < largest.get_ylim()[1] < 4 * 9000
    assert "missing: 2" in words(figure_of("real_graphs", left_out=left_out))


@pytest.fixture(scope="module")
def own_results():
    heuristics = (
        "greedy",
        "dp",
        "dp-star",
        "dp-pc-mh",
        "dp-sa-mh",
        BASELINE,
        "cover",
        OWN_HEURISTIC,
    )
    rows = campaign(models=("markov", OWN_MODEL), heuristics=heuristics)
    progress = [{"experiment": name, "finished": 1, "planned": 2} for name in rows]
    return results_of(**rows, progress=progress)


@pytest.mark.parametrize("entry", FIGURES, ids=lambda entry: entry.name)
def test_own_names_appear_as_text_and_nothing_overlaps_or_is_cut_off(entry, own_results):
    figure = draw(entry.name, own_results)
    shown = words(figure)
    assert OWN_HEURISTIC in shown or entry.name in ("solve_time", "sweep", "crossing")
    assert OWN_MODEL in shown or "real" in entry.name or entry.name in ("theory", "sweep")
    assert "Partial: " in shown

    assert_legible(figure)


@pytest.mark.parametrize(
    "sizes",
    [
        {"dp": 3},
        {"exact": proven(2)},
        {"dp": 0, BASELINE: 0, "cover": 0, "exact": proven(0)},
        {"dp": 2, BASELINE: 1, "cover": 0},
        {"dp": out_of_memory(), "cover": out_of_memory(), "ilp": out_of_memory()},
    ],
    ids=["no exact", "no heuristic", "zeros", "zero ratio", "no solution"],
)
def test_a_panel_without_marks_says_why(sizes):
    rows = instance(sizes)
    theory = instance(sizes, "lower-bound") + instance(sizes, "vertex-cover")
    results = results_of(small=rows, large=rows, real=rows, theory=theory)
    for entry in FIGURES:
        for ax in draw(entry.name, results).axes:
            has_marks = ax.collections or any(len(line.get_xdata()) for line in ax.lines)
            assert has_marks or ax.texts[0].get_text().endswith("."), entry.name


def test_a_component_smaller_than_its_n_is_declared():
    assert "as few as" not in words(figure_of("solution_size", small=SMALL))
    small = SMALL + instance({"dp": 3, "exact": proven(2)}, "geometric", n=9)
    text = words(figure_of("solution_size", small=small))
    assert "of geometric that were solved have as few as 45%" in text

"""The open questions' tables and figures, on made-up runs whose answers are known."""

import itertools
import math

import pytest
from drawn_figures import assert_legible, figure_of, heights, words
from pytest import approx
from result_tables import bound, failed, instance, results_of

from krho.errors import InvalidSolutionError
from krho.results.analysis.summaries import large_means
from krho.results.figures.plots.crossing import crossing_table
from krho.results.figures.plots.growth import growth_table

pytestmark = pytest.mark.filterwarnings("error")


def at(rho, sizes, sample=0, size=1000, **changes):
    return instance(sizes, size=size, sample=sample, k=3, rho=rho, rho_rule=str(rho), **changes)


def test_the_crossing_is_interpolated_and_its_interval_is_students():
    # On log scales the ratio is a line through 1 at ρ = 200. The graphs are 2^±0.05 off it.
    large = [
        row
        for rho, (sample, off) in itertools.product(
            (50, 100, 400, 800), enumerate((-0.05, 0, 0.05))
        )
        for row in at(rho, {"dp-pc-mh": 10**6, "dp-sa-mh": round(5000 * rho * 2**off)}, sample)
    ]
    (row,) = crossing_table(results_of(large=large).of("large")).to_dict("records")
    factor = 2 ** (4.3027 * 0.05 / math.sqrt(3))
    shares = [row[f"share{end}"] for end in ("", "_low", "_high", "_below", "_above")]
    assert shares == approx([0.2, 0.2 / factor, 0.2 * factor, 0.1, 0.4], rel=1e-4)
    assert "n = 1000: 0.2 (0.18 to 0.22)" in words(figure_of("crossing", large=large))


@pytest.mark.parametrize(
    ("sizes", "verdict"),
    [
        ((11, 12, 13), "none, dp-pc-mh leads"),
        ((8, 12, 9), "none, dp-sa-mh leads"),
        ((12, 5, 20), ": 0.028"),
    ],
)
def test_only_a_lead_that_lasts_is_a_crossing(sizes, verdict):
    runs = (at(10 << i, {"dp-pc-mh": 10, "dp-sa-mh": size}) for i, size in enumerate(sizes))
    assert verdict in words(figure_of("crossing", large=[*itertools.chain(*runs)]))


def test_two_graphs_get_no_interval_that_would_flatten_the_crossing():
    runs = [
        at(rho, {"dp-pc-mh": 100, "dp-sa-mh": rho * (1 + sample)}, sample)
        for rho, sample in itertools.product((50, 100), (0, 1))
    ]
    [ax] = figure_of("crossing", large=[*itertools.chain(*runs)]).axes
    assert ax.get_title().endswith(": 0.071")
    assert 0.5 < ax.get_ylim()[0] < ax.get_ylim()[1] < 2


def test_growth_finds_the_powers_and_skips_tiny_and_cut_runs():
    large = at(10, {"dp": {"shortcuts": 1, "seconds": 9}})
    large += at(999, {"dp": {"shortcuts": 1, "seconds": 5, "time_limit": 5}})
    for n, rho in itertools.product((1000, 4000), (100, 400)):
        large += at(rho, {"dp": {"shortcuts": 1, "seconds": 1e-9 * n * rho**1.5}}, size=n)
    (row,) = growth_table(results_of(large=large).of("large")).to_dict("records")
    found = [row[name] for name in ("runs", "power_of_n", "power_of_rho", "nanoseconds_per_pair")]
    assert found == approx([4, 1, 1.5, math.sqrt(200)])
    assert heights(figure_of("growth", large=large).axes[0], "o") == approx([10, 20])


def test_growth_names_a_heuristic_that_only_some_panels_lack():
    run = {"shortcuts": 1, "seconds": 1}
    large = at(100, {"dp": run, "cover": run}, size=1000)
    large += at(400, {"dp": run, "cover": run}, size=1000)
    large += at(400, {"dp": run, "cover": run}, size=4000)
    assert "Left out" not in words(figure_of("growth", large=large))
    large += at(400, {"dp": run}, 1, size=1000)
    figure = figure_of("growth", large=large)
    assert [bool(heights(ax, "*")) for ax in figure.axes] == [True, False]
    assert "only some of the graphs: cover." in words(figure)


def test_a_panel_that_no_heuristic_fills_shows_the_one_with_the_most_graphs():
    slow, fast = ({"shortcuts": 1, "seconds": 1.0, "processor": name} for name in ("slow", "fast"))
    large = at(400, {"dp": fast, "cover": fast}, size=1000)
    large += at(400, {"dp": fast}, 1, size=1000) + at(400, {"dp": fast}, 2, size=1000)
    large += at(400, {"dp": slow, "cover": fast}, size=4000)
    figure = figure_of("growth", large=large)
    assert all(heights(ax, "o") or heights(ax, "*") for ax in figure.axes)
    assert "No run ended" not in words(figure)


def test_times_of_two_processors_are_fitted_and_drawn_apart():
    large = []
    for sample, (name, pace) in enumerate({"fast": 1e-9, "slow": 3e-9}.items()):
        for n, rho in itertools.product((1000, 4000 << sample), (100, 400)):
            run = {"shortcuts": 1, "seconds": pace * n * rho, "processor": name}
            large += at(rho, {"dp-pc-sa-mh": run}, sample, size=n)
    table = growth_table(results_of(large=large).of("large")).set_index("processor")
    assert table["nanoseconds_per_pair"].to_dict() == approx({"fast": 1, "slow": 3})
    assert list(table["power_of_n"]) == approx([1, 1])
    alone = [row for row in large if row["processor"] == "fast"]
    titles = [ax.get_title()[-7:] for ax in figure_of("growth", large=large).axes]
    assert titles == ["on fast", "on slow"] * 2
    assert "on fast" not in words(figure_of("growth", large=alone))


def stepped(substeps, relaxations, plain=100):
    counts = {"substeps": substeps, "relaxations": relaxations}
    return counts | {"shortcuts": 5, "plain_substeps": plain, "plain_relaxations": 90}


def test_depth_and_work_are_means_on_shared_instances_and_a_lack_shows():
    large = at(10, {"dp": stepped(10, 120), "cover": stepped(20, 60), "mine": stepped(7, 600)})
    large += at(10, {"dp": stepped(40, 480, 25), "cover": stepped(20, 60, 25), "mine": failed()}, 1)
    large += at(10, {"dp": stepped(1, 1), "cover": {"status": "out_of_memory"}}, 2)
    figure = figure_of("stepping", large=large)
    points = {line.get_marker(): line.get_xydata()[0] for line in figure.axes[0].lines}
    # Without shortcuts, dp, cover and mine. Each graph has 60 arcs.
    assert [x for marker in "so*p" for x in points[marker]] == approx(
        [1.5, 50, 4, 20, 1, 20, 10, 7]
    )
    assert "mine (lacks 1 of 2)" in words(figure)
    assert_legible(figure)


def test_a_bound_is_a_reference_and_no_heuristic():
    large = at(10, {"dp": 30, "cover": 12, "bound": bound(10)})
    large += at(10, {"dp": 100, "cover": 28, "bound": bound(20)}, 1)
    large += at(10, {"dp": 999, "cover": 999}, 2) + at(20, {"dp": 0, "cover": 0, "bound": bound(0)})
    results = results_of(large=large)
    assert results.algorithms == ["dp", "cover"]
    bounded = large_means(results["large"]).query("reference == 'lower bound'")
    assert bounded["mean_ratio"][:2].tolist() == approx([4, 1.3])
    with pytest.raises(InvalidSolutionError, match="bound proved a lower bound of 13, but cover"):
        results_of(large=at(10, {"cover": 12, "bound": bound(13)}))

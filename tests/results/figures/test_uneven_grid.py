"""Where a config keeps heuristics to parts of the grid, a title counts the graphs that it shows."""

import itertools

import pytest
from drawn_figures import bar_tops
from result_tables import instance, results_of, with_questions

from krho.results.analysis import paper
from krho.results.figures.draw import draw


@pytest.fixture(scope="module")
def results():
    """`cover` has 2 of the 5 smaller graphs, and only the two techniques have ρ = 2n/3 there."""
    rows = []
    for size, sample, rule in itertools.product((2000, 8000), range(5), ("n/4", "2n/3", "n-1")):
        names = [*paper.RIVALS, paper.BASELINE, *["cover"] * (size == 2000 and sample < 2)]
        if rule == "2n/3":
            names = ["dp-pc-mh", "dp-sa-mh"] * (size == 2000)
        runs = {name: {"shortcuts": 200 + sample + len(name)} for name in names}
        rho = {"n/4": size // 4, "2n/3": 2 * size // 3, "n-1": size - 1}[rule]
        runs = with_questions(runs, 90) if size == 2000 else runs
        rows += instance(runs, "markov", size, sample, k=3, rho_rule=rule, rho=rho)
    return results_of(large=rows)


def test_cover_joins_the_regimes_only_if_it_narrows_nothing(results):
    [ax] = draw("regimes", results).axes
    assert ax.get_title().endswith("graphs: 5 at n = 8000") and len(bar_tops(ax)) == 5
    its_graphs = results.narrowed([], {"size": 2000, "sample": [0, 1]})
    assert len(bar_tops(draw("regimes", its_graphs).axes[0])) == 6
    assert [label.get_text() for label in ax.get_xticklabels()] == ["n/4", "n−1"]


def test_stepping_counts_the_same(results):
    [ax] = draw("stepping", results).axes
    assert ax.get_title().endswith("graphs: 2; ρ = n/4, n−1")


def test_the_crossing_is_shown_on_the_finest_grid(results):
    [ax] = draw("crossing", results).axes
    assert "n = 2000:" in ax.get_title()

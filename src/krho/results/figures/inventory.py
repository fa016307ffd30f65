"""Every figure and summary file. The workflow imports this, so it imports nothing heavy."""

import csv
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from krho.results.tables.csv_tables import EXPERIMENTS


class FigureEntry(NamedTuple):
    """`code` is `file:function` in `plots/`. The function fills a `Sheet` from `Results`.

    It gets the results of `experiments` alone, and the figure has its name. `summary` is a function
    in the same file, from those results to the table in `summaries/<name>.csv`.
    """

    code: str
    title: str
    experiments: list[str]
    caption: str
    paper_number: str = ""
    summary: str = ""

    @property
    def name(self) -> str:
        return self.code.partition(":")[2]

    def function(self, name: str) -> Any:
        """One of those in the figure's file, which is imported only now."""
        return getattr(import_module(f"{__package__}.plots.{self.code.partition(':')[0]}"), name)


_SOLVED = (
    "over the instances that an exact algorithm solved, with two standard errors. A line ends "
    "where the time limit changes."
)
_REGIMES = (
    "The mean ratio of each heuristic's size to the baseline's, with two standard errors; lower is "
    "better. As in the authors' analysis, the hyperbolic panels pool n = 2000 to 8000, and the "
    "Markov and Gilbert ones keep only components above 7000 nodes. A panel with no such graph "
    "says so, and shows one n."
)
FIGURES = (
    FigureEntry(
        "solved:solution_size",
        "Mean solution size",
        ["small"],
        f"Means {_SOLVED} The σ are ratios of mean sizes to the optimum's: b for `dp`, h for "
        "`dp-pc-sa-mh`.",
        "Figure 4, top",
    ),
    FigureEntry(
        "worst_ratio:worst_ratio",
        "Largest approximation factor",
        ["small"],
        "The largest ratio to the optimum on one solved instance. A maximum grows with the number "
        "of graphs, of which the paper has up to 50.",
        "Figure 4, bottom",
    ),
    FigureEntry(
        "solve_time:solve_time",
        "Solve time of the exact algorithms",
        ["small"],
        "The mean time on the solved instances, which understates it where runs hit the limit. A "
        "line keeps to one limit. Error bars are two standard errors of the mean's logarithm. The "
        "paper has Gurobi's ILP with 1800 s on 64 to 128 threads.",
        "Figure 5a",
    ),
    FigureEntry(
        "solved:edge_blowup",
        "Edge blowup",
        ["small"],
        f"Means of (m + shortcuts) / m {_SOLVED} With one-way shortcuts, m counts arcs.",
        "Figure 5b",
    ),
    FigureEntry(
        "solve_time:time_against_ratio",
        "Solve time against approximation factor",
        ["small"],
        "A point is a solved instance, and σ is the heuristic's size over the optimum. The paper "
        "has Gurobi's ILP at n = 35; a panel has the nearest n with 20 solved, or else the most.",
        "Figure 5c",
    ),
    FigureEntry(
        "ratio_bars:regimes", "Heuristics over the ρ regimes", ["large"], _REGIMES, "Figure 6"
    ),
    FigureEntry(
        "real_graphs:real_graphs",
        "Real graphs",
        ["real"],
        "σ is a heuristic's size on one graph over the baseline's; lower is better. The paper "
        "shows `dp`.",
        "Figure 7",
    ),
    FigureEntry(
        "ratio_bars:regimes_other_k", "The ρ regimes at other k", ["large"], _REGIMES, "Figure 8"
    ),
    FigureEntry(
        "solved:cover_optimum",
        "cover against the optimum",
        ["small"],
        f"Ratios of mean sizes {_SOLVED} The value in a title is over all n.",
    ),
    FigureEntry(
        "sweep:sweep",
        "Heuristics against the swept parameters",
        ["small", "large", "real"],
        "Each heuristic against each parameter that the config gives a list of values.",
    ),
    FigureEntry(
        "crossing:crossing",
        "Set alignment against pair shortcutting",
        ["large"],
        "Geometric means, with Student's 95% intervals from three graphs on. A title gives the n "
        "drawn and the crossing: the share ρ / n of the largest component from which pair "
        "shortcutting stays ahead. Its interval is where those of the means hold 1, with ? for an "
        "end that was not found, and leaves out the error of interpolating. A line has the size "
        "with the finest grid of ρ; `summaries/crossing.csv` has all.",
        summary="crossing_table",
    ),
    FigureEntry(
        "growth:growth",
        "Running time against the size of the problem",
        ["large"],
        "A pair is a node and one of its ρ nearest, so a level line is time linear in n · ρ. "
        "Geometric means over the runs that ended by themselves, under the campaign's load. "
        "A small problem is mostly the fixed cost of a call. `summaries/growth.csv` has the powers "
        "of n and ρ.",
        summary="growth_table",
    ),
    FigureEntry(
        "theory:theory",
        "The lower-bound construction",
        ["theory"],
        "A run of the paper's proof, so no point is a sample. Heuristics with equal sizes share a "
        "line. `summaries/theory.csv` also has the reductions from Vertex Cover.",
        summary="theory_table",
    ),
)

STUDY_FIGURES = (
    FigureEntry(
        "profiles:profile",
        "Performance profile of sizes",
        [*EXPERIMENTS],
        "The share of the instances on which an algorithm's size is within a factor τ of the best "
        "one shown. Higher is better, and a run with no solution is within no factor.",
    ),
    FigureEntry(
        "profiles:time_profile",
        "Performance profile of times",
        [*EXPERIMENTS],
        "The share of the instances on which an algorithm's time is within a factor τ of the best "
        "one shown. A run that failed or reached its time limit is within no factor.",
    ),
    FigureEntry(
        "resources:time",
        "Running time",
        [*EXPERIMENTS],
        "The range, the quartiles and the geometric mean over the instances that an algorithm "
        "solved. If those are not all, its label counts them.",
    ),
    FigureEntry(
        "resources:memory",
        "Peak memory",
        [*EXPERIMENTS],
        "The range, the quartiles and the geometric mean, as for the time. The peak of krho's "
        "algorithms and of a Python function includes the interpreter with its libraries, and that "
        "of a program only its own processes.",
    ),
    FigureEntry(
        "scatter:scatter",
        "Two algorithms on each instance",
        [*EXPERIMENTS],
        "A point is an instance. Below the diagonal, the algorithm on the vertical axis is better.",
    ),
    FigureEntry(
        "anytime:anytime",
        "Size against time",
        [*EXPERIMENTS],
        "The geometric mean over the instances of the size so far over the best known one, from "
        "the time at which every run has a solution. An algorithm that records no improvements is "
        "a point at its longest time. An unverified line is an algorithm's own report, "
        "but for its end.",
    ),
    FigureEntry(
        "sweep:speedup",
        "Speed-up against threads",
        [*EXPERIMENTS],
        "The time on the fewest threads over the time on more, as a geometric mean with Student's "
        "95% interval, over the instances on which no run reached its time limit.",
    ),
    FigureEntry(
        "trend:trend",
        "Trends",
        [*EXPERIMENTS],
        "Each measure against each setting that varies, with a panel for each group.",
    ),
    *(figure for figure in FIGURES if figure.name == "sweep"),
    FigureEntry(
        "stepping:stepping",
        "Depth and work of radius stepping",
        ["small", "large", "real"],
        "Radius stepping with each heuristic's shortcuts; lower left is better. A line runs "
        "through the values of ρ, and a larger marker is a larger ρ. The work is per arc of the "
        "graph without shortcuts, so Dijkstra's algorithm has 1 if it reaches every node. A point "
        "is a geometric mean over the graphs, of the mean over seeded sources.",
    ),
)
ENTRIES = {entry.name: entry for entry in (*FIGURES, *STUDY_FIGURES)}

SUMMARIES = (
    *("claims.csv", "claims.md", "claims.html"),
    *(f"summaries/{name}.tex" for name in ("solved_fractions", "theory")),
    *(f"summaries/{name}.csv" for name in ("solved_fractions", "small_by_n", "large_pooled")),
    *(f"summaries/{name}.csv" for name in ("large_by_n", "real_by_band", "real_by_category")),
    *(f"summaries/{figure.name}.csv" for figure in FIGURES if figure.summary),
    "summaries/outcomes.csv",
)
# An earlier krho drew these too. Left in a folder, they would show older rows than the rest.
_FORMER = ("unsolved", "cover_regimes", "cover_real_graphs", "cover_time", "certified", "stepping")
_FORMER_SUMMARIES = [f"summaries/{name}.csv" for name in ("sweep", "certified", "stepping")]

STUDY_PAGE = "study.html"
STUDY_PANELS = "figures/captions.csv"  # Which figures a study has depends on its results.
STUDY_TABLES = ("summary", "by_group", "by_instance", "times_by_instance", "instances")
STUDY_SUMMARIES = (
    STUDY_PAGE,
    *(f"summaries/{name}.{ending}" for name in STUDY_TABLES for ending in ("csv", "md", "tex")),
)


def by_experiments() -> dict[tuple[str, ...], list[FigureEntry]]:
    """The paper's figures, by the experiments that they show."""
    groups: dict[tuple[str, ...], list[FigureEntry]] = {}
    for figure in FIGURES:
        groups.setdefault(tuple(figure.experiments), []).append(figure)
    return groups


def drawn_files(folder: Path) -> list[str]:
    """The files in a result folder that were drawn from its tables. A user's own are not."""
    former = [name for name in (*_FORMER_SUMMARIES, *_images(_FORMER)) if (folder / name).exists()]
    names = [*paper_files(), *former] if (folder / SUMMARIES[0]).exists() else []
    return list(dict.fromkeys([*names, *study_files(folder)]))


def paper_files() -> list[str]:
    """Those that every reproduction of the paper has."""
    return [*SUMMARIES, *_images(figure.name for figure in FIGURES)]


def study_files(folder: Path) -> list[str]:
    """Those that belong to a study or a comparison."""
    if not (folder / STUDY_PANELS).exists():
        return []
    with (folder / STUDY_PANELS).open(encoding="utf-8", newline="") as stream:
        if "format_version" not in ((rows := csv.DictReader(stream)).fieldnames or ()):
            return []
        figures = [Path(row.get("figure") or "").name for row in rows]
    return [STUDY_PANELS, *STUDY_SUMMARIES, *_images(figures)]


def _images(figures: Iterable[str]) -> list[str]:
    return [f"figures/{name}.{ending}" for name in figures for ending in ("pdf", "png")]

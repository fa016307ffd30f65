"""Every file that `draw_all` writes. The workflow imports this, so it imports nothing heavy."""

from typing import NamedTuple


class FigureEntry(NamedTuple):
    """Written to `figures/<name>.{pdf,png}`; its caption is `workflow/report/<name>.rst`.

    `paper_number` is its place in the paper, and empty for a figure that the paper lacks.
    """

    name: str
    title: str
    paper_number: str = ""


FIGURES = (
    FigureEntry("solution_size", "Mean solution size", "Figure 4, top"),
    FigureEntry("worst_ratio", "Largest approximation factor", "Figure 4, bottom"),
    FigureEntry("solve_time", "Solve time of the exact algorithms", "Figure 5a"),
    FigureEntry("edge_blowup", "Edge blowup", "Figure 5b"),
    FigureEntry("time_against_ratio", "Solve time against approximation factor", "Figure 5c"),
    FigureEntry("regimes", "Heuristics over the ρ regimes", "Figure 6"),
    FigureEntry("real_graphs", "Real graphs", "Figure 7"),
    FigureEntry("regimes_other_k", "Heuristics over the ρ regimes, other k", "Figure 8"),
    FigureEntry("unsolved", "Heuristics against the lower bound on unsolved instances"),
    FigureEntry("cover_optimum", "cover against the optimum"),
    FigureEntry("cover_regimes", "cover over the ρ regimes"),
    FigureEntry("cover_real_graphs", "cover on real graphs"),
    FigureEntry("cover_time", "Solution size against running time"),
    FigureEntry("sweep", "Heuristics against the swept parameters"),
    FigureEntry("certified", "Heuristics against a certified lower bound"),
    FigureEntry("stepping", "Depth and work of radius stepping"),
    FigureEntry("crossing", "Set alignment against pair shortcutting"),
    FigureEntry("growth", "Running time against the size of the problem"),
    FigureEntry("theory", "The lower-bound construction and the reductions"),
)

SUMMARIES = (
    "claims.csv",
    "claims.md",
    "claims.html",
    "summaries/solved_fractions.csv",
    "summaries/solved_fractions.tex",
    "summaries/small_by_n.csv",
    "summaries/large_pooled.csv",
    "summaries/large_by_n.csv",
    "summaries/sweep.csv",
    "summaries/real_by_band.csv",
    "summaries/real_by_category.csv",
    "summaries/certified.csv",
    "summaries/stepping.csv",
    "summaries/crossing.csv",
    "summaries/growth.csv",
    "summaries/theory.csv",
    "summaries/theory.tex",
    "summaries/outcomes.csv",
)

"""Every file that `draw_all` writes. The workflow imports this, so it imports nothing heavy."""

from typing import NamedTuple


class Figure(NamedTuple):
    """Written to `figures/<name>.{pdf,png}`; its caption is `workflow/report/<name>.rst`.

    `paper_number` is its place in the paper, and empty for a figure that the paper lacks.
    """

    name: str
    title: str
    paper_number: str = ""


FIGURES = (
    Figure("solution_size", "Mean solution size", "Figure 4, top"),
    Figure("worst_ratio", "Largest approximation factor", "Figure 4, bottom"),
    Figure("solve_time", "Solve time of the exact algorithms", "Figure 5a"),
    Figure("edge_blowup", "Edge blowup", "Figure 5b"),
    Figure("time_against_ratio", "Solve time against approximation factor", "Figure 5c"),
    Figure("regimes", "Heuristics over the ρ regimes", "Figure 6"),
    Figure("real_graphs", "Real graphs", "Figure 7"),
    Figure("regimes_other_k", "Heuristics over the ρ regimes, other k", "Figure 8"),
    Figure("unsolved", "Heuristics against the lower bound on unsolved instances"),
    Figure("cover_optimum", "cover against the optimum"),
    Figure("cover_regimes", "cover over the ρ regimes"),
    Figure("cover_real_graphs", "cover on real graphs"),
    Figure("cover_time", "Solution size against running time"),
    Figure("theory", "The lower-bound construction and the reductions"),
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
    "summaries/real_by_band.csv",
    "summaries/theory.csv",
    "summaries/theory.tex",
    "summaries/outcomes.csv",
)

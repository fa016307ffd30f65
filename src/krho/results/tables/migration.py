"""Brings a table of runs from an older format to the current one, in memory."""

from typing import TYPE_CHECKING

from krho.algorithms import ALGORITHMS

if TYPE_CHECKING:
    import pandas as pd

_VERSION_1_GENERATORS = ("gilbert", "hyperbolic", "markov")


def runs_from_version_1(table: "pd.DataFrame") -> "pd.DataFrame":
    """Add those columns of version 2 that the rows determine. The others are numbers, unknown."""
    had_solver = set(table["algorithm"][table["solver"] != ""])
    exact = [
        name
        for name in table["algorithm"].unique()
        if (ALGORITHMS[name].exact if name in ALGORITHMS else name in had_solver)
    ]
    # Only a user's own model could be weighted. Real graphs and the theory have no parameters.
    has_degree = table["parameters"].str.contains('"average_degree"', regex=False)
    is_built_in = table["model"].isin(_VERSION_1_GENERATORS) & has_degree
    is_unweighted = is_built_in | (table["parameters"] == "")
    return table.assign(
        format_version=2,
        family=table["model"],
        weighted=(~is_unweighted).astype("boolean").where(is_unweighted),
        exact=table["algorithm"].isin(exact),
        detail=table["status"].str[:0],
    )

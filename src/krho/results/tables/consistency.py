"""Results that cannot all be true. One of them is a bug, so the campaign must stop."""

import pandas as pd

from krho.errors import InvalidSolutionError

INSTANCE = ["experiment", "model", "graph", "k", "rho_rule"]


def check_consistency(table: pd.DataFrame) -> None:
    """Raise if a solution is smaller than anything proven about its instance.

    A proven optimum and the theory's expected optimum bound the optimum from both sides, so this
    also catches two of them that differ.
    """
    rows = table.reset_index(drop=True)
    shortcuts = rows["shortcuts"].astype(float)
    expected = rows["expected_optimum"].astype(float)
    floors = {
        "{} proved an optimum of {:.0f}": shortcuts.where(rows["status"].isin(["optimal"])),
        "{} proved a lower bound of {:.0f}": rows["lower_bound"].astype(float),
        "the theory gives an optimum of {1:.0f}": expected,
    }
    ceilings = {
        "{} found a solution of size {:.0f}": shortcuts,
        "the theory gives an optimum of {1:.0f}": expected,
    }
    instance = rows.groupby([name for name in INSTANCE if name in rows], dropna=False).ngroup()
    for floor_text, floor in floors.items():
        for ceiling_text, ceiling in ceilings.items():
            clashes = floor > ceiling.groupby(instance).transform("min")
            if clashes.any():
                high = clashes.idxmax()
                low = ceiling[instance == instance[high]].idxmin()
                model, graph, k, rho_rule = rows.loc[high, INSTANCE[1:]]
                raise InvalidSolutionError(
                    f"the results for {graph} ({model}, k = {k}, rho = {rho_rule}) contradict "
                    f"each other: {floor_text.format(rows['algorithm'][high], floor[high])}, "
                    f"but {ceiling_text.format(rows['algorithm'][low], ceiling[low])}"
                )

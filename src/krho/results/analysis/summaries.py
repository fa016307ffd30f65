"""Summary tables. Each row sets one algorithm against a reference, on the instances of both."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from krho.results.analysis import paper
from krho.results.analysis.comparisons import size_bands
from krho.results.analysis.results import Results
from krho.results.analysis.runs import LOWER_BOUND, OPTIMUM, Runs
from krho.results.analysis.statistics import mean, ratio_of_means

_SETTING = ["k", "rho_rule", "one_way", "ties"]
_STATUSES = ["feasible", "optimal", "time_limit", "out_of_memory"]
_COMPARISON = [
    *("algorithm", "reference", "instances", "mean_shortcuts", "mean_shortcuts_2se"),
    *("ratio_of_means", "mean_ratio", "mean_ratio_2se", "max_ratio", "both_zero", "reference_zero"),
]


def small_by_n(runs: Runs) -> pd.DataFrame:
    """Each heuristic against the optimum, and against the lower bound on unsolved instances."""
    keys = ["model", *_SETTING, "size"]
    rows: list[tuple[Any, ...]] = []
    for key, part in runs.split(*keys):
        unsolved = part.where(solved=False)
        for instances, reference in ((part, OPTIMUM), (unsolved, LOWER_BOUND)):
            for row in _compare(instances, [reference, *runs.heuristics], reference):
                blowup = mean(part.blowups(instances.shared(row[0], reference)[row[0]]))
                rows.append((*key, *row, blowup.value, blowup.error))
    return pd.DataFrame(rows, columns=[*keys, *_COMPARISON, "blowup", "blowup_2se"])


def against_baseline(runs: Runs, *finer_keys: str) -> pd.DataFrame:
    """Each heuristic against the baseline, per model and setting, and per `finer_keys`."""
    keys = ["model", *_SETTING, *finer_keys]
    rows = [
        (*key, part.instances["n"].mean(), *row)
        for key, part in runs.split(*keys)
        for row in _compare(part, runs.heuristics, paper.BASELINE)
    ]
    return pd.DataFrame(rows, columns=[*keys, "mean_n", *_COMPARISON])


def real_by_band(runs: Runs) -> pd.DataFrame:
    """Each heuristic against the baseline, on all real graphs and on each band of sizes."""
    rows: list[tuple[Any, ...]] = []
    for key, part in runs.split(*_SETTING):
        nodes = part.instances["n"]
        bands = size_bands(nodes)
        for low, high in [(0, bands[-1][1]), *bands]:
            band = part.keep(nodes.between(low, high, inclusive="right"))
            rows += [(*key, low, high, *r) for r in _compare(band, runs.heuristics, paper.BASELINE)]
    return pd.DataFrame(rows, columns=[*_SETTING, "n_above", "n_up_to", *_COMPARISON])


def solved_fractions(runs: Runs) -> pd.DataFrame:
    """How the runs of each exact algorithm ended."""
    keys = ["model", *_SETTING, "algorithm", "solver", "time_limit_seconds", "threads", "size"]
    rows = runs.rows[runs.rows["algorithm"].isin(runs.exact_algorithms)]
    rows = rows.assign(time_limit_seconds=rows["time_limit"])
    table = _count_statuses(rows, keys).drop(columns="feasible")
    return table.assign(solved_fraction=table["optimal"] / table["runs"])


def outcomes(results: Results) -> pd.DataFrame:
    """How all runs ended, per experiment, model and algorithm."""
    rows = [runs.rows.assign(experiment=name) for name, runs in results.experiments.items()]
    return _count_statuses(pd.concat(rows), ["experiment", "model", "algorithm"])


def theory(runs: Runs) -> pd.DataFrame:
    """Each run on a construction, beside the optimum that the theory gives."""
    keys = ["model", "k", "size", "graph"]
    facts = ["n", "rho", "one_way", "ties", "expected_optimum"]
    table = runs.rows[[*keys, *facts, "algorithm", "shortcuts", "status", "lower_bound"]]
    return table.sort_values([*keys, "algorithm"]).rename(columns={"model": "family"})


def _compare(runs: Runs, names: list[str], reference: str) -> Iterator[tuple[Any, ...]]:
    columns = runs.sizes.reindex(columns=list(dict.fromkeys([reference, *names])))
    all_references = columns[reference].to_numpy()
    for name in names:
        all_sizes = columns[name].to_numpy()
        both = pd.notna(all_sizes + all_references)
        if not both.any():
            continue
        sizes, references = all_sizes[both], all_references[both]
        zero = references == 0
        ratios = sizes[~zero] / references[~zero]
        size, ratio = mean(sizes), mean(ratios)
        yield (
            *(name, reference, size.samples, size.value, size.error),
            *(ratio_of_means(sizes, references).value, ratio.value, ratio.error),
            *(max(ratios, default=None), (sizes[zero] == 0).sum(), (sizes[zero] > 0).sum()),
        )


def _count_statuses(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    counts = rows[keys].assign(runs=1, **{name: rows["status"] == name for name in _STATUSES})
    return counts.groupby(keys, dropna=False).sum().reset_index()

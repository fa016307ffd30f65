"""The panels of a figure that follows algorithms over ρ: one for each kind of graph and k."""

from collections.abc import Callable, Iterator

from krho.algorithms import BOUND
from krho.results.analysis.results import Results
from krho.results.analysis.runs import Runs
from krho.results.figures.layout import labels


def panels_over_rho(
    results: Results, experiments: list[str], measured: Callable[[Runs], Runs]
) -> Iterator[tuple[str, Runs]]:
    """Titles and instances, among those that are `measured`. A model shows its largest such n."""
    for experiment in experiments:
        runs = measured(results[experiment])
        if experiment == "real":
            for (k, kind), part in runs.split("k", "kind"):
                part = part.run_by_all(runs.heuristics)
                yield f"Real graphs, {kind}, k = {k}\ngraphs: {len(part.values('graph'))}", part
            continue
        for (k, _), part in runs.split("k", "variant"):
            part = part.where(size=(size := part.values("size")[-1])).run_by_all(runs.heuristics)
            graphs = f"n = {size}, graphs: {len(part.values('graph'))}"
            yield f"{labels.variant_title(part)}, k = {k}\n{graphs}", part


def modes(results: Results, experiments: list[str]) -> list[str]:
    """Sentences on the shortcuts and the failed runs of each experiment that has runs."""
    sentences = []
    for name in (name for name in experiments if results[name]):
        runs = results[name]
        failures = labels.failures(runs, [*runs.heuristics, BOUND])
        sentences.append(f"The {name} experiment: {labels.mode(runs)}. {failures}".strip())
    return sentences

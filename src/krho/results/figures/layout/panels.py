"""The panels of a figure that follows algorithms over ρ: one for each kind of graph and k."""

from collections.abc import Callable, Iterator

from krho.results.analysis.results import Results
from krho.results.analysis.selection import Selection
from krho.results.figures.layout import labels

Measured = Callable[[Selection], Selection]


def panels_over_rho(results: Results, measured: Measured) -> Iterator[tuple[str, Selection]]:
    """Titles and instances, among those that are `measured`. A model shows its largest such n."""
    for experiment, every in results.experiments.items():
        runs = measured(every)
        if experiment == "real":
            for (k, kind), part in runs.split("k", "kind"):
                part = part.run_by_all(runs.heuristics)
                yield f"Real graphs, {kind}, k = {k}\ngraphs: {len(part.values('graph'))}", part
            continue
        for (k, _), part in runs.split("k", "variant"):
            part = part.where(size=(size := part.values("size")[-1])).run_by_all(runs.heuristics)
            graphs = f"n = {size}, graphs: {len(part.values('graph'))}"
            yield f"{labels.variant_title(part)}, k = {k}\n{graphs}", part


def modes(results: Results, measured: Measured) -> Iterator[str]:
    """A sentence on the shortcuts and the failed runs of each experiment that is `measured`."""
    for name, runs in results.experiments.items():
        if measured(runs):
            failures = labels.failures(runs, [*runs.heuristics, *runs.whole.bounds])
            yield f"The {name} experiment: {labels.mode(runs)}. {failures}".strip()

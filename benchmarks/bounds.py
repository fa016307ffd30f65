"""The bounds of `krho bound`, beside the size of `cover`.

python benchmarks/bounds.py               generated graphs, 10 s each
python benchmarks/bounds.py --reference   the graphs in the folder that KRHO_SHARED names
python benchmarks/bounds.py --roads       its road network of Austin, for 60 s
"""

import argparse
import time
from collections.abc import Iterator
from typing import Any

from harness import (
    SHARED,
    largest_component,
    print_table,
    reference_graph,
    reference_rows,
    weighted_grid,
)

import krho

# A name, the graph, k, ρ, the tie rule, and a bound from elsewhere or 0.
Case = tuple[str, krho.Graph, int, int | str, str, int]


def generated() -> Iterator[Case]:
    for model in ("gilbert", "hyperbolic", "markov"):
        graph = largest_component(model, 2000)
        yield model, graph, 2, "sqrt(n)", "any", 0
        yield model, graph, 3, "n/4", "any", 0
    yield "weighted grid", weighted_grid(50), 3, 50, "any", 0


def reference() -> Iterator[Case]:
    rows = reference_rows("bounds.csv")
    for row in rows:
        problem = reference_graph(row["graph"]), int(row["k"]), int(row["rho"]), row["ties"]
        yield row["graph"], *problem, int(row["trial_bound"])
    for ties in ("any", "all") if rows else ():
        yield "road-euroroad", reference_graph("road-euroroad"), 2, 30, ties, 0


def roads() -> Iterator[Case]:
    graph = krho.read_graph(SHARED / "roads" / "austin.edges", weighted=True)
    yield "austin", graph, 3, 100, "any", 0


def measure(case: Case, seconds: float, threads: int) -> list[Any]:
    name, graph, k, rho, ties, known = case
    found = krho.bound(graph, k, rho, ties=ties, threads=threads, time_limit=seconds)
    started = time.perf_counter()
    bound = krho.verify_bound(graph, found, k, rho, ties=ties, threads=threads)
    checking = time.perf_counter() - started
    size = len(krho.solve(graph, k, rho, ties=ties, threads=threads))
    if size < bound:
        raise SystemExit(f"contradiction: {size} shortcuts beat the bound {bound} on {name}")
    ratios = f"{size / max(bound, 1):.2f}", f"{bound / known:.3f}" if known else "–"
    times = f"{found.seconds:.1f}", f"{checking:.1f}"
    return [name, graph.nodes, k, rho, ties, bound, size, *ratios, *times]


def main() -> None:
    layout = argparse.RawTextHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=layout)
    parser.add_argument("--reference", action="store_true")
    parser.add_argument("--roads", action="store_true")
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    cases = roads() if arguments.roads else reference() if arguments.reference else generated()
    seconds = arguments.time_limit or (60 if arguments.roads else 10)
    header = "Graph, n, k, ρ, Ties, Bound, `cover`, `cover` / bound, Bound / reference, s, Check s"
    print_table(header.split(", "), (measure(case, seconds, arguments.threads) for case in cases))


if __name__ == "__main__":
    main()

"""Size, time and peak memory of the paper's heuristics on two threads.

Each time is also given as a multiple of SciPy's all-pairs Dijkstra on the same graph.
"""

import argparse
import itertools
from collections.abc import Iterator

import numpy as np
from harness import best_seconds, largest_component, measure, print_table
from scipy.sparse import csgraph, csr_array

import krho
from krho.problem.problem import make_problem
from krho.problem.run import Options
from krho.results.analysis.paper import HEURISTICS, MODELS

_COLUMNS = "graph", "ρ", "algorithm", "shortcuts", "seconds", "/ SciPy", "peak MB"


def _scipy_seconds(graph: krho.Graph) -> float:
    indices = graph.heads.copy(), graph.offsets.astype(np.int32)
    matrix = csr_array((np.ones(len(graph.heads)), *indices), shape=(graph.nodes, graph.nodes))
    return best_seconds(lambda: csgraph.dijkstra(matrix))


def _rows(sizes: list[int]) -> Iterator[tuple[object, ...]]:
    for model, nodes in itertools.product(MODELS, sizes):
        graph = largest_component(model, nodes)
        scipy_seconds = _scipy_seconds(graph)
        for rho, algorithm in itertools.product(("sqrt(n)", "n-1"), HEURISTICS):
            problem = make_problem(graph, 3, rho, one_way=True)
            run = measure(problem, algorithm, Options(threads=2))
            times = f"{run.seconds:.4f}", f"{run.seconds / scipy_seconds:.3f}"
            yield f"{model}-{nodes}", rho, algorithm, run.shortcuts, *times, round(run.peak_mb)


def main() -> None:
    """Print a row per run, at k = 3."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--max-nodes", type=int, default=8000, help="skip larger graphs")
    most = parser.parse_args().max_nodes
    print_table(_COLUMNS, _rows([size for size in (2000, 8000) if size <= most]))


if __name__ == "__main__":
    main()

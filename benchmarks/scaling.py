"""Ratios within one run: threads, graph size, the verifier and start-up. Graphs are generated."""

import argparse
import subprocess
import sys
import tempfile
from functools import partial
from itertools import pairwise
from pathlib import Path

from harness import best_seconds, largest_component, measure, print_table, weighted_grid
from heuristics import HEURISTICS

import krho
from krho.api import solve_problem
from krho.problem.problem import make_problem
from krho.problem.run import Options
from krho.problem.verifier.verdict import find_violation


def threads() -> None:
    """Two threads against one."""
    problem = make_problem(largest_component("gilbert", 4000), 3, "n-1", True)

    def row(algorithm: str) -> list:
        # In turns, so that a slow spell of the machine meets both.
        times = [solve_problem(problem, algorithm, Options(threads=n)).seconds for n in (1, 2) * 3]
        one, two = min(times[::2]), min(times[1::2])
        return [algorithm, f"{one:.3f}", f"{two:.3f}", f"{one / two:.2f}×"]

    header = "Gilbert 4000, k = 3, ρ = n−1", "one thread, s", "two, s", "ratio"
    print_table(header, map(row, HEURISTICS))


def size() -> None:
    """Ten times the nodes at a fixed ρ."""
    problems = [make_problem(weighted_grid(side), 3, 100, True) for side in (100, 316, 1000)]

    def row(algorithm: str) -> list:
        runs = [measure(problem, algorithm, Options(threads=2)) for problem in problems]
        steps = [
            f"{big.seconds / small.seconds:.1f}× time, {big.peak_mb / small.peak_mb:.1f}× memory"
            for small, big in pairwise(runs)
        ]
        return [algorithm, *steps, f"{runs[-1].seconds:.1f} s, {runs[-1].peak_mb:.0f} MB"]

    header = "weighted grid, k = 3, ρ = 100", "10⁴ → 10⁵ nodes", "10⁵ → 10⁶", "at 10⁶"
    print_table(header, map(row, ["dp", "dp-pc-sa-mh"]))


def verifier() -> None:
    """Verifying `dp-pc-sa-mh`'s solution against running `dp`."""

    def row(name: str, graph: krho.Graph, k: int, rho: str) -> list:
        problem, options = make_problem(graph, k, rho, True), Options(threads=2)
        shortcuts = solve_problem(problem, "dp-pc-sa-mh", options).shortcuts
        verifying = best_seconds(partial(find_violation, problem, shortcuts, 2), 5)
        dp = min(solve_problem(problem, "dp", options).seconds for _ in range(5))
        return [name, k, rho, f"{verifying:.4f}", f"{dp:.4f}", f"{verifying / dp:.2f}×"]

    cases = [
        (f"{model} 3000", largest_component(model, 3000), k, rho)
        for model in ("gilbert", "hyperbolic", "markov")
        for k, rho in ((2, "n-1"), (3, "n-1"), (5, "n-1"), (3, "n/10"), (3, "sqrt(n)"))
    ]
    cases.append(("weighted grid 10⁴", weighted_grid(100), 3, "100"))
    header = "graph", "k", "ρ", "verifying, s", "dp, s", "ratio"
    print_table(header, (row(*case) for case in cases))


def start_up() -> None:
    """Whole commands against importing numba."""
    program = Path(sys.executable).with_name("krho")

    def seconds(*command: object) -> float:
        words = list(map(str, command))
        return best_seconds(lambda: subprocess.run(words, capture_output=True, check=True), 7)

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "ring.edges")
        path.write_text("".join(f"{node} {(node + 1) % 30}\n" for node in range(30)))
        solve = program, "solve", path, "-k", 3, "--rho", "n-1"
        numba = seconds(sys.executable, "-c", "import numba")
        times = {
            "krho --help": seconds(program, "--help"),
            "krho solve, 30 nodes": seconds(*solve),
            "the same with dp-pc-sa-mh": seconds(*solve, "--algorithm", "dp-pc-sa-mh"),
        }
    rows = ([name, f"{time:.3f}", f"{time / numba:.2f}×"] for name, time in times.items())
    print_table(["command", "seconds", "against `import numba`"], rows)


def main() -> None:
    """Run the chosen parts."""
    parts = {part.__name__: part for part in (threads, size, verifier, start_up)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="default: all")
    for name in parser.parse_args().only or parts:
        parts[name]()


if __name__ == "__main__":
    main()

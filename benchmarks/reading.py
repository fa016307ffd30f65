"""Reading and writing speed, as ratios to pandas on the same file in the same run.

python benchmarks/reading.py [--edges 5000000] [--shortcuts 20000000] [--repeats 3]

The yardstick does what krho's reader does: it splits the rows, and numbers the distinct labels.
"""

import argparse
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from harness import best_seconds

from krho.graph.graph import build_graph
from krho.graph.options import ReadOptions
from krho.graph.read import file_edges, read_graph
from krho.graph.text.render import render_rows
from krho.problem.shortcut_file import read_shortcuts, write_shortcuts
from krho.problem.shortcuts import Shortcuts

TARGET_RATIO = 1
JUDGED_FROM_EDGES = 10**6  # Below, the time goes into detecting the format from the first rows.
# The spelling of a label, the delimiter, and whether there are weights.
CASES = {
    "integer ids": ("{}", " ", False),
    "weighted CSV": ("{}", ",", True),
    "text labels": ("n{}", "\t", False),
}
cpu_seconds = partial(best_seconds, clock=time.process_time)


def number_with_pandas(path: Path, delimiter: str) -> None:
    """Read the rows, and give each distinct label a number."""
    frame = pd.read_csv(path, sep=delimiter, header=None)
    pd.factorize(pd.concat([frame[0], frame[1]]))


def time_edge_list(path: Path, case: str, edges: int, repeats: int) -> tuple[float, ...]:
    """Seconds for pandas alone and with numbered nodes, and for krho with those and the graph."""
    spelling, delimiter, weighted = CASES[case]
    rng, nodes = np.random.default_rng(0), edges // 5
    tails, heads = rng.integers(0, nodes, (2, edges), np.int32)
    weights = rng.integers(1, 10**6, edges) if weighted else None
    labels = [spelling.format(node) for node in range(nodes)]
    path.write_bytes(b"".join(render_rows(labels, tails, heads, weights, 3, delimiter)))
    options = ReadOptions(weighted=weighted)
    return (
        cpu_seconds(lambda: pd.read_csv(path, sep=delimiter, header=None), repeats),
        cpu_seconds(lambda: number_with_pandas(path, delimiter), repeats),
        cpu_seconds(lambda: file_edges(path, options), repeats),
        cpu_seconds(lambda: read_graph(path, weighted=weighted), 1),
    )


def time_shortcuts(path: Path, count: int) -> tuple[float, float, float]:
    """Seconds to write a shortcut file, to read it, and for pandas to read it."""
    rng, graph = np.random.default_rng(0), build_graph(8000, [], [])
    sources, targets = rng.integers(0, graph.nodes, (2, count), np.int32)
    shortcuts = Shortcuts(sources, targets, rng.integers(2, 30, count))
    return (
        cpu_seconds(lambda: write_shortcuts(graph, shortcuts, path), 1),
        cpu_seconds(lambda: read_shortcuts(graph, path), 1),
        cpu_seconds(lambda: pd.read_csv(path), 1),
    )


def main() -> int:
    """Print the table. The exit code is 1 if a ratio on a large file misses the target."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=5_000_000)
    parser.add_argument("--shortcuts", type=int, default=20_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments, ratios = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.edges")
        print(f"{arguments.edges:,} edges, CPU seconds; the target ratio is {TARGET_RATIO}")
        print(f"{'':<14}{'read_csv':>10}{'numbered':>10}{'krho':>8}{'ratio':>8}{'with graph':>12}")
        for case in CASES:
            time_edge_list(path, case, 100, 1)  # Loads the kernels.
            seconds = time_edge_list(path, case, arguments.edges, arguments.repeats)
            split, numbered, ours, whole = seconds
            ratios.append(ours / numbered)
            pandas = f"{split:>10.2f}{numbered:>10.2f}"
            print(f"{case:<14}{pandas}{ours:>8.2f}{ratios[-1]:>8.2f}{whole:>12.2f}")
        write, read, theirs = time_shortcuts(path, arguments.shortcuts)
        print(
            f"{arguments.shortcuts:,} shortcuts: write {write:.2f}, read {read:.2f}, "
            f"pandas reads {theirs:.2f}"
        )
    return int(arguments.edges >= JUDGED_FROM_EDGES and max(ratios) > TARGET_RATIO)


if __name__ == "__main__":
    sys.exit(main())

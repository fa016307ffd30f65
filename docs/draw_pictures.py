"""Draws the manual's pictures, when run as `python docs/draw_pictures.py`."""

import itertools
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
from matplotlib.axes import Axes
from matplotlib.patches import Arc

import krho

HERE = Path(__file__).parent
GREEN, RED, GREY = "#007A5A", "#DC267F", "#BBBBBB"
Pairs = list[tuple[int, int]]


def example() -> None:
    """The one that opens the README."""
    graph = nx.hexagonal_lattice_graph(3, 4)
    solution = krho.solve(graph, k=3, rho=12)
    positions = nx.get_node_attributes(graph, "pos")
    figure = krho.plot_solution(solution, source=(0, 0), positions=positions)
    figure.savefig(HERE / "example.png", dpi=110)


def cover() -> None:
    """The open demands of a path, the best first shortcut, and the solution."""
    path, k = nx.path_graph(7), 2

    def open_demands(shortcuts: Pairs) -> Pairs:
        # A shortest path on a line never turns back.
        hops = dict(nx.shortest_path_length(nx.DiGraph([*path.edges, *shortcuts])))
        return [(u, v) for u, v in itertools.combinations(path, 2) if hops[u][v] > k]

    demands = open_demands([])
    best = min(demands, key=lambda shortcut: len(open_demands([shortcut])))
    found = krho.solve(path, k, "n-1").shortcuts
    solution = [(min(pair), max(pair)) for pair in zip(*found[:2], strict=True)]
    steps = {
        f"{len(demands)} demands are open": [],
        f"The best shortcut has a gain of {len(demands) - len(open_demands([best]))}": [best],
        f"In the end, {len(solution)} shortcuts meet all": solution,
    }
    figure, panels = plt.subplots(1, 3, figsize=(9.5, 2.5), layout="constrained")
    for ax, (title, shortcuts) in zip(panels, steps.items(), strict=True):
        _path(ax, "abcdefg", title, shortcuts)
        _arcs(ax, open_demands(shortcuts), RED, below=True)
        ax.set_ylim(-2.2, 1.7)
    figure.savefig(HERE / "cover.png", dpi=110)


def jump_row() -> None:
    """The shortcuts that jump under one labelling, and those that do not."""
    labels = [0, 1, 1, 2, 3]
    shortcuts = [(u, v) for u, v in itertools.combinations(range(5), 2) if v - u > 1]
    jumping = [(u, v) for u, v in shortcuts if labels[v] - labels[u] >= 2]
    row = " + ".join(f"x({'sabct'[u]},{'sabct'[v]})" for u, v in jumping)
    figure, ax = plt.subplots(figsize=(5, 2.6), layout="constrained")
    _path(ax, "sabct", f"{row} ≥ 1", jumping)
    _arcs(ax, [pair for pair in shortcuts if pair not in jumping], GREY, below=True)
    for node, label in enumerate(labels):
        ax.text(node, -0.95, f"label {label}", ha="center", va="top")
    ax.set_ylim(-1.3, 1.5)
    figure.savefig(HERE / "jump_row.png", dpi=110)


def _path(ax: Axes, names: str, title: str, shortcuts: Pairs) -> None:
    ax.plot(range(len(names)), [0] * len(names), "k-o", ms=15, mfc="white", zorder=3)
    for node, name in enumerate(names):
        ax.text(node, 0, name, ha="center", va="center", zorder=4)
    _arcs(ax, shortcuts, GREEN)
    ax.set(title=title, xlim=(-0.5, len(names) - 0.5))
    ax.axis("off")


def _arcs(ax: Axes, pairs: Pairs, colour: str, below: bool = False) -> None:
    start, style = (180, {"ls": "--", "lw": 1.1}) if below else (0, {"lw": 2})
    for u, v in pairs:
        shape = ((u + v) / 2, 0), v - u, 0.7 * (v - u)
        ax.add_patch(Arc(*shape, theta1=start, theta2=start + 180, color=colour, **style))


if __name__ == "__main__":
    example()
    cover()
    jump_row()

"""Draws the picture that opens the README, when run as `python docs/draw_example.py`."""

from pathlib import Path

import networkx as nx

import krho

graph = nx.hexagonal_lattice_graph(3, 4)
solution = krho.solve(graph, k=3, rho=12)
positions = nx.get_node_attributes(graph, "pos")
figure = krho.plot_solution(solution, source=(0, 0), positions=positions)
figure.savefig(Path(__file__).with_name("example.png"), dpi=110)

"""`krho info`: show how a graph file is read."""

import argparse
import json
from typing import Any

from krho.cli.graph_options import add_graph_arguments, load_graph

SUMMARY = "count the nodes, edges and components of a graph"
EXAMPLES = """\
  krho info roads.edges
  krho info contacts.tsv.gz --columns 2,3 --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's arguments."""
    add_graph_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    """Print the graph's figures."""
    import numpy as np

    from krho.graph.components import largest_component, spanning_forest
    from krho.graph.graph import edge_arrays
    from krho.graph.weights import as_numbers

    graph = load_graph(arguments)
    tails, heads, weights = edge_arrays(graph)
    degrees = np.bincount(np.r_[tails, heads], minlength=graph.nodes)
    largest = largest_component(graph)
    facts: dict[str, Any] = {
        "nodes": graph.nodes,
        "edges": graph.edges,
        "directed": graph.directed,
        "weighted": graph.weighted,
        "components": graph.nodes - int(spanning_forest(graph.nodes, tails, heads)[1].sum()),
        "isolated_nodes": int((degrees == 0).sum()),
        "largest_component_nodes": largest.nodes,
        "largest_component_edges": largest.edges,
        "max_degree": int(degrees.max(initial=0)),
    }
    if graph.weighted and graph.edges:
        extremes = as_numbers(graph, [weights.min(), weights.max()]).tolist()
        facts["min_weight"], facts["max_weight"] = extremes
    if arguments.json:
        print(json.dumps(facts))
    else:
        for name, value in facts.items():
            shown = ("yes" if value else "no") if isinstance(value, bool) else value
            print(f"{name.replace('_', ' '):<24} {shown}")
    return 0

"""krho generate: write a random graph."""

import argparse
import logging

SUMMARY = "write a random graph"
EXAMPLES = """\
  krho generate hyperbolic -n 70 --connectivity connected --seed 1 -o small.edges
  krho generate gilbert -n 8000 --connectivity largest -o large.mtx
"""
_PARAMETERS = ("average_degree", "gamma", "temperature", "switches")
_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("model", metavar="MODEL", help="gilbert, hyperbolic or markov")
    add("-n", type=int, required=True, help="the number of nodes")
    add("-o", "--output", metavar="FILE", required=True, help="an edge list, or .mtx")
    add("--seed", type=int, default=0)
    add("--connectivity", choices=("any", "connected", "largest"), default="any")
    for name in _PARAMETERS:
        add(f"--{name.replace('_', '-')}", type=float)


def run(arguments: argparse.Namespace) -> int:
    """Generate and write the graph."""
    from krho.graph.write import write_graph
    from krho.instances.generate import generate

    given = {key: value for key in _PARAMETERS if (value := getattr(arguments, key)) is not None}
    graph = generate(
        arguments.model,
        arguments.n,
        seed=arguments.seed,
        connectivity=arguments.connectivity,
        **given,
    )
    write_graph(graph, arguments.output)
    _log.info("%d nodes, %d edges", graph.nodes, graph.edges)
    return 0

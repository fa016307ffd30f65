"""krho generate: write a random graph, or one of the paper's constructions."""

import argparse
import json
import logging
import shlex
import sys
from contextlib import nullcontext

from krho.errors import InputError, one_of
from krho.runtime.interrupts import fatal_interrupts

SUMMARY = "write a random graph, or one of the paper's constructions"
EXAMPLES = """\
  krho generate hyperbolic -n 70 --connectivity connected --seed 1 -o small.edges
  krho generate gilbert -n 8000 --connectivity largest -o large.mtx
  krho generate lower-bound -n 20 -k 4 -o star.edges
  krho generate vertex-cover --from mine.edges -k 3 -o reduced.edges
  krho generate vertex-cover --from mine.edges -k 3 --cover-of shortcuts.csv
"""
_MODELS = "gilbert, hyperbolic, markov, lower-bound, vertex-cover or vertex-cover-small-rho"
_PARAMETERS = ("average_degree", "gamma", "temperature", "switches", "k", "padding")
_LONG_DRAW_NODES = 100_000  # NetworKit then takes seconds, in which no Python runs.

_log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("model", metavar="MODEL", help=_MODELS)
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("-n", type=int, help="nodes; for a construction, those of the graph that it starts from")
    add("--from", dest="source", metavar="GRAPH", help="reduce this graph, not a random one")
    add = parser.add_mutually_exclusive_group().add_argument
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="its ending names the format (default: standard output)",
    )
    add("--cover-of", metavar="SHORTCUTS", help="print the vertex cover that this solution gives")
    parser.add_argument("--seed", type=int, default=0, help="default: 0")

    add = parser.add_argument_group("random models").add_argument
    add(
        "--connectivity",
        choices=("any", "connected", "largest"),
        default="any",
        help="take any draw (default), redraw until connected, or keep the largest component",
    )
    add("--average-degree", type=float, metavar="D", help="default: 3")
    add("--gamma", type=float, help="hyperbolic, markov: the power law's exponent (default: 3)")
    add("--temperature", type=float, metavar="T", help="hyperbolic, markov: below 1 (default: 0)")
    add("--switches", type=float, metavar="S", help="markov: attempts per edge (default: 100)")

    add = parser.add_argument_group("constructions").add_argument
    add("-k", type=int, help="the hop limit, at least 3 (default: 3)")
    add("--padding", type=int, metavar="Y", help="vertex-cover-small-rho: the nodes to add")


def run(arguments: argparse.Namespace) -> int:
    """Write the graph, and say which problem goes with a construction."""
    from krho.graph.graph import build_graph
    from krho.graph.read import read_graph
    from krho.graph.write import check_writable, write_graph
    from krho.instances.models.gadgets import lower_bound_graph
    from krho.instances.models.generate import check_gadget_parameters, generate
    from krho.instances.models.parameters import PARAMETERS
    from krho.instances.models.theory import FAMILIES, family_reduction, random_source
    from krho.problem.shortcut_file import read_shortcuts

    model = one_of("model", arguments.model, [*PARAMETERS, *FAMILIES])
    given = {key: value for key in _PARAMETERS if (value := getattr(arguments, key)) is not None}
    reduces = model.startswith("vertex-cover")
    if not reduces and (arguments.source, arguments.cover_of) != (None, None):
        raise InputError(f"--from and --cover-of apply to the vertex-cover models, not to {model}")
    output = None if arguments.output == "-" else arguments.output
    if output is not None:
        check_writable(build_graph(0, [], []), output)  # Before any long draw.
    n, seed, k = arguments.n, arguments.seed, given.get("k", 3)
    if model in FAMILIES:
        check_gadget_parameters(model, arguments.connectivity, given)
    if reduces:
        source = random_source(n, seed) if n is not None else read_graph(arguments.source)
        reduction = family_reduction(model, source, k, arguments.padding)
        graph, rho = reduction.graph, reduction.rho
        if arguments.cover_of is not None:
            print(json.dumps(reduction.vertex_cover(read_shortcuts(graph, arguments.cover_of))))
            return 0
    elif model in FAMILIES:
        graph, rho = lower_bound_graph(n, k)
    else:
        with fatal_interrupts() if n >= _LONG_DRAW_NODES else nullcontext():
            graph = generate(model, n, seed=seed, connectivity=arguments.connectivity, **given)
    write_graph(graph, sys.stdout if output is None else output)
    _log.info("%d nodes, %d edges", graph.nodes, graph.edges)
    if model in FAMILIES:
        file = shlex.quote(output or "GRAPH")
        _log.info("it is built for: krho solve %s -k %d --rho %d", file, k, rho)
    return 0

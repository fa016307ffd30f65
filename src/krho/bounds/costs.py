"""What a campaign may know about a bound before it asks for one. It imports no kernel."""

# Raise it whenever the bounds change: campaigns then compute them again.
REVISION = 2
DEFAULT_TIME_LIMIT = 10.0

BYTES_PER_ENTRY = 160
_BYTES_PER_ARC = 200
_BYTES_PER_NODE_AND_THREAD = 150
_MOST_ENTRIES = 20_000_000


def entry_limit(nodes: int, rho: int) -> int:
    """The most coefficients that the LP is given. With less free memory it gets fewer."""
    return min(_MOST_ENTRIES, 1_000_000 + 20 * nodes * rho)


def graph_bytes(nodes: int, arcs: int, threads: int) -> int:
    """The memory that a bound needs even with no rows."""
    return _BYTES_PER_ARC * arcs + _BYTES_PER_NODE_AND_THREAD * nodes * (1 + threads)


def bound_bytes(nodes: int, edges: int, rho: int, threads: int = 1) -> int:
    """About the most memory that a bound takes, beside the interpreter and the graph."""
    return graph_bytes(nodes, 2 * edges, threads) + BYTES_PER_ENTRY * entry_limit(nodes, rho)

"""Reads a graph file once, for its size and for what a user should know about it."""

import contextlib
import logging
import sys
from collections.abc import Iterator
from dataclasses import replace
from logging.handlers import BufferingHandler
from typing import Any, NamedTuple

from krho import __version__
from krho.campaign.plan.sources import Source
from krho.campaign.run.graphs import fingerprint, whole_graph
from krho.campaign.store.folder import Folder
from krho.campaign.store.storage import digest, read_json, write_json
from krho.errors import InputError, NoWeightsError
from krho.graph.components import largest_component
from krho.graph.edges import READ_AS_UNDIRECTED
from krho.runtime.files import file_checksum


class Reading(NamedTuple):
    """`source` has its sizes. `numeric` names attributes that are no weights, but could be."""

    source: Source
    all_nodes: int
    has_unused_weights: bool
    numeric: list[str]
    has_unused_directions: bool
    warnings: list[str]


def read_source(source: Source, folder: Folder) -> Reading:
    """Read a graph, or recall what an earlier start found in the same bytes."""
    if source.kind == "file":
        source = replace(source, checksum=file_checksum(source.path))
    known = digest(source.name, source.checksum, source.recipe, __version__)
    cache = folder.work / "sizes" / f"{known}.json"
    if not cache.exists():
        write_json(cache, _facts(source))
    facts = read_json(cache)
    return Reading(replace(source, **facts.pop("sizes")), **facts)


def _facts(source: Source) -> dict[str, Any]:
    with _collected_notices() as notices:
        whole = whole_graph(source)
    graph = largest_component(whole)
    has_unused_weights, numeric = (False, ()) if whole.weighted else _unused_weights(source)
    return {
        "sizes": {"nodes": graph.nodes, "edges": graph.edges, "fingerprint": fingerprint(graph)},
        "all_nodes": whole.nodes,
        "has_unused_weights": has_unused_weights,
        "numeric": numeric,
        "has_unused_directions": any(one.msg == READ_AS_UNDIRECTED for one in notices),
        "warnings": [one.getMessage() for one in notices if one.levelno >= logging.WARNING],
    }


def _unused_weights(source: Source) -> tuple[bool, tuple[str, ...]]:
    """Weights that are all equal change nothing. Those that cannot be used are still there."""
    try:
        weights = whole_graph(replace(source, recipe=source.recipe | {"weighted": True})).weights
    except NoWeightsError as error:
        return False, error.numeric
    except InputError:
        return True, ()
    return bool((weights != weights[:1]).any()), ()


@contextlib.contextmanager
def _collected_notices() -> Iterator[list[logging.LogRecord]]:
    """A job's notices go to its log, which a user does not read."""
    log, handler = logging.getLogger("krho"), BufferingHandler(capacity=sys.maxsize)
    log.addHandler(handler)
    try:
        yield handler.buffer
    finally:
        log.removeHandler(handler)

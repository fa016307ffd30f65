"""Reads each graph file once, for its size and for what a user should know about it."""

import logging
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from krho import __version__
from krho.campaign.config.models import model_entries
from krho.campaign.config.settings import Config
from krho.campaign.plan.catalog import Catalog, real_candidates
from krho.campaign.plan.grid import model_sources
from krho.campaign.plan.sources import Source
from krho.campaign.run.graphs import fingerprint, whole_graph
from krho.campaign.store.folder import Folder
from krho.campaign.store.storage import digest, read_json, write_json
from krho.errors import InputError, NoWeightsError
from krho.graph.components import largest_component
from krho.runtime.files import file_checksum
from krho.runtime.machine import TooLargeError

# A model's graph is far smaller than asked if less than this share of n is in its largest
# component. In the large experiment, the paper's own hyperbolic graphs keep only a tenth.
_LEAST_SHARE = {"small": 0.5, "large": 0.02}
_LEAST_SHARE_OF_WHOLE = 0.5
_NAMES_SHOWN = 3
_log = logging.getLogger(__name__)


class _Reading(NamedTuple):
    source: Source
    all_nodes: int
    has_unused_weights: bool


def own_catalog(config: Config, folder: Folder) -> Catalog:
    """A rule's empty or unreadable graph is a fault of the rule, and fails."""
    entries, graphs, notices = model_entries(config), [], {}
    for experiment, wanted in model_sources(config):
        if wanted.kind != "file":
            continue
        rule = f"the rule for {wanted.family} in {entries[wanted.model].rule}"
        try:
            source, all_nodes, has_unused_weights = _read(wanted, folder)
        except InputError as error:
            raise InputError(f"{rule} wrote a graph that cannot be used: {error}") from error
        if source.edges == 0:
            raise InputError(f"{rule} wrote a graph without edges: {source.path}")
        share = source.nodes / source.size
        if share < _LEAST_SHARE[experiment] or all_nodes < _LEAST_SHARE_OF_WHOLE * source.size:
            notices[source.model, "size"] = (
                f"{rule} wrote graphs far smaller than asked: for n = {source.size:,}, the largest "
                f"component of {source.path} has {source.nodes:,} nodes"
            )
        if has_unused_weights:
            notices[source.model, "weights"] = (
                f"{rule} wrote weights that go unused: set models.{source.model}.weighted to true"
            )
        graphs.append(source)
    return Catalog(graphs, notices=[*notices.values()])


def real_catalog(config: Config, folder: Folder, fetched: Path | None) -> Catalog:
    """A real graph that cannot be used is listed with the reason, and stops nothing."""
    repository = read_json(fetched) if fetched else {"files": [], "left_out": []}
    real, graphs, left_out = config["real"], [], repository["left_out"]
    candidates, named = real_candidates(config, repository["files"]), defaultdict(list)
    for candidate in candidates:
        stated = real["reading"].get(candidate.name, {})
        try:
            source, all_nodes, has_unused_weights = _read_real(candidate, stated, folder)
        except (TooLargeError, MemoryError) as error:
            reason, detail = "too large", str(error) or "out of memory while reading"
        except (InputError, OSError) as error:
            reason, detail = "unreadable", str(error)
        else:
            if all_nodes >= real["max_nodes"]:
                reason = "too large"
                detail = f"{all_nodes} nodes, and the limit is {real['max_nodes']}"
            elif source.edges == 0:
                reason, detail = "no edges", "it has no edge between two nodes"
            else:
                graphs.append(replace(source, size=source.nodes))
                if has_unused_weights and "weighted" not in stated:
                    named["unused"].append(source.name)
                if source.recipe != candidate.recipe:
                    named["lacking"].append(source.name)
                continue
        if candidate.path:  # Tables get published, and a path belongs to one machine.
            detail = detail.replace(candidate.path, Path(candidate.path).name)
        _log.warning("left out %s: %s", candidate.name, detail)
        left_out.append({"graph": candidate.name, "reason": reason, "detail": detail})
    local = {name for name in real["reading"] if name.startswith("local/")}
    named["unknown"] = sorted(local - {candidate.name for candidate in candidates})
    notices = {
        "unused": "the weights of {} go unused: set real.weighted to true to use them",
        "lacking": "there are no weights in {}, so each edge counts 1 there",
        "unknown": "real.reading names {}, but data/graphs has no such file",
    }
    texts = [text.format(_some(named[kind])) for kind, text in notices.items() if named[kind]]
    return Catalog(graphs, left_out, texts)


def _some(names: list[str]) -> str:
    names = sorted(names, key=lambda name: not name.startswith("local/"))
    others = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {others:,} more" if others > 0 else "")


def _read_real(candidate: Source, stated: Config, folder: Folder) -> _Reading:
    """`real.weighted` means where there are weights. A graph's own entry insists on them."""
    try:
        return _read(candidate, folder)
    except NoWeightsError:
        if stated.get("weighted") or "weight" in stated:
            raise
    recipe = {key: value for key, value in candidate.recipe.items() if key != "weighted"}
    return _read(replace(candidate, recipe=recipe), folder)


def _read(source: Source, folder: Folder) -> _Reading:
    if source.kind == "file":
        source = replace(source, checksum=file_checksum(source.path))
    known = digest(source.name, source.checksum, source.recipe, __version__)
    cache = folder.work / "sizes" / f"{known}.json"
    if not cache.exists():
        write_json(cache, _facts(source))
    facts = read_json(cache)
    all_nodes, has_unused_weights = facts.pop("all_nodes"), facts.pop("has_unused_weights")
    return _Reading(replace(source, **facts), all_nodes, has_unused_weights)


def _facts(source: Source) -> dict[str, Any]:
    whole = whole_graph(source)
    graph = largest_component(whole)
    return {
        "nodes": graph.nodes,
        "edges": graph.edges,
        "fingerprint": fingerprint(graph),
        "all_nodes": whole.nodes,
        "has_unused_weights": not whole.weighted and _has_weights(source),
    }


def _has_weights(source: Source) -> bool:
    """Weights that are all equal change nothing. Those that cannot be used are still there."""
    try:
        weights = whole_graph(replace(source, recipe=source.recipe | {"weighted": True})).weights
    except InputError as error:
        return not isinstance(error, NoWeightsError)
    return bool((weights != weights[:1]).any())

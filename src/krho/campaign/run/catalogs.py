"""Lists the graph files that run and those left out, with what a user should know of them."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from krho.campaign.config.models import model_entries
from krho.campaign.config.settings import Config
from krho.campaign.plan.catalog import Catalog, real_candidates
from krho.campaign.plan.grid import model_sources
from krho.campaign.plan.sources import Source
from krho.campaign.run.reading import Reading, read_source
from krho.campaign.store.folder import Folder
from krho.campaign.store.storage import read_json
from krho.errors import InputError, NoWeightsError
from krho.graph.origin import listed
from krho.runtime.machine import TooLargeError

# A model's graph is far smaller than asked if less than this share of n is in its largest
# component. In the large experiment, the paper's own hyperbolic graphs keep only a tenth.
_LEAST_SHARE = {"small": 0.5, "large": 0.02}
_LEAST_SHARE_OF_WHOLE = 0.5
_NAMES_SHOWN, _OWN_NOTICES_SHOWN = 3, 5
_log = logging.getLogger(__name__)


def own_catalog(config: Config, folder: Folder) -> Catalog:
    """A rule's empty or unreadable graph is a fault of the rule, and fails."""
    entries, graphs, notices = model_entries(config), [], {}
    for experiment, wanted in model_sources(config):
        if wanted.kind != "file":
            continue
        rule = f"the rule for {wanted.family} in {entries[wanted.model].rule}"
        try:
            source, all_nodes, has_unused_weights, *_ = reading = read_source(wanted, folder)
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
        if reading.has_unused_directions:
            notices[source.model, "directions"] = (
                f"{rule} wrote arcs that are read as edges: see models.{source.model}.directed"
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
            source, all_nodes, *_ = reading = _read_real(candidate, stated, folder)
        except (TooLargeError, MemoryError) as error:
            reason, detail = "too large", str(error) or "out of memory while reading"
        except (InputError, OSError) as error:
            reason, detail = "unreadable", str(error)
        else:
            if all_nodes >= real["max_nodes"]:
                reason = "too large"
                detail = f"{all_nodes:,} nodes, not under {real['max_nodes']:,}"
            elif source.edges == 0:
                reason, detail = "no edges", "it has no edge between two nodes"
            else:
                graphs.append(replace(source, size=source.nodes))
                for kind, name in _remarks(reading, candidate, stated):
                    named[kind].append(name)
                continue
        if candidate.path:  # Tables get published, and a path belongs to one machine.
            detail = detail.replace(candidate.path, Path(candidate.path).name)
        _log.warning("left out %s: %s", candidate.name, detail)
        if candidate.model == "local":
            named["own"].append(f"{candidate.name} is left out: {detail}")
        left_out.append({"graph": candidate.name, "reason": reason, "detail": detail})
    local = {name for name in real["reading"] if name.startswith("local/")}
    named["unknown"] = sorted(local - {candidate.name for candidate in candidates})
    notices = {
        "unused": "the weights of {} go unused: set real.weighted to true to use them",
        "unnamed": "each edge counts 1 in {}: to weigh them, name the attribute as in "
        "real.reading: {{GRAPH: {{weight: NAME}}}}",
        "arcs": "the directions of {} go unused: set real.directed to true to use them",
        "lacking": "there are no weights in {}, so each edge counts 1 there",
        "unknown": "real.reading names {}, but data/graphs has no such file",
    }
    texts = [text.format(_some(named[kind])) for kind, text in notices.items() if named[kind]]
    if (further := len(named["own"]) - _OWN_NOTICES_SHOWN) > 0:
        named["own"][_OWN_NOTICES_SHOWN:] = [
            f"the log of read_graphs has {further:,} more like these"
        ]
    return Catalog(graphs, left_out, [*texts, *named["own"]])


def _remarks(reading: Reading, candidate: Source, stated: Config) -> Iterator[tuple[str, str]]:
    """The kinds of notice that a graph gets, each with its words there."""
    name = candidate.name
    if reading.has_unused_weights and "weighted" not in stated:
        yield "unused", name
    if reading.numeric and "weighted" not in stated:
        yield "unnamed", f"{name} (which has {listed(reading.numeric)})"
    elif reading.source.recipe != candidate.recipe:
        yield "lacking", name
    if reading.has_unused_directions and "directed" not in stated:
        yield "arcs", name
    if candidate.model == "local":
        yield from (("own", warning) for warning in reading.warnings)


def _some(names: list[str]) -> str:
    names = sorted(names, key=lambda name: not name.startswith("local/"))
    others = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {others:,} more" if others > 0 else "")


def _read_real(candidate: Source, stated: Config, folder: Folder) -> Reading:
    """`real.weighted` means where there are weights. A graph's own entry insists on them."""
    try:
        return read_source(candidate, folder)
    except NoWeightsError:
        if stated.get("weighted") or "weight" in stated:
            raise
    recipe = {key: value for key, value in candidate.recipe.items() if key != "weighted"}
    return read_source(replace(candidate, recipe=recipe), folder)

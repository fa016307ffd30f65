"""Spells a config out into its graphs and tasks."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from krho.campaign.config.settings import Config, at_size, for_model, heuristics_of
from krho.campaign.plan.sources import Source
from krho.campaign.plan.tasks import Run, Task
from krho.campaign.store.folder import GENERATED
from krho.campaign.store.storage import digest
from krho.instances.models.seeds import derive_seed

if TYPE_CHECKING:
    from krho.campaign.plan.campaign import Campaign

_CONNECTIVITY = {"small": "connected", "large": "largest"}
_PAPER_DEGREE = 3


def model_sources(config: Config) -> Iterator[tuple[str, Source]]:
    """Each (experiment, graph) of the models, the user's own included."""
    for experiment, connectivity in _CONNECTIVITY.items():
        for name in config["models"]:
            for size, sample in _samples(config[experiment], name):
                yield experiment, _model_source(config, name, connectivity, size, sample)


def model_parameters(config: Config, name: str) -> Config:
    """What the generator of a model is given beside n and the seed."""
    model = config["models"].get(name, {})
    return model.get("parameters", {}) if "rule" in model else model


def model_file(config: Config, name: str, connectivity: str, n: Any, seed: Any) -> str:
    """Where a model's graph is kept. Other parameters give another folder."""
    model = config["models"][name]
    ending = model.get("ending", "edges") if "rule" in model else "mtx"
    version = digest(model_parameters(config, name))[:10]
    return f"{GENERATED}/{name}/{version}/{connectivity}-n{n}-seed{seed}.{ending}"


def theory_sources(config: Config) -> Iterator[tuple[str, Source]]:
    """The constructions. Each is built for one k."""
    for family in config["theory"].get("by_model", {}):
        for size, sample in _samples(config["theory"], family):
            for k in at_size(for_model(config["theory"], family)["k"], size):
                name = f"{family}-{size}-k{k}-{sample}"
                seed = derive_seed(config["seed"], family, size, sample)
                nodes = size * k * 10
                source = Source("theory", family, name, size, sample, seed, {"k": k})
                yield "theory", replace(source, nodes=nodes, edges=nodes)


def real_source(config: Config, source: Source) -> Source:
    """A catalog's graph, with the seed for its algorithms."""
    return replace(source, seed=derive_seed(config["seed"], source.name))


def tasks_on(campaign: "Campaign", experiment: str, source: Source) -> Iterator[Task]:
    """One task for each k and ρ on a graph."""
    config = campaign.config
    settings = for_model(config[experiment], source.model)
    threads = at_size(settings["threads"], source.size)
    runs = tuple(_runs(campaign, settings, source))
    if experiment == "theory":
        yield Task(experiment, source, source.recipe["k"], "", False, "", threads, runs)
        return
    one_way = config["one_way"] or source.recipe.get("directed", False)
    rules = [str(rho).lower().replace(" ", "") for rho in at_size(settings["rho"], source.size)]
    for k in at_size(settings["k"], source.size):
        for rho in dict.fromkeys(rules):
            yield Task(experiment, source, k, rho, one_way, config["ties"], threads, runs)


def _samples(section: Config, model: str) -> list[tuple[int, int]]:
    """Each (size, sample). Samples come in rounds, so a partial result has every size."""
    settings = for_model(section, model)
    sizes = settings["sizes"] if section["enabled"] else []
    pairs = [
        (size, sample)
        for size in sizes
        if size <= settings.get("max_size", size)
        for sample in range(at_size(settings["samples"], size))
    ]
    return sorted(pairs, key=lambda pair: pair[::-1])


def _model_source(config: Config, name: str, connectivity: str, size: int, sample: int) -> Source:
    model, parameters = config["models"][name], model_parameters(config, name)
    seed = derive_seed(config["seed"], name, size, sample, parameters)
    recipe: dict[str, Any]
    if "rule" in model:
        kind, recipe = "file", {flag: True for flag in ("weighted", "directed") if model.get(flag)}
        edges = 0
    else:
        kind, recipe = "random", {"connectivity": connectivity, **parameters}
        edges = round(size * parameters.get("average_degree", _PAPER_DEGREE) / 2)
    path = model_file(config, name, connectivity, size, seed)
    label = f"{name}-{size}-{sample}"
    return Source(kind, name, label, size, sample, seed, recipe, path, nodes=size, edges=edges)


def _runs(campaign: "Campaign", settings: Config, source: Source) -> Iterator[Run]:
    for name in heuristics_of(campaign.config, settings):
        yield Run(name, campaign.revisions[name])
    for name, section in settings.get("exact", {}).items():
        limits = for_model(section, source.model)
        samples = at_size(limits.get("samples", source.sample + 1), source.size)
        if source.size <= limits.get("max_size", source.size) and source.sample < samples:
            limit = at_size(limits["time_limit"], source.size)
            yield Run(name, campaign.revisions[name], limit, campaign.solver)

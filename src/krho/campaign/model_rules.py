"""What a model's rule asks: which graphs to write, where, and with which parameters."""

import copy
import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

from krho.campaign.config.models import ModelEntry, model_entries
from krho.campaign.config.settings import Config, own_models
from krho.campaign.graph_jobs import GraphJob, graph_jobs
from krho.campaign.invocation import plain_errors
from krho.campaign.older_rules import SweptOrList
from krho.campaign.plan import grid
from krho.errors import InputError, one_of


class ModelRules:
    """Serves the rules while they are parsed. `settled` then gives the config to plan with."""

    def __init__(self, config: Config) -> None:
        self._config = copy.deepcopy(config)
        self._with_rule: set[str] = set()
        self._is_settled = False

    @property
    def rule_files(self) -> list[str]:
        """The files with the user's rules."""
        paths = (Path(model["rule"]).resolve() for model in own_models(self._config).values())
        return sorted({str(path) for path in paths})

    def jobs(self, family: str) -> list[GraphJob]:
        """The jobs that write a model's graphs, several to a job."""
        self._with_rule.add(family)
        return graph_jobs(self._config, family)

    def graph(self, family: str) -> str:
        """The output of a rule that writes one graph: its wildcards are n, seed, connectivity."""
        self._with_rule.add(family)
        entry = self._entry(family)
        wildcards = ("{connectivity,[a-z]+}", "{n,[0-9]+}", "{seed,[0-9]+}")
        return grid.model_file(model_entries(self._config), entry, entry.points[0], *wildcards)

    def parameters(self, family: str, wildcards: Any = None) -> Config:
        """The parameters of the graph with these `wildcards`.

        Without them, a parameter that varies is a function of the wildcards, which `params` calls.
        """
        if wildcards is not None:
            return self._by_seed[family, int(wildcards.n), int(wildcards.seed)]
        first = self._entry(family).points[0]
        entries = (entry for entry in model_entries(self._config).values())
        points = [point for entry in entries if entry.family == family for point in entry.points]
        of_graph = functools.partial(self.parameters, family)
        varying = {
            key: SweptOrList(of_graph, self._config, family, key, lambda: self._is_settled)
            for key in first
            if any(point[key] != first[key] for point in points)
        }
        return _VaryingParameters(first | varying, of_graph) if varying else first

    def settled(self) -> Config:
        """The config, once every rule is parsed."""
        self._is_settled = True
        with plain_errors():
            for name, model in own_models(self._config).items():
                twins = [one for one in self._with_rule if self._shares_file(one, model["rule"])]
                if name not in self._with_rule and twins:
                    raise InputError(
                        f"config: models.{name}: {model['rule']} has no rule for {name}. To enter "
                        f"{twins[0]} a second time, replace 'rule' by 'model: {twins[0]}'"
                    )
        return self._config

    def _shares_file(self, name: str, rule: str) -> bool:
        return self._config["models"].get(name, {}).get("rule") == rule

    def _entry(self, family: str) -> ModelEntry:
        entries = model_entries(self._config)
        with plain_errors():
            return entries[one_of("model", family, entries)]

    @functools.cached_property
    def _by_seed(self) -> dict[tuple[str, int, int], Config]:
        sources = (source for _, source in grid.model_sources(self._config))
        return {(one.family, one.size, one.seed): one.parameters or {} for one in sources}


class _VaryingParameters(dict[str, Any]):
    """For a rule that passes all its parameters on at once."""

    def __init__(self, values: Config, of_graph: Callable[[Any], Config]) -> None:
        super().__init__(values)
        self._of_graph = of_graph

    def __call__(self, wildcards: Any) -> Config:
        return self._of_graph(wildcards)

"""The entries under `models`, each spelled out into the points of its sweep."""

import functools
import itertools
import json
from dataclasses import dataclass
from typing import Any

from krho.campaign.config.settings import Config, default_config

_FILE_KEYS = ("rule", "ending", "weighted", "directed")
# What a second entry of a user's model may set, beside the parameters themselves.
OWN_KEYS = ("parameters", "weighted", "directed")


@dataclass(frozen=True)
class ModelEntry:
    """`family` is the model behind the entry `name`. `rule` is empty if that is built in."""

    name: str
    family: str
    parameters: Config
    rule: str = ""
    ending: str = "mtx"
    weighted: bool = False
    directed: bool = False

    @property
    def swept(self) -> dict[str, list[Any]]:
        """The parameters with several values, and those values in order."""
        return {key: values for key, values in self._choices.items() if len(values) > 1}

    @property
    def points(self) -> list[Config]:
        """One plain value for each parameter, in every combination."""
        combinations = itertools.product(*self._choices.values())
        return [dict(zip(self._choices, values, strict=True)) for values in combinations]

    @functools.cached_property
    def _choices(self) -> dict[str, list[Any]]:
        return {
            key: _in_order(value) if is_sweep(value) else [value]
            for key, value in self.parameters.items()
        }


def is_sweep(value: Any) -> bool:
    """Whether a parameter lists its values. `[[1, 2]]` lists one value, which is a list."""
    return isinstance(value, list) and bool(value)


def model_entries(config: Config) -> dict[str, ModelEntry]:
    """Each entry, with what it takes over from the model that it names."""
    return {name: _entry(config["models"], name) for name in config["models"]}


def value_text(value: Any) -> str:
    """A parameter's value, as it stands in a graph's name or a message."""
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))


def _entry(models: Config, name: str) -> ModelEntry:
    stated = dict(models[name])
    family = stated.pop("model", name)
    base = models.get(family, {})
    if "rule" not in base:
        defaults = default_config()["models"][family] if family != name else {}
        return ModelEntry(name, family, defaults | stated)
    given = {"ending": "edges"} | base | stated
    about_files = {key: given[key] for key in _FILE_KEYS if key in given}
    changes = stated.pop("parameters", {}) | {
        key: value for key, value in stated.items() if key not in _FILE_KEYS
    }
    parameters = base.get("parameters", {}) | changes
    return ModelEntry(name, family, parameters, **about_files)


def _in_order(values: list[Any]) -> list[Any]:
    distinct = {json.dumps(value, sort_keys=True): value for value in values}
    if all(isinstance(value, int | float) for value in values):
        return sorted(distinct.values())
    return [distinct[text] for text in sorted(distinct)]

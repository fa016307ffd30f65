"""The entries under `models`, each spelled out into the points of its sweep."""

import functools
from dataclasses import dataclass
from typing import Any

from krho.campaign.config import sweeps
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

    @functools.cached_property
    def swept(self) -> dict[str, list[Any]]:
        """The parameters with several values, and those values in order."""
        return sweeps.swept(self.parameters)

    @functools.cached_property
    def points(self) -> list[Config]:
        """One plain value for each parameter, in every combination."""
        return sweeps.points(self.parameters)


def model_entries(config: Config) -> dict[str, ModelEntry]:
    """Each entry, with what it takes over from the model that it names."""
    return {name: _entry(config["models"], name) for name in config["models"]}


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

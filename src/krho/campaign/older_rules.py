"""Exists only to keep an older model's rule working: one that takes a list as one parameter.

A list in the config is a sweep, and a value that is a list needs a second pair of brackets. But a
rule that loops over, indexes or formats such a list while it is parsed can only mean the list.
"""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from krho.campaign.config.models import model_entries
from krho.campaign.config.settings import Config
from krho.campaign.config.sweeps import is_sweep
from krho.campaign.invocation import plain_errors
from krho.errors import InputError

_log = logging.getLogger(__name__)


@dataclass(frozen=True, repr=False)
class SweptOrList:
    """A function of the wildcards, unless a rule treats it as a list: that rewrites `config`."""

    of_graph: Callable[[Any], Config]
    config: Config
    family: str
    key: str
    is_too_late: Callable[[], bool]

    def __call__(self, wildcards: Any) -> Any:
        return self.of_graph(wildcards)[self.key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._as_one_list())

    def __len__(self) -> int:
        return len(self._as_one_list())

    def __bool__(self) -> bool:
        return True

    def __getitem__(self, index: Any) -> Any:
        return self._as_one_list()[index]

    def __repr__(self) -> str:
        return repr(self._as_one_list())

    def _as_one_list(self) -> list[Any]:
        stated, key = self.config["models"][self.family], self.key
        values = stated.get("parameters", {}).get(key)
        families = [entry.family for entry in model_entries(self.config).values()]
        is_alone = families.count(self.family) == 1
        if is_alone and is_sweep(values) and len(values) == 1:
            return values[0]
        with plain_errors():
            if self.is_too_late() or not is_alone:
                raise InputError(
                    f"{stated['rule']}: {key} differs from graph to graph, so get it as "
                    f'model_parameters("{self.family}", wildcards)["{key}"]. If its list is one '
                    "value and no sweep, put it in a second pair of brackets in the config"
                )
        _log.info("%s reads %s as one list, so it is not swept", stated["rule"], key)
        stated["parameters"][key] = [values]
        return values

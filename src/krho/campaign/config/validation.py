"""Refuses a bad config before any job starts, with one message that names the key."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import jsonschema

from krho.algorithms import ALGORITHMS, heuristic_names
from krho.campaign.config.home import HOME
from krho.campaign.config.settings import Config, for_model, heuristics_of, own_models, read_yaml
from krho.errors import InputError, one_of
from krho.instances.models.parameters import PARAMETERS, random_model
from krho.problem.rho import resolve_rho
from krho.results.tables.csv_tables import EXPERIMENTS


def check_config(config: Config) -> None:
    """Raise InputError unless `config` fits the schema and names only what exists."""
    with _at("models"):
        models = config.get("models")
        for name, model in models.items() if isinstance(models, dict) else ():
            if isinstance(model, dict) and "rule" not in model:
                _check_built_in(name)
    _check_schema(config)
    if config["name"] == "published":
        raise InputError("config: name: 'published' is kept for krho campaign --publish")
    for name, model in own_models(config).items():
        if not Path(model["rule"]).is_file():
            raise InputError(f"config: models.{name}.rule: there is no file {model['rule']}")
    for experiment in EXPERIMENTS:
        with _at(experiment):
            _check_experiment(config, experiment)


def _check_built_in(name: str) -> None:
    try:
        one_of("model", name, PARAMETERS)
    except InputError as error:
        raise InputError(f"{error}. A model of your own needs the key 'rule'") from error


def _check_schema(config: Config) -> None:
    try:
        json.dumps(config, allow_nan=False)
    except (TypeError, ValueError):
        raise InputError("config: values must be text, finite numbers, true or false") from None
    schema = read_yaml(HOME / "workflow" / "schemas" / "config.schema.yaml")
    errors = list(jsonschema.Draft202012Validator(schema).iter_errors(config))
    if not errors:
        return
    # A mistyped key also makes the right one missing, so it is the better explanation.
    error: Any = min(errors, key=lambda found: found.validator != "additionalProperties")
    with _at(".".join(map(str, error.absolute_path))):
        if error.validator == "additionalProperties" and "properties" in error.schema:
            for key in error.instance:
                one_of("key", key, error.schema["properties"])
        if error.validator == "enum":
            one_of("value", error.instance, error.validator_value)
        raise InputError(error.message)


def _check_experiment(config: Config, experiment: str) -> None:
    section = config[experiment]
    heuristics = heuristic_names()
    for name in heuristics_of(config, section):
        one_of("heuristic", name, heuristics)
    models = section.get("by_model", {}) if experiment == "theory" else config["models"]
    for name, limits in section.get("exact", {}).items():
        one_of("exact algorithm", name, [known for known in ALGORITHMS if known not in heuristics])
        for model in limits.get("by_model", {}) if experiment != "theory" else ():
            one_of("model", model, PARAMETERS | models)
    for model in section.get("by_model", {}):
        one_of("model", model, PARAMETERS | models)
    for model in models:
        settings = for_model(section, model)
        rules = settings.get("rho", [])
        for step in rules.values() if isinstance(rules, dict) else [rules]:
            for rho in step:
                resolve_rho(rho, 2)
        if model in PARAMETERS and section["enabled"]:
            for size in settings.get("sizes", []):
                random_model(model, size, config["models"][model])


@contextmanager
def _at(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(": ".join(filter(None, ["config", where, str(error)]))) from error

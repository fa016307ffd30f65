"""Reads a config's values as they were meant, and refuses those that YAML would change.

Snakemake reads the same files with its own loader, so a doubtful spelling cannot be given another
meaning here. It is refused, and the message says how to write it.
"""

import contextlib
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from krho.errors import InputError

_TEXT_KEYS = {
    *("preset", "name", "baseline", "heuristics", "algorithm", "function", "command", "files"),
    *("model", "rule", "ending", "names", "categories", "source", "archives"),
    *("columns", "encoding", "member", "delimiter", "decimal", "comments"),
}
# The keys in these are the user's, so their names say nothing about their values.
_FREE_SECTIONS = {"parameters", "resources"}
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # The same, in C.
_WORDS = {"true": True, "false": False, "null": None}
_OCTAL_OR_BASE_60 = re.compile(r"[-+]?0+[1-7][0-7_]+|.*:.*")
_EXPONENT = re.compile(r"[-+]?[\d.]+e[-+]?\d+", re.IGNORECASE)  # YAML takes 1e-3 for text.


def read_yaml(path: Path) -> dict[str, Any]:
    """Open a YAML file of keys and values."""
    try:
        root = yaml.compose(path.read_bytes(), _LOADER)
        if not isinstance(root, yaml.MappingNode | None):
            raise InputError(f"{path} must hold keys and values")
        if root is None:
            return {}
        _check(root, path, ())
        return yaml.constructor.SafeConstructor().construct_document(root)
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path} is not valid YAML: {' '.join(str(error).split())}") from error


def check_spelling(config: Mapping[str, Any], files: Iterable[Path], entries: list[str]) -> None:
    """Check those `files` and `--config` `entries` that Snakemake has made `config` from."""
    for path in files:
        with contextlib.suppress(OSError, yaml.YAMLError):  # It may be JSON, or a template.
            root = yaml.compose(path.read_bytes(), _LOADER)
            # Other keys belong to a workflow that has ours as a module.
            if isinstance(root, yaml.MappingNode) and all(k.value in config for k, _ in root.value):
                _check(root, path, ())
    for key, text in dict(entry.partition("=")[::2] for entry in entries).items():
        value, text = config.get(key), text.strip("'\"")  # So does Snakemake.
        if key in _TEXT_KEYS and isinstance(value, int | float) and str(value) != text:
            raise InputError(f'--config reads {text} as {value}: put {key}: "{text}" into a file')
        with contextlib.suppress(yaml.YAMLError):
            if key in config and (root := yaml.compose(text, yaml.BaseLoader)):
                _check(root, "--config", (key,))


def typed(value: Any, keys: tuple[str, ...] = ()) -> Any:
    """The value at `keys` with its right types. `--config` leaves every nested value as text."""
    if isinstance(value, Mapping):
        return {str(key): typed(item, (*keys, str(key))) for key, item in value.items()}
    if isinstance(value, list):
        return [typed(item, keys) for item in value]
    if _takes_text(keys) and value != "null":
        return str(value) if isinstance(value, int | float) else value
    if not isinstance(value, str):
        return int(value) if isinstance(value, float) and value.is_integer() else value
    for parse in (int, float):
        with contextlib.suppress(ValueError):
            number = parse(value)
            is_plain = _EXPONENT.fullmatch(value) or (str(number) == value and value[-1].isdigit())
            return typed(number) if is_plain or _FREE_SECTIONS.isdisjoint(keys) else value
    return _WORDS.get(value.lower(), value)


def _takes_text(keys: tuple[str, ...]) -> bool:
    return bool(keys) and keys[-1] in _TEXT_KEYS and _FREE_SECTIONS.isdisjoint(keys)


def _check(node: yaml.Node, file: Path | str, keys: tuple[str, ...], is_key: bool = False) -> None:
    where = f"{file}, line {node.start_mark.line + 1}: {'.'.join(keys)}"
    if isinstance(node, yaml.MappingNode):
        seen = set()
        for key, item in node.value:
            name = str(key.value)
            if name in seen and name != "<<":
                raise InputError(
                    f"{file}, line {key.start_mark.line + 1}: the key {'.'.join((*keys, name))!r} "
                    "is repeated, which would drop the first: join the two"
                )
            seen.add(name)
            _check(key, file, (*keys, name), is_key=True)
            _check(item, file, (*keys, name))
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _check(item, file, keys)
    elif (kind := node.tag.rpartition(":")[2]) == "timestamp":
        raise InputError(f'{where}: YAML reads {node.value} as a date: write "{node.value}"')
    elif kind in ("int", "float", "bool"):
        text, value = node.value, yaml.constructor.SafeConstructor().construct_object(node)
        if (is_key or _takes_text(keys)) and str(value) != text:
            raise InputError(f'{where}: YAML reads {text} as {value}: write "{text}"')
        if _OCTAL_OR_BASE_60.fullmatch(text):
            raise InputError(
                f'{where}: YAML reads {text} as {value}: write a plain number, or "{text}" for text'
            )

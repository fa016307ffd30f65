"""Writes docs/reference.md from the docstrings, when run as `python docs/write_reference.py`."""

import inspect
import re
import typing
from collections.abc import Iterator
from pathlib import Path
from textwrap import dedent, indent
from typing import Any

import krho

PAGE = Path(__file__).with_name("reference.md")
_OPENING = """\
# Reference

Every public function and class, from its docstring. [The library page](library.md) is the overview.
To change this page, edit the docstring and run `python docs/write_reference.py`.
"""
_LISTS = ("Parameters", "Attributes", "Returns", "Raises")


def public_objects() -> dict[str, Any]:
    """The names in `krho.__all__`, their methods, and the classes of ours that they hand out."""
    found: dict[str, Any] = {}
    waiting = [getattr(krho, name) for name in krho.__all__]
    while waiting:
        thing = waiting.pop()
        found[thing.__qualname__] = thing
        if inspect.isclass(thing):
            members = [member for name, member in vars(thing).items() if name[0] != "_"]
            handed_out = filter(inspect.isfunction, members)
        else:
            result = inspect.signature(thing).return_annotation
            handed_out = filter(_is_our_class, (result, *typing.get_args(result)))
        waiting += [other for other in handed_out if other.__qualname__ not in found]
    found["Violation"] = typing.get_args(found["Verdict"].__annotations__["violation"])[0]
    return dict(sorted(found.items(), key=lambda item: (item[0][0].isupper(), item[0])))


def sections(thing: Any) -> dict[str, str]:
    """The numpydoc sections by their headings, with the opening under ""."""
    opening, *parts = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(thing), flags=re.MULTILINE)
    return {"": opening, **dict(zip(parts[::2], parts[1::2], strict=True))}


def reference() -> str:
    """The page."""
    blocks = (block for name, thing in public_objects().items() for block in _entry(name, thing))
    return "\n\n".join(map(str.strip, [_OPENING, *blocks])) + "\n"


def _is_our_class(thing: Any) -> bool:
    return inspect.isclass(thing) and thing.__module__.startswith("krho.")


def _entry(name: str, thing: Any) -> Iterator[str]:
    yield f"{'###' if '.' in name else '##'} `{name}`"
    if inspect.isfunction(thing):
        parameters = inspect.signature(thing).parameters.values()
        bare = [one.replace(annotation=one.empty) for one in parameters if one.name != "self"]
        yield f"`{name}{inspect.Signature(bare)}`"
    for heading, text in sections(thing).items():
        if heading:
            yield f"**{heading}**"
        if heading in _LISTS:
            yield "\n".join(map(_item, re.split(r"\n(?=\S)", text.strip())))
        else:
            yield re.sub(r"(^>>> .*(?:\n.+)*)", r"```pycon\n\1\n```", text, flags=re.MULTILINE)


def _item(text: str) -> str:
    head, _, meaning = text.partition("\n")
    name, _, kind = head.partition(" : ")
    return f"- `{name}`{f' ({kind})' if kind else ''}:\n{indent(dedent(meaning), '  ')}"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")

"""Each public function, class and method has the numpydoc sections, and its examples run."""

import doctest
import inspect
import re
import typing
from pathlib import Path

import pytest

import krho


def public_objects():
    """The names in `krho.__all__`, their methods, and the classes of ours that they hand out."""
    found, waiting = {}, [getattr(krho, name) for name in krho.__all__]
    while waiting:
        thing = waiting.pop()
        if found.setdefault(thing.__qualname__, thing) is not thing:
            continue
        if inspect.isclass(thing):
            members = [member for name, member in vars(thing).items() if name[0] != "_"]
            handed_out = filter(inspect.isfunction, members)
        else:
            result = inspect.signature(thing).return_annotation
            handed_out = filter(is_our_class, (result, *typing.get_args(result)))
        waiting += [other for other in handed_out if other.__qualname__ not in found]
    found["Violation"] = typing.get_args(found["Verdict"].__annotations__["violation"])[0]
    return found


def is_our_class(thing):
    return inspect.isclass(thing) and thing.__module__.startswith("krho.")


def sections(thing):
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(thing), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


PUBLIC = public_objects()


@pytest.mark.parametrize("name", PUBLIC)
def test_the_sections_match_the_signature(name):
    thing, found = PUBLIC[name], sections(PUBLIC[name])
    if inspect.isclass(thing) and issubclass(thing, Exception):
        assert "Parameters" in found
        return
    parameters = [p for p in inspect.signature(thing).parameters if p != "self" and p[0] != "_"]
    entries = re.findall(r"^\**(\w[\w, ]*?)(?: :|$)", found.get("Parameters", ""), re.MULTILINE)
    assert sorted(", ".join(entries).split(", ") if entries else []) == sorted(parameters)
    if inspect.isfunction(thing):
        assert "Returns" in found
        assert "Raises" in found or not parameters


@pytest.mark.parametrize("name", PUBLIC)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "results").symlink_to(Path(__file__).parents[1] / "results")  # For `plot`.
    examples = doctest.DocTestParser().get_doctest(
        sections(PUBLIC[name])["Examples"], {}, name, None, 0
    )
    outcome = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted and not outcome.failed

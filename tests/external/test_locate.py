"""The files behind a function, whose edits must rerun it."""

import pytest

from krho.errors import InputError
from krho.external.locate import source_files

FILES = {
    "mine.py": "import os, helper\ndef solve(): from tools.deep import value",
    "helper.py": "import mine",
    "other.py": "def solve(): pass",
    "broken.py": "def solve(:",
    "tools/__init__.py": "",
    "tools/deep.py": "from . import near\nfrom .far import value as solve",
    "tools/near.py": "",
    "tools/far.py": "",
    "tools/unused.py": "",
}
TOOLS = {"tools/__init__.py", "tools/deep.py", "tools/near.py", "tools/far.py"}


@pytest.fixture(autouse=True)
def in_a_users_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tools").mkdir()
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@pytest.mark.parametrize(
    ("reference", "files"),
    [
        ("mine.py:solve", {"mine.py", "helper.py", *TOOLS}),
        ("other:solve", {"other.py"}),
        ("tools.deep:solve", TOOLS),
    ],
)
def test_imports_are_followed_and_nothing_else(reference, files, tmp_path):
    assert {str(path.relative_to(tmp_path)) for path in source_files(reference)} == files


@pytest.mark.parametrize(
    ("reference", "words"),
    [
        ("mine.py", "must be like mine.py:solve"),
        ("none.py:solve", "no file none.py"),
        ("tools.none:solve", "no module tools.none"),
        ("mine.py:slove", "no function slove"),
        ("broken.py:solve", "broken.py is not valid Python"),
    ],
)
def test_a_bad_reference_is_refused(reference, words):
    with pytest.raises(InputError, match=words):
        source_files(reference)

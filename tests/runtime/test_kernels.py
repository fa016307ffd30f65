import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import krho

HEAD = "from krho.runtime.kernels import borrowing, inner, kernel\n"
VALUE = HEAD + "@inner\ndef value():\n    return {}\n"
PAIR = "from typing import NamedTuple\nclass Pair(NamedTuple):\n    {}: int\n    {}: int\n"
# Each caller reaches what changes in its own way. All have the same stem.
CALLERS = {
    "named": ("from krho.callee import value", "value()"),
    "relative": ("from ..callee import value", "value()"),
    "module": ("from krho import callee", "callee.value()"),
    "dotted": ("import krho.callee", "krho.callee.value()"),
    "passed_on": ("from krho.middle import value", "value()"),
    "constant": ("from krho.constants import VALUE", "VALUE"),
    "array": ("from krho.constants import TABLE", "TABLE[1]"),
    "fields": ("from krho.pair import Pair", "Pair(1, 5).wanted"),
}


@pytest.fixture
def package(tmp_path):
    package = tmp_path / "install" / "krho"
    source, skipped = Path(krho.__file__).parent, shutil.ignore_patterns("__pycache__")
    shutil.copytree(source / "runtime", package / "runtime", ignore=skipped)
    for name in ("__init__.py", "errors.py"):
        shutil.copy(source / name, package / name)
    (package / "middle.py").write_text("from krho.callee import value\n")
    for name, (line, result) in CALLERS.items():
        (package / name).mkdir()
        source = f"{HEAD}{line}\n@borrowing\ndef get():\n    return {result}\n"
        (package / name / "caller.py").write_text(source)
    return package


def python(package, script, **variables):
    finished = subprocess.run(
        [sys.executable, "-B", "-c", f"import logging; logging.basicConfig(level=20)\n{script}"],
        env=os.environ | {"KRHO_CACHE_DIR": str(package.parents[1] / "cache")} | variables,
        cwd=package.parent,
        capture_output=True,
        text=True,
    )
    assert finished.returncode == 0, finished.stderr
    return finished.stdout.split(), finished.stderr


def run(package, value, callers=CALLERS):
    (package / "callee.py").write_text(VALUE.format(value))
    constants = f"import numpy\nVALUE = {value}\nTABLE = numpy.array([0, {value}])\n"
    (package / "constants.py").write_text(constants)
    fields = ("wanted", "other") if value == 1 else ("other", "wanted")
    (package / "pair.py").write_text(PAIR.format(*fields))
    script = "".join(f"from krho.{name}.caller import get; print(get())\n" for name in callers)
    printed, said = python(package, script)
    return dict(zip(callers, map(int, printed), strict=True)), said


def test_compiling_happens_once_says_so_and_notices_a_change_however_it_is_imported(package):
    for value, notices in [(1, 1), (1, 0), (5, 1)]:
        results, said = run(package, value)
        assert results == dict.fromkeys(CALLERS, value)
        assert said.count("compiling") == notices
    assert not list(package.rglob("__pycache__"))  # So the install may be read-only.


def test_equal_files_in_two_folders_do_not_share_their_kernels(package):
    for name, value in [("left", 2), ("right", 3)]:
        (package / name).mkdir()
        (package / name / "callee.py").write_text(VALUE.format(value))
        source = f"{HEAD}from .callee import value\n@kernel\ndef get():\n    return value()\n"
        (package / name / "caller.py").write_text(source)
    assert run(package, 1, ["left", "right"])[0] == {"left": 2, "right": 3}


def test_kernels_from_one_factory_do_not_share_their_code(package):
    factory = "def times(factor):\n    return kernel(lambda x: factor * x)\n"
    (package / "factory.py").write_text(HEAD + factory)
    script = "from krho.factory import times; print(times(2)(5), times(3)(5))"
    assert python(package, script)[0] == ["10", "15"]


DOUBLE = HEAD + "@kernel\ndef double(x):\n    return x + x\n"
BOTH = "from krho.double import double; print(double(3), double(0.25))"
# Just before this process puts its first file in place, another compiles and stores all of its own.
OVERTAKEN = """
import os, subprocess, sys
from krho.double import double
waiting = ["from krho.double import double; double(0.25)"]
def overtake(event, _):
    if event == "os.rename" and waiting:
        subprocess.run([sys.executable, "-B", "-c", waiting.pop()], check=True)
sys.addaudithook(overtake)
double(3)
assert not waiting
"""


def test_two_cold_processes_that_store_two_signatures_at_once_both_keep_theirs(package):
    (package / "double.py").write_text(DOUBLE)
    python(package, OVERTAKEN)
    assert python(package, BOTH) == (["6", "0.5"], "")


def test_a_damaged_file_is_compiled_again(package):
    (package / "double.py").write_text(DOUBLE)
    python(package, BOTH)
    files = sorted((package.parents[1] / "cache").iterdir())
    second = files[1].read_bytes()
    flipped = second[:2000] + bytes([second[2000] ^ 1]) + second[2001:]
    for damaged in [(b"", second[:-100]), (second, flipped)]:
        for file, content in zip(files, damaged, strict=True):
            file.write_bytes(content)
        counted = f"{BOTH}; print(len(double.stats.cache_misses))"
        assert python(package, counted)[0] == ["6", "0.5", "2"]
    assert python(package, BOTH) == (["6", "0.5"], "")


def test_a_cache_that_cannot_be_written_costs_one_warning(package):
    (package / "double.py").write_text(DOUBLE)
    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
    printed, said = python(package, full_disk + BOTH)
    assert printed == ["6", "0.5"] and said.count("KRHO_CACHE_DIR") == 1
    assert not list((package.parents[1] / "cache").iterdir())


def test_without_the_compiler_a_command_names_the_variable(tmp_path):
    (tmp_path / "path.edges").write_text("0 1\n1 2\n2 3\n")
    finished = subprocess.run(
        [sys.executable, "-m", "krho", "solve", tmp_path / "path.edges", "-k", "2", "--rho", "3"],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert finished.returncode == 2
    assert finished.stderr.count("\n") == 1 and "unset NUMBA_DISABLE_JIT" in finished.stderr


def test_loading_a_kernel_imports_none_of_the_compilers_tables(package):
    (package / "largest.py").write_text(HEAD + "@kernel\ndef largest(x):\n    return x.max()\n")
    script = "import sys, numpy; from krho.largest import largest; print(largest(numpy.arange(4)))"
    python(package, script)
    assert python(package, f"{script}; print('scipy.linalg' in sys.modules)")[0] == ["3", "False"]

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
    (package / "runtime").mkdir(parents=True)
    for name in ("__init__.py", "runtime/kernels.py", "runtime/kernel_cache.py"):
        shutil.copy(Path(krho.__file__).parent / name, package / name)
    (package / "middle.py").write_text("from krho.callee import value\n")
    for name, (line, result) in CALLERS.items():
        (package / name).mkdir()
        source = f"{HEAD}{line}\n@borrowing\ndef get():\n    return {result}\n"
        (package / name / "caller.py").write_text(source)
    return package


def run(package, value, callers=CALLERS, before=""):
    (package / "callee.py").write_text(VALUE.format(value))
    constants = f"import numpy\nVALUE = {value}\nTABLE = numpy.array([0, {value}])\n"
    (package / "constants.py").write_text(constants)
    fields = ("wanted", "other") if value == 1 else ("other", "wanted")
    (package / "pair.py").write_text(PAIR.format(*fields))
    script = f"import logging; logging.basicConfig(level='INFO')\n{before}\n"
    script += "".join(f"from krho.{name}.caller import get; print(get())\n" for name in callers)
    finished = subprocess.run(
        [sys.executable, "-B", "-c", script],
        env=os.environ | {"KRHO_CACHE_DIR": str(package.parents[1] / "cache")},
        cwd=package.parent,
        capture_output=True,
        text=True,
    )
    assert finished.returncode == 0, finished.stderr
    return dict(zip(callers, map(int, finished.stdout.split()), strict=True)), finished.stderr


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


HOOKS_ARE_GONE = """
import numba.np.arraymath
from numba.core import caching, config, cpu
del config.CACHE_LOCATOR_CLASSES, caching.UserProvidedCacheLocator
del cpu.CPUTargetOptions.__base__._nrt, numba.np.linalg.ensure_blas
"""
LOCATOR_IS_IGNORED = """
from types import SimpleNamespace
from numba.core import caching, config
caching.config = SimpleNamespace(**vars(config))
"""


@pytest.mark.parametrize("change", [HOOKS_ARE_GONE, LOCATOR_IS_IGNORED], ids=["gone", "ignored"])
def test_without_numbas_private_hooks_kernels_run_uncached_and_say_so(package, change):
    results, said = run(package, 5, ["named", "constant"], before=change)
    assert results == {"named": 5, "constant": 5}
    assert said.count("cannot be cached") == 1
    assert not list(package.parents[1].rglob("*.nbi"))

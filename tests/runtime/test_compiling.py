"""Warm-ups side by side, with kernels that take no time and say which process compiled them."""

import os
import pty
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import krho

STEPS = """
import os, pathlib, time
from krho.runtime.kernels import kernel

@kernel
def one():
    return 1

@kernel
def two():
    return 2

def first():
    one()
    while one.stats.cache_misses and os.environ["AWAIT"] and not os.path.exists("began"):
        time.sleep(0.01)

def second():
    pathlib.Path("began").touch()
    if os.environ["AWAIT"] == "a crash" and os.getpid() != int(os.environ["PARENT"]):
        os._exit(1)
    two()
"""
SCRIPT = """
import os
from krho.runtime.compiling import side_by_side
from krho import steps
os.environ["PARENT"] = str(os.getpid())
side_by_side(steps.first, steps.second, processes={})
print(*(len(one.stats.cache_misses) for one in (steps.one, steps.two)), len(steps.two.signatures))
"""


@pytest.fixture
def compiled_here(tmp_path):
    source, skipped = Path(krho.__file__).parent, shutil.ignore_patterns("__pycache__")
    shutil.copytree(source / "runtime", tmp_path / "krho" / "runtime", ignore=skipped)
    for name in ("__init__.py", "errors.py"):
        shutil.copy(source / name, tmp_path / "krho")
    (tmp_path / "krho" / "steps.py").write_text(STEPS)

    def run(processes, awaited="", **streams):
        variables = {"KRHO_CACHE_DIR": "cache", "AWAIT": awaited, "PYTHONPATH": str(tmp_path)}
        command, environment = [sys.executable, "-c", SCRIPT.format(processes)], os.environ
        printed = subprocess.check_output(
            command, env=environment | variables, cwd=tmp_path, timeout=120, **streams
        )
        *misses, loaded = map(int, printed.split())
        assert loaded == 1
        return misses

    return run


def test_a_helper_compiles_the_last_warm_up_and_its_kernels_are_counted(compiled_here):
    terminal, screen = pty.openpty()
    assert compiled_here(2, "the helper", stderr=screen) == [1, 0]
    shown = os.read(terminal, 10**4).decode()
    assert "2 kernels compiled" in shown and shown.split("\r")[-2].isspace()
    assert compiled_here(2) == [0, 0]
    os.close(terminal), os.close(screen)


def test_what_a_helper_leaves_is_compiled_here(compiled_here):
    assert compiled_here(2, "a crash") == [1, 1]


def test_one_process_starts_no_helper(compiled_here):
    assert compiled_here(1) == [1, 1]

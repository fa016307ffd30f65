"""What `make` installs, and where it refuses to. `make check-pins` asks the index for the rest."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
SUPPORTED = [("linux", "x86_64"), ("linux", "aarch64"), ("darwin", "arm64")]
# Runs a script as if on another machine, and stops `make` where it would start to install.
PYTHON_ELSEWHERE = """#!{executable}
import os, platform, runpy, sys, sysconfig
if sys.argv[1] == "-m":
    sys.exit("would install")
sysconfig.get_config_vars()
sys.platform, machine, kernel, libc, python = {facts!r}
platform.machine, platform.release = lambda: machine, lambda: kernel
platform.python_version_tuple, os.confstr = lambda: python.split("."), lambda name: libc
if sys.argv[1] != "-c":
    runpy.run_path(sys.argv[1], run_name="__main__")
"""


def pins_on(system, machine, text=None):
    """As pip reads them."""
    lines = (text or (ROOT / "envs/requirements.txt").read_text()).splitlines()
    here = {"sys_platform": system, "platform_machine": machine}
    pins = [Requirement(line) for line in lines if line[0] not in "#-"]
    pins = [pin for pin in pins if not pin.marker or pin.marker.evaluate(here)]
    versions = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(versions) == len(pins), "a package has two pins"
    return versions


@pytest.fixture
def make_setup(tmp_path):
    shutil.copytree(ROOT / "envs", tmp_path / "envs")
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)

    def run(*facts):
        python = tmp_path / "python"
        if facts:
            python.write_text(PYTHON_ELSEWHERE.format(executable=sys.executable, facts=facts))
            python.chmod(0o755)
        command = ["make", "setup", "PYTHON=./python"]
        environment = os.environ | {"MAKEFLAGS": ""}
        ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        return ended.stderr.decode()

    return run


@pytest.fixture
def pins(monkeypatch, tmp_path):
    """envs/pins.py, with an index in which only Linux on x86-64 has the newest `a`, and `b`."""
    monkeypatch.syspath_prepend(ROOT / "envs")
    module = import_module("pins")

    def resolve(platform, python, preferred="", required=""):
        own = {"a": "2", "b": "1"} if platform[:2] == SUPPORTED[0] else {"a": "1"}
        return own | {"c": "3"}

    monkeypatch.setattr(module, "resolve", resolve)
    monkeypatch.setattr(module, "REQUIREMENTS", tmp_path / "requirements.txt")
    module.REQUIREMENTS.write_text("a==1\nc==3\n")
    return module


@pytest.mark.parametrize(("system", "machine"), SUPPORTED)
def test_the_pins_meet_every_requirement_and_extra(system, machine):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pinned = pins_on(system, machine)
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for needed in map(Requirement, group):
            assert pinned[canonicalize_name(needed.name)] in needed.specifier


@pytest.mark.parametrize(("system", "machine"), SUPPORTED[1:])
def test_arm_is_spared_the_networkit_that_it_would_have_to_compile(system, machine):
    assert pins_on(system, machine)["networkit"] != "11.3"


@pytest.mark.parametrize(
    ("facts", "answer"),
    [
        (("linux", "x86_64", "4.18.0", "glibc 2.28", "3.11.0"), "would install"),
        (("linux", "aarch64", "6.8.0", "glibc 2.39", "3.13.1"), "would install"),
        (("darwin", "arm64", "24.0.0", None, "3.12.4"), "would install"),
        (("darwin", "arm64", "23.6.0", None, "3.12.4"), "runs on an older macOS"),
        (("darwin", "x86_64", "24.0.0", None, "3.12.4"), "runs on macOS on x86_64"),
        (("linux", "ppc64le", "6.8.0", "glibc 2.39", "3.12.4"), "runs on Linux on ppc64le"),
        (("linux", "x86_64", "3.10.0", "glibc 2.17", "3.12.4"), "runs on Linux with glibc 2.17"),
        (("linux", "x86_64", "6.8.0", None, "3.12.4"), "runs on Linux without glibc"),
        (("linux", "x86_64", "6.8.0", "glibc 2.39", "3.14.0"), "3.11 to 3.13, but this is 3.14"),
        (("linux", "x86_64", "6.8.0", "glibc 2.39", "3.9.2"), "3.11 to 3.13, but this is 3.9"),
        ((), "finds no ./python"),
    ],
)
def test_make_installs_or_says_at_once_what_it_needs(make_setup, facts, answer):
    said = make_setup(*facts)
    assert answer in said
    assert ("make needs" in said) != ("would install" in said)


def test_new_pins_give_each_platform_its_own_versions(pins, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["pins.py", "upgrade"])
    assert pins.main() is None
    text = pins.REQUIREMENTS.read_text()
    assert [pins_on(*platform, text) for platform in SUPPORTED] == [
        {"a": "2", "b": "1", "c": "3"},
        {"a": "1", "c": "3"},
        {"a": "1", "c": "3"},
    ]
    assert {"c==3", "--only-binary=:all:"} <= set(text.splitlines())


def test_the_check_names_a_package_without_a_pin(pins, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["pins.py", "check"])
    assert pins.main().count("no pin for b") == len(pins.PYTHONS)


def test_the_readme_names_the_versions_that_make_accepts(pins):
    known, readme = import_module("platforms"), " ".join((ROOT / "README.md").read_text().split())
    assert f"Python {known.PYTHONS[0]} to {known.PYTHONS[-1]}" in readme
    assert f"glibc {known.GLIBC} or later" in readme
    assert f"macOS {known.MACOS} or later" in readme


def test_no_rule_names_a_conda_environment_that_its_job_would_ignore():
    rules = [path.read_text() for path in ROOT.glob("workflow/rules/*.smk")]
    assert rules
    assert not any("conda:" in text for text in rules)


def test_the_conda_file_installs_the_pins_and_the_clone_on_a_supported_python(pins):
    python, _, by_pip = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"]
    assert python.removeprefix("python=") in import_module("platforms").PYTHONS
    paths = [(ROOT / "envs" / line.split()[1]).resolve() for line in by_pip["pip"]]
    assert paths == [ROOT / "envs/requirements.txt", ROOT]


def test_no_text_tells_pip_to_fetch_krho_by_name():
    """It is not on PyPI, so that would install a stranger's package."""
    texts = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("src/**/*.py")]
    by_name = re.compile(r"pip install ['\"]?krho")
    assert [path for path in texts if by_name.search(path.read_text(encoding="utf-8"))] == []

import json
import os
import shutil
import socket
from types import SimpleNamespace

import pytest

from krho.exact.backends import licence, solvers

# Stands in front of gurobipy, in whichever process imports it.
SCRIPTED_GUROBI = """
import json, sys, time
from pathlib import Path

here = Path(__file__).parent
sys.path[:] = [folder for folder in sys.path if folder != str(here)]
del sys.modules["gurobipy"]
import gurobipy

def step(name):
    with open(here / "events", "a") as events:
        print(name, file=events)
    script = json.loads((here / "script").read_text())
    action = script[name].pop(0) if script.get(name) else None
    (here / "script").write_text(json.dumps(script))
    if isinstance(action, list):
        raise gurobipy.GurobiError(*action)
    time.sleep(action if isinstance(action, int) else 0)
    return action

class Env(gurobipy.Env):
    def __init__(self, **arguments):
        super().__init__(**arguments)
        step("ask")
        step("open")

    def __exit__(self, *_):
        step("close")
        self.dispose()

class Model(gurobipy.Model):
    def optimize(self, *arguments):
        if step("optimize") != "pretend":
            super().optimize(*arguments)

step("import")
gurobipy.Env, gurobipy.Model = Env, Model
"""


@pytest.fixture(autouse=True)
def fresh_and_hasty(monkeypatch):
    solvers._automatic.cache_clear()
    solvers._announce.cache_clear()
    monkeypatch.setattr(licence, "_granted", set())
    monkeypatch.setattr(licence, "_FIRST_PAUSE_SECONDS", 0.01)
    monkeypatch.setattr(licence, "_RECONNECT_SECONDS", 0.0)
    monkeypatch.delenv("KRHO_LICENCE_WAIT", raising=False)
    yield
    solvers._automatic.cache_clear()


@pytest.fixture
def gurobi(bundled_licence, tmp_path_factory, monkeypatch):
    """`play(ask=[…])` lists what each next step does: raise an error, or sleep for some seconds."""
    folder = tmp_path_factory.getbasetemp() / "scripted-gurobi"  # One path, so one worker.
    folder.mkdir(exist_ok=True)
    (folder / "gurobipy.py").write_text(SCRIPTED_GUROBI)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("GRB_LICENSE_FILE", shutil.copy(os.environ["GRB_LICENSE_FILE"], folder))

    def play(**script):
        (folder / "script").write_text(json.dumps(script))
        (folder / "events").write_text("")

    play()
    return SimpleNamespace(
        folder=folder, play=play, events=lambda: (folder / "events").read_text().split()
    )


@pytest.fixture
def token_server(bundled_licence, tmp_path, monkeypatch):
    """The licence names this port on loopback. It refuses, or after `listen()` never answers."""
    with socket.socket() as server:
        server.bind(("127.0.0.1", 0))
        server.setblocking(False)
        path = tmp_path / "gurobi.lic"
        path.write_text(f"TOKENSERVER=127.0.0.1\nPORT={server.getsockname()[1]}\n")
        monkeypatch.setenv("GRB_LICENSE_FILE", str(path))
        yield server

"""Ctrl-C in any phase ends a command with 130 and one line."""

import signal
import subprocess
import sys

import networkx as nx
import pytest

import krho
from krho.bounds import bound as bound_module
from krho.cli import main

# A stand-in for `krho info`, whose phase is the code that the test gives.
COMMAND = """
import ctypes, hashlib, os, signal, sys, threading, time
from krho import cli
from krho.cli import info
from krho.runtime.interrupts import fatal_interrupts, saving_on_interrupt
signal.signal(signal.SIGINT, signal.default_int_handler)
def press():
    os.kill(os.getpid(), signal.SIGINT)
def kernel(rounds):
    threading.Timer(0.05, press).start()
    hashlib.pbkdf2_hmac("sha512", b"", b"", rounds)  # It lets go of the GIL, and heeds no signal.
def run(arguments):
{}
info.run = run
sys.exit(cli.main(["info", "-"]))
"""
IN_A_KERNEL = "    kernel(2**31 - 1)"
IN_A_CALLBACK = """
    ctypes.CFUNCTYPE(None)(lambda: (press(), time.sleep(9)))()
    time.sleep(600)
"""
IN_C_CODE = """
    try:
        press(), time.sleep(9)
    except KeyboardInterrupt:
        raise SystemError("returned a result with an exception set")
"""
WITH_A_RESULT = """
    with saving_on_interrupt():
        try:
            kernel(10**6), time.sleep(9)
        except KeyboardInterrupt:
            pass
    time.sleep(1.5)
    print("verified and saved")
    return 130
"""


def ended(phase):
    command = [sys.executable, "-c", COMMAND.format(phase)]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=60)
    return finished.returncode, finished.stdout, finished.stderr


@pytest.mark.parametrize("phase", [IN_A_KERNEL, IN_A_CALLBACK, IN_C_CODE], ids=range(3))
def test_where_python_cannot_raise_it_the_command_still_ends(phase):
    assert ended(phase) == (130, "", "krho: interrupted\n")


def test_code_that_holds_the_gil_is_killed_by_the_signal():
    assert (
        ended("    with fatal_interrupts():\n        press(), time.sleep(9)")[0] == -signal.SIGINT
    )


def test_a_search_with_a_result_gets_the_time_to_save_it():
    assert ended(WITH_A_RESULT) == (130, "verified and saved\n", "")


def test_during_the_check_the_certificate_is_saved_for_a_later_one(tmp_path, monkeypatch, capsys):
    nx.write_edgelist(nx.path_graph(7), graph := tmp_path / "path.edges", data=False)
    command, saved = ["bound", str(graph), "-k", "2", "--rho", "n-1"], str(tmp_path / "path.npz")
    bound_module.warm_up()

    def interrupted(*_):
        signal.default_int_handler(signal.SIGINT, None)

    monkeypatch.setattr(bound_module, "proven_bound", interrupted)
    assert main([*command, "--certificate", saved]) == 130
    printed = capsys.readouterr()
    assert printed.out == "" and "saved but unchecked" in printed.err
    assert krho.verify_bound(krho.read_graph(graph), saved, 2, "n-1") == 4

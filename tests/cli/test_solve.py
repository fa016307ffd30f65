import json
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import krho
from krho.cli import main

PROBLEM = ["-k", "2", "--rho", "n-1"]


@pytest.fixture(autouse=True)
def path_graph(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("path.edges").write_text("1 2\n2 3\n3 4\n4 5\n")


def test_shortcuts_go_to_standard_output_and_the_summary_does_not(capsys):
    assert main(["solve", "path.edges", "-k", "3", "--rho", "4", "--algorithm", "greedy"]) == 0
    printed = capsys.readouterr()
    assert printed.out == "source,target,weight\n1,5,4\n"
    assert "1 two-way shortcut " in printed.err


def test_json_of_an_exact_run(capsys):
    assert main(["solve", "path.edges", *PROBLEM, "--algorithm", "exact", "--json"]) == 0
    summary = json.loads(capsys.readouterr().out)
    expected = {"nodes": 5, "edges": 4, "k": 2, "rho": 4, "shortcuts": 2, "lower_bound": 2}
    assert summary.items() >= {**expected, "status": "optimal", "verified": True}.items()


def test_verify_accepts_what_solve_wrote_and_fails_without_one_line(capsys):
    Path("odd.csv").write_text('a,"b, c"\n"b, c",é\né,"say ""x"""\n"say ""x""",=1+1\n', "utf-8")
    assert main(["solve", "odd.csv", *PROBLEM, "-o", "s.csv"]) == 0
    assert main(["verify", "odd.csv", "s.csv", *PROBLEM]) == 0
    lines = Path("s.csv").read_bytes().splitlines(keepends=True)
    Path("s.csv").write_bytes(b"".join(lines[:-1]))
    assert main(["verify", "odd.csv", "s.csv", *PROBLEM]) == 1
    assert "hops to node" in capsys.readouterr().out


def test_the_written_graph_has_the_distances_of_the_input():
    assert main(["solve", "path.edges", *PROBLEM, "--write-graph", "out.edges"]) == 0
    written = nx.read_weighted_edgelist("out.edges", nodetype=int)
    assert all(weight == abs(u - v) for u, v, weight in written.edges(data="weight"))
    assert nx.diameter(written) == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["path.edges", "-k", "0", "--rho", "3"], "k must"),
        (["path.edges", "-k", "two", "--rho", "3"], "-k"),
        (["path.edges", "-k", "2", "--rho", "lots"], "rho must"),
        (["path.edges", "-k", "2"], "--rho"),
        (["path.edges", *PROBLEM, "--algorithm", "covr"], "did you mean 'cover'"),
        (["missing.edges", *PROBLEM], "missing.edges"),
        (["negative.edges", "--weighted", *PROBLEM], "negative"),
        (["path.edges", *PROBLEM, "-o", "path.edges"], "overwrite the input"),
        (["path.edges", *PROBLEM, "-o", "nowhere/s.csv"], "does not exist"),
        (["path.edges", *PROBLEM, "-o", "."], "folder"),
    ],
)
def test_bad_input_gets_exit_2_and_one_line(arguments, words, capsys):
    Path("negative.edges").write_text("1 2 3\n2 3 -1\n")
    assert main(["solve", *arguments]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert words in printed.err
    assert sorted(os.listdir()) == ["negative.edges", "path.edges"]


@pytest.mark.parametrize("command", ["solve", "verify", "info", "generate", "campaign"])
def test_help_has_examples(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"  krho {command} " in capsys.readouterr().out.split("examples:")[1]


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "krho", *arguments]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    return finished.stdout, {line.split("|")[-1].strip() for line in finished.stderr.splitlines()}


def test_start_up_imports_only_what_it_needs():
    printed, modules = imported_by("--version")
    assert printed == f"krho {krho.__version__}\n"
    assert "numpy" not in modules
    _, modules = imported_by("solve", "path.edges", *PROBLEM)
    assert not modules & {"pandas", "networkx", "networkit", "matplotlib", "scipy.sparse"}

"""A user's program: what it is given, and what is made of its answer."""

import functools
import shlex

import networkx as nx
import psutil
import pytest

import krho
from krho.api import solve_external
from krho.external.command import program_files
from krho.external.failure import RunFailedError
from krho.external.program import run_program
from krho.graph.convert import as_graph
from krho.problem.problem import make_problem
from krho.problem.run import Options


def solve_by(script, *arguments, time_limit=None):
    graph = nx.Graph([("a", "b", {"weight": 0.1}), ("b", "c", {"weight": 0.25})])
    command = shlex.join(["sh", "-c", script, "sh", "{graph}", "{shortcuts}", *arguments])
    run = functools.partial(run_program, command)
    options = Options(seed=5, time_limit=time_limit)
    return solve_external(make_problem(as_graph(graph), 1, 2), "theirs", run, options)


def test_it_gets_whole_weights_and_its_arguments_as_text(tmp_path):
    seen = tmp_path / "seen $HOME;"
    script = 'cat "$1" > "$3"; echo "$4" >> "$3"; echo 0 2 > "$2"'
    solve_by(script, str(seen), "{k} {rho} {seed} {n} {one_way} {ties} {{k}} {1: 2} $HOME *")
    assert seen.read_text() == "0 1 10\n1 2 25\n1 2 5 3 0 any {k} {1: 2} $HOME *\n"


@pytest.mark.parametrize(
    "text",
    [
        "0 2",
        "# mine\n2\t0\r\n0 2\n",
        "0 2 35\n",
        "source,target\n0,2\n",
        "source,target,weight\n0,2,35\n",
    ],
)
def test_each_form_of_answer_gives_the_shortcut(text):
    frame = solve_by('printf %s "$3" > "$2"', text).to_frame()
    assert [{*row[:2]} for row in frame.to_numpy()] == [{"a", "c"}]
    assert frame["weight"].tolist() == [0.35]


@pytest.mark.parametrize(
    ("script", "status", "words"),
    [
        ("echo no licence >&2; exit 3", "crashed", "exit code 3: no licence"),
        ("kill -SEGV $$", "crashed", "signal 11"),
        ("true", "unreadable", "did not write"),
        ('echo a c > "$2"', "unreadable", "two node numbers a line"),
        ('printf "0 2\n1\n" > "$2"', "unreadable", "two node numbers a line"),
        ('echo 0 3 > "$2"', "unreadable", "outside 0 … 2"),
    ],
)
def test_a_failure_has_its_status_and_cause(script, status, words):
    with pytest.raises(RunFailedError, match=words) as failure:
        solve_by(script)
    assert failure.value.status == status


@pytest.mark.parametrize(("text", "words"), [("", "needs 2 hops"), ("0 2 34", "wrong weight")])
def test_the_answer_is_verified(text, words):
    with pytest.raises(krho.InvalidSolutionError, match=words):
        solve_by('echo "$3" > "$2"', text)


def test_a_hang_is_ended_with_all_that_it_started(tmp_path):
    pid = tmp_path / "pid"
    with pytest.raises(RunFailedError, match=r"limit of 0\.5 s") as failure:
        solve_by('sleep 100 & echo $! > "$3"; wait', str(pid), time_limit=0.5)
    assert failure.value.status == "timed_out"
    try:
        sleeper = psutil.Process(int(pid.read_text()))
        assert sleeper.status() == psutil.STATUS_ZOMBIE or sleeper.wait(20) is None
    except psutil.NoSuchProcess:
        pass


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("sh {graph}", "lacks {shortcuts}"),
        ("sh {graph} {shortcuts} {rh}", "did you mean 'rho'"),
        ("sh {graph} > {shortcuts}", "no shell"),
        ("sh '{graph} {shortcuts}", "no closing quotation"),
        ("./none {graph} {shortcuts}", "no program ./none"),
        ("./plain {graph} {shortcuts}", "make it executable"),
        ("python none.py {graph} {shortcuts}", "no file none.py"),
    ],
)
def test_a_bad_command_is_refused(command, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plain").touch()
    with pytest.raises(krho.InputError, match=words):
        program_files(command)

"""Children are measured, their deaths explained, and nothing of them stays."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from krho.runtime.children import Child

HOLD = "import time; held = b'x' * {} * 10**6; time.sleep({})"
BURN = "import time\nwhile time.process_time() < 0.3: pass"
# One stays in the group, and one leaves it and its parent.
STRAYS = f"""
sleep 100 & echo $! > "$1"
({sys.executable} -Sc 'import os, time; os.setsid(); print(os.getpid(), flush=True); time.sleep(100)' >> "$1" &)
while [ $(wc -l < "$1") -lt 2 ]; do sleep 0.05; done
"""  # noqa: E501


@pytest.fixture
def start(tmp_path):
    with (tmp_path / "log").open("wb") as log:
        yield lambda script, *words: Child(["sh", "-c", script, "sh", *words], log.fileno())


def listed(path):
    while not path.exists() or len(path.read_text().split()) < 2:
        time.sleep(0.05)
    return [*map(int, path.read_text().split())]


def test_a_small_program_is_not_charged_for_the_memory_of_krho(start):
    held = b"x" * 200 * 10**6
    assert start("true").wait().peak_bytes < len(held) / 5


def test_what_runs_below_a_wrapper_is_measured(start):
    ending = start(
        '"$1" -Sc "$2"; "$1" -Sc "$3"; "$1" -Sc "$3"', sys.executable, HOLD.format(150, 0), BURN
    ).wait()
    assert 150e6 < ending.peak_bytes < 200e6
    assert ending.cpu_seconds >= 0.6


@pytest.mark.parametrize(
    ("script", "lacked_memory"),
    [
        ("kill -9 $$", True),
        ("sh -c 'kill -9 $$'; exit $?", True),
        ("echo '  what():  std::bad_alloc' >&2; kill -ABRT $$", True),
        ("echo memory allocation of 8 bytes failed; exit 134", True),
        ("echo MemoryError; exit 1", True),
        ("echo Assertion failed; kill -ABRT $$", False),
        ("echo caught std::bad_alloc", False),
    ],
)
def test_a_lack_of_memory_is_told_from_a_crash(start, script, lacked_memory):
    assert start(script).wait().lacked_memory == lacked_memory


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt orphans")
@pytest.mark.parametrize("last", ["exit 0", "exit 3", "trap '' TERM; sleep 100"])
def test_nothing_outlives_a_child(start, tmp_path, last):
    child = start(STRAYS + last, str(tmp_path / "pids"))
    pids = listed(tmp_path / "pids")
    if last.startswith("exit"):
        assert child.wait(60).code == int(last[-1])
    else:
        child.stop(0.2)
    assert not any(map(psutil.pid_exists, pids))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt orphans")
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_nothing_outlives_the_parent(tmp_path, number):
    code = "import sys; from krho.runtime.children import Child; Child(sys.argv[1:], 2).wait()"
    words = ["sh", "-c", STRAYS + "sleep 100", "sh", tmp_path / "pids"]
    with subprocess.Popen([sys.executable, "-c", code, *words]) as parent:
        strays = [*map(psutil.Process, listed(tmp_path / "pids"))]
        os.kill(parent.pid, number)
    assert not psutil.wait_procs(strays, 30)[1]


def test_the_log_has_the_start_and_the_end_of_endless_output(start, tmp_path):
    ending = start("echo first; head -c 30000000 /dev/zero; echo; echo last").wait()
    log = (tmp_path / "log").read_bytes()
    assert log.startswith(b"first") and log.endswith(b"last\n") and len(log) < 2e6
    assert str(ending) == "ended with exit code 0: last"

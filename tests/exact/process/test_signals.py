import signal
from types import SimpleNamespace

import pytest

from krho.exact.process.supervisor import _cause_of_death


@pytest.mark.parametrize("ending", [signal.SIGABRT, signal.SIGKILL])
def test_the_signal_that_ended_a_worker_is_named(ending, caplog):
    worker = SimpleNamespace(process=SimpleNamespace(wait=lambda: -ending))
    assert _cause_of_death(worker) == "out_of_memory"
    assert ending.name in caplog.text

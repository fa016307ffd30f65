"""Snakemake's Slurm plugin, made to outlast a controller that is down or refuses jobs."""

import logging
import os
import shlex
import signal
import subprocess
import threading
import time
from collections.abc import AsyncIterator
from typing import Any

from snakemake_executor_plugin_slurm import Executor
from snakemake_executor_plugin_slurm.job_status_query import query_job_status_squeue
from snakemake_interface_common.exceptions import WorkflowError
from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

PAUSE_SECONDS = 15
PATIENCE_SECONDS = 300
_ALIVE = ("PENDING", "CONFIGURING", "RUNNING", "SUSPENDED")

_log = logging.getLogger("krho")


def make_slurm_patient() -> None:
    """Have `--executor slurm` mean `PatientSlurm`, whichever profile or flag asks for it."""
    plugin: Any = ExecutorPluginRegistry().get_plugin("slurm")
    plugin.executor = PatientSlurm


class PatientSlurm(Executor):
    """Keeps its own list of jobs: the plugin's is empty during a check, and after a failed one."""

    def __init__(self, workflow: Any, logger: Any) -> None:
        self._unfinished: set[str] = set()
        self._submitting = threading.Lock()
        self._stopping = threading.Event()
        self._refusal = ""
        self._is_down = False
        self._conf = {name: value for name, value in os.environ.items() if "SLURM_CONF" in name}
        super().__init__(workflow, logger)

    def __post_init__(self) -> None:
        os.environ.update(self._conf)  # Within a job, the plugin has removed every SLURM_ variable.
        super().__post_init__()

    def additional_general_args(self) -> str:
        """Run a job in its batch script: an `srun` needs the controller, and loses SLURM_CONF."""
        return "--executor local"

    def run_job(self, job: Any) -> None:
        """Submit until Slurm takes the job. A refusal is no attempt, so its resources stay."""
        _leave_signals_to_main_thread()
        with self._submitting:
            try:
                self._insist(job)
            except (WorkflowError, OSError) as error:
                self._stopping.set()
                # `krho campaign` picks a line of this form out of Snakemake's output.
                failure = WorkflowError(f"krho: error: {error}")
                self.workflow.scheduler.executor_error_callback(failure)

    async def check_active_jobs(self, active_jobs: list[Any]) -> AsyncIterator[Any]:
        """A job stays active until its end is reported, or Slurm answers and does not know it."""
        _leave_signals_to_main_thread()
        states = self._states() if active_jobs else {}
        async for _ in super().check_active_jobs(active_jobs):
            pass
        for one in (one for one in active_jobs if one.external_jobid in self._unfinished):
            if states is None or one.external_jobid in states:
                yield one
            else:
                self.report_job_error(one, f"Slurm has forgotten job {one.external_jobid}. ")

    def cancel_jobs(self, active_jobs: list[Any]) -> None:
        """Cancel every job, as soon as the controller lets us."""
        self._stopping.set()
        with self._submitting:
            while True:
                states = self._states()
                if self._cancel(self._unfinished | _alive(states or {})) or states is not None:
                    return
                advice = f"Ctrl-C leaves that to you: scancel --name {self.run_uuid}"
                _log.warning("the jobs will be cancelled once Slurm answers. %s", advice)
                time.sleep(PAUSE_SECONDS)

    def report_job_submission(self, job_info: Any, register_job: bool = True) -> None:
        self._unfinished.add(job_info.external_jobid)
        super().report_job_submission(job_info, register_job)

    def report_job_success(self, job_info: Any) -> None:
        self._unfinished.discard(job_info.external_jobid)
        super().report_job_success(job_info)

    def report_job_error(self, job_info: Any, msg: str = "", **details: Any) -> None:
        self._unfinished.discard(job_info.external_jobid)
        super().report_job_error(job_info, msg, **details)

    def _report_job_error_threadsafe(self, job_info: Any, msg: str) -> None:
        """The plugin calls this if a submission fails."""
        self._refusal = msg.partition("\n    sbatch call:")[0]

    def _insist(self, job: Any) -> None:
        told, deadline = "", time.monotonic() + PATIENCE_SECONDS
        while not self._stopping.is_set():
            self._refusal = ""
            super().run_job(job)
            if not self._refusal:
                return
            if self._refusal != told:
                told = self._refusal
                _log.warning("the cluster refused a job, which will be submitted again. %s", told)
            if self._stopping.wait(PAUSE_SECONDS):
                return
            # The end of an outage, or of one of our jobs, may well change Slurm's mind.
            if self._await_controller() or self._unfinished:
                deadline = time.monotonic() + PATIENCE_SECONDS
            elif time.monotonic() > deadline:
                raise WorkflowError(f"the cluster keeps refusing a job of {job.name}. {told}")

    def _await_controller(self) -> bool:
        """Whether it was down. A job may exist although its `sbatch` failed, and is cancelled."""
        was_down = False
        while (states := self._states()) is None and not self._stopping.wait(PAUSE_SECONDS):
            was_down = True
        self._cancel(_alive(states or {}) - self._unfinished)
        return was_down

    def _states(self) -> dict[str, str] | None:
        """The state of each job of this start that Slurm knows, or None if it does not answer."""
        command = [*shlex.split(query_job_status_squeue(self.run_uuid)), "--all"]
        if self._submitted_job_clusters:
            command.append(f"--clusters={','.join(self._submitted_job_clusters)}")
        answer = subprocess.run(command, capture_output=True, text=True)
        was_down, self._is_down = self._is_down, answer.returncode != 0
        if self._is_down:
            if not was_down:
                _log.warning("waiting for Slurm, which does not answer: %s", answer.stderr.strip())
            return None
        return dict(line.split("|") for line in answer.stdout.split() if "|" in line)

    def _cancel(self, numbers: set[str]) -> bool:
        try:
            super().cancel_jobs([SubmittedJobInfo(None, number) for number in sorted(numbers)])
        except WorkflowError:
            return False
        return True


def _leave_signals_to_main_thread() -> None:
    """A thread that starts a program can catch a Ctrl-C, and Snakemake's scheduler sleeps on."""
    if threading.current_thread() is not threading.main_thread():
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})


def _alive(states: dict[str, str]) -> set[str]:
    return {number for number, state in states.items() if state in _ALIVE}

"""All that we ask of the running Snakemake, through the `workflow` object of its Snakefile.

That is its `…_settings`, which are the dataclasses of its public API, and a few of its other
attributes, each of which the tests try on the real Snakemake.
"""

import logging
import os
import shutil
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar, copy_context
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from krho.errors import InputError
from krho.runtime.machine import available_cores, free_bytes

AroundJob = Callable[[str, list[str]], AbstractContextManager[str]]

_DEFAULT_RATE = 100, 1  # Jobs, and seconds.
_NO_BUDGET_MB = 10**9
_TIDYING_SECONDS = 5
_log = logging.getLogger("krho")


class Invocation:
    """One run of Snakemake. A job on a cluster parses the Snakefile again, in one of its own.

    The executor is known only once the DAG is built, and not while rules are parsed.
    """

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.is_main = bool(workflow.is_main_process)  # The user started it, and no Snakemake.
        self.files = [*map(Path, workflow.configfiles)]
        self.entries = [*workflow.config_settings.config_args]
        self.has_storage = workflow.storage_settings.default_storage_provider is not None
        self._is_module = not workflow.modifier.is_main_snakefile()
        self._forced_files: set[str] = set()

    @property
    def is_dry_run(self) -> bool:
        """Whether jobs are only listed."""
        return self._executor_is("dryrun_exec")

    @property
    def executes(self) -> bool:
        """Whether jobs will run, which they do not for a dry run, a report or a rule graph."""
        pretends = self.is_dry_run or self._executor_is("touch_exec")
        return self._workflow.executor_plugin is not None and not pretends

    @property
    def is_cluster(self) -> bool:
        """A dry run hides its executor, but only a cluster needs `--jobs`."""
        nodes = self._workflow.resource_settings.nodes
        return self._executor_is("non_local_exec") if self.executes else bool(nodes)

    @property
    def cores(self) -> int:
        """The jobs of one thread that can run at once."""
        settings = self._workflow.resource_settings
        is_counted = self.is_cluster and settings.nodes < sys.maxsize
        return settings.nodes if is_counted else settings.cores or available_cores()

    def around_planning(self, before: Callable[[], None], after: Callable[[], None]) -> None:
        """Call these before the DAG is built, and once it is, as after each checkpoint.

        `onstart` would not do: Snakemake skips it in a dry run, and in a module.
        """
        workflow, build = self._workflow, self._workflow._build_dag

        def build_between() -> None:
            self._forced_files = set(workflow.dag.forcefiles)
            _weigh_every_job(workflow.dag)
            before()
            workflow.dag.dag_processors.append(SimpleNamespace(process=after))
            build()

        workflow._build_dag = build_between

    def around_jobs(self, files: Callable[[], dict[str, str]], context: AroundJob) -> None:
        """Run in `context` the jobs of the rules that make `files`, each in the given rule file.

        It gets the job's first output, and that file with the rule's script. What it yields goes
        before the job's shell command: Snakemake has no such prefix for one rule alone.
        """
        from snakemake.shell import shell

        workflow, build = self._workflow, self._workflow._build_dag
        prefix, plain_prefix = ContextVar("prefix", default=""), shell._get_process_prefix

        def wrap(rule: Any, rule_file: str) -> None:
            plain = rule.run_func
            script = [os.path.join(str(rule.basedir), str(rule.script))] if rule.script else []

            def run(input: Any, output: Any, *others: Any) -> None:
                with context(str(output[0]), [rule_file, *script]) as words:
                    (own := copy_context()).run(prefix.set, words)
                    own.run(plain, input, output, *others)

            rule.run_func = run

        def build_with_wrapped_rules() -> None:
            for file, rule_file in files().items():
                for rule in (rule for rule in workflow.rules if rule.is_producer(file)):
                    wrap(rule, rule_file)
            build()

        shell._get_process_prefix = lambda *how: plain_prefix(*how) + prefix.get()
        workflow._build_dag = build_with_wrapped_rules

    def outputs(self) -> dict[str, bool]:
        """Those of all jobs in the DAG, each with whether its job is yet to run."""
        dag = self._workflow.dag
        due = set(dag.needrun_jobs())
        return {str(file): job in due for job in dag.jobs for file in job.output}

    def make_due(self, file: str) -> None:
        """Have its job run if the targets need the file. That is no forcing by the user."""
        self._workflow.dag.forcefiles.add(file)

    def is_forced(self, file: str) -> bool:
        """Whether `--force`, `--forcerun` or `--forceall` means the job that makes it."""
        rules = self._workflow.dag.forcerules
        return file in self._forced_files or any(rule.is_producer(file) for rule in rules)

    def has_rule_for(self, file: str) -> bool:
        """Ask once every rule is parsed."""
        return any(rule.is_producer(file) for rule in self._workflow.rules)

    def sees_change(self, file: str, param: str) -> bool:
        """Whether Snakemake will by itself run the file's job for having this new `param`."""
        from snakemake.io import IOFile

        noted = self._workflow.persistence.params(IOFile(file))
        is_trigger = any(trigger.name == "PARAMS" for trigger in self._workflow.rerun_triggers)
        return is_trigger and bool(noted) and repr(param) not in noted

    def report_without_results(self, folder: Path) -> None:
        """Let `--report` show the pipeline alone, where it would fail for want of their files."""
        for file in (file for rule in self._workflow.rules for file in rule.output):
            if Path(file).is_relative_to(folder):
                file.flags.pop("report", None)
        if not self._is_module:
            self._workflow.report_text = None

    def slurm_option(self, name: str) -> Any:
        """The value of `--slurm-NAME`, if jobs go to Slurm."""
        return getattr(self._workflow.executor_settings, name, None)

    def keep_scheduler_idle(self) -> None:
        """Lift Snakemake's default limit on the rate of jobs, if they run on this machine.

        For that limit, each job that ends starts one more timer that weighs all waiting jobs every
        second. That soon takes a core from the runs, and lengthens their measured times.
        """
        settings = self._workflow.scheduling_settings
        limit = settings.max_jobs_per_timespan
        if limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE and not self.is_cluster:
            settings.max_jobs_per_timespan = None

    def stop_on_signals(self) -> None:
        """End the jobs on SIGTERM. Snakemake would wait for any that the signal did not reach.

        SIGINT and a lost terminal do the same, unless they are ignored or the jobs are on a
        cluster. A module leaves this to the workflow that uses it.
        """
        interrupt = signal.getsignal(signal.SIGINT)

        def stop(number: int, frame: Any) -> None:
            from krho.runtime.processes import descendants, end_descendants

            # A terminal sends Ctrl-C to the jobs too, and they may tidy up.
            deadline = time.monotonic() + (_TIDYING_SECONDS if number == signal.SIGINT else 0)
            while descendants(os.getpid()) and time.monotonic() < deadline:
                time.sleep(0.05)
            end_descendants(os.getpid(), set())
            if callable(interrupt):
                interrupt(number, frame)
            raise KeyboardInterrupt  # A shell has its background commands ignore SIGINT.

        def onstart(log: Any, theirs: Any = self._workflow._onstart) -> None:
            signal.signal(signal.SIGTERM, stop)  # Only now has the scheduler set its own.
            for number in (signal.SIGINT, signal.SIGHUP):
                if signal.getsignal(number) != signal.SIG_IGN and not self.is_cluster:
                    signal.signal(number, stop)
            theirs(log)

        if not self._is_module:
            self._workflow._onstart = onstart

    def limit(self, resource: str, most: int | None = None) -> int | None:
        """What `--resources` or the profile allows, which this lowers to `most`."""
        stated = _number(self._workflow.resource_settings.resources.get(resource))
        amount = min(filter(None, [stated, most]), default=None)
        if amount != stated:
            self._workflow.register_resource(resource, amount)
        return amount

    def memory_budget_mb(self) -> int:
        """The most memory that a job can use. This machine's says nothing about a cluster's."""
        budget = self.limit("mem_mb")
        if not budget and not self.is_cluster:
            budget = self.limit("mem_mb", max(1, free_bytes() // 10**6))
        return min(budget or _NO_BUDGET_MB, stated_memory_mb() or sys.maxsize)

    def stated_mb(self, rule: str) -> int | None:
        """The memory that `--set-resources` fixes for a rule."""
        stated = self._workflow.resource_settings.overwrite_resources
        return _number(stated.get(rule, {}).get("mem_mb"))

    def _executor_is(self, trait: str) -> bool:
        plugin = self._workflow.executor_plugin
        return plugin is not None and getattr(plugin.common_settings, trait)


def _weigh_every_job(dag: Any) -> None:
    """Have Snakemake look at each job's own reasons to run.

    It passes over the jobs behind one that will run, as they follow it anyway. But those behind an
    `ancient` input do not, and would then be left as they are, even if changed or forced.
    """
    update_needrun = dag.update_needrun

    async def update_all(**options: Any) -> None:
        dag.bfs = lambda *_: ()  # Its search for the jobs to pass over.
        try:
            await update_needrun(**options)
        finally:
            del dag.bfs

    dag.update_needrun = update_all


def _number(resource: Any) -> int | None:
    amount = getattr(resource, "value", resource)
    return amount if isinstance(amount, int) else None


def stated_memory_mb() -> int | None:
    """The user's own limit on any one problem."""
    stated = os.environ.get("KRHO_MEMORY_MB", "")
    return int(stated) if stated.isdecimal() else None


def prepare_process() -> None:
    """Show our notices, and make `python` and `krho` in a user's rule this installation's."""
    if not _log.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(logging.Formatter("krho: %(message)s"))
        _log.addHandler(handler)
        _log.setLevel(logging.INFO)
        _log.propagate = False
    put_this_python_first()


def put_this_python_first() -> None:
    """So that `python` in a user's rule or command can import what krho can."""
    if shutil.which("python") != str(Path(sys.executable).with_name("python")):
        folders = [str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)]
        os.environ["PATH"] = os.pathsep.join(folders)
        # Else conda would put a rule's own environment where the active one is, behind ours.
        os.environ.setdefault("CONDA_AUTO_STACK", "9")


@contextmanager
def plain_errors() -> Iterator[None]:
    """Snakemake would wrap the message in a traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        reason = getattr(error, "strerror", None)
        place = getattr(error, "filename", None) or Path.cwd()
        _log.error("error: %s", f"{place}: {reason}" if reason else error)
        raise SystemExit(2) from None

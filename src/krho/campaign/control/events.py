"""What Snakemake did, as it tells a logger plugin, and what of that the user must see."""

import contextlib
import logging
import re
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from typing import Any

_OUR_ERROR = re.compile(r"^(?:krho: error|krho\.[\w.]*Error): (.*(?:\n  +\S.*)*)", re.MULTILINE)
_TAIL_LINES = 30


@dataclass
class Events:
    """`failed` has the last error of each job that did not pass a retry, by its number."""

    has_started: bool = False
    job_table: str = ""
    errors: list[str] = field(default_factory=list)
    failed: dict[int, Any] = field(default_factory=dict)

    def register(self) -> str:
        """Become a logger plugin of this process, and return its name."""
        from snakemake_interface_logger_plugins.base import LogHandlerBase
        from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

        class LogHandler(LogHandlerBase):
            writes_to_stream = writes_to_file = has_formatter = needs_rulegraph = False
            has_filter = True  # So that --quiet hides nothing from it.
            emit = self._note

        plugin: Any = SimpleNamespace(LogHandler=LogHandler)
        LoggerPluginRegistry().register_plugin("krho", plugin)
        return "krho"

    def causes(self, output: str, directory: Path) -> list[str]:
        """Why Snakemake failed: our own messages if there are any, or else what it has to say."""
        # Of two errors, the last only says that a job failed.
        error = self.errors[-2:][0] if self.errors else ""
        # A rule without a log prints into the output, just before Snakemake's words about it.
        printed = output.rpartition(error)[0].rpartition("\n\n")[2] if error else output
        # A cluster's executor has its own words for each job.
        texts = [] if any(job.rule_msg for job in self.failed.values()) else [printed, error]
        for job in self.failed.values():
            for log in job.log:
                with contextlib.suppress(OSError):
                    texts.append((directory / log).read_text(errors="replace"))
            texts.append(f"rule {job.rule_name} failed. {job.rule_msg or ''}")
        if ours := [found for text in texts for found in _OUR_ERROR.findall(text)]:
            return list(dict.fromkeys(ours))
        tails = (text.splitlines()[-_TAIL_LINES:] for text in texts[:4])
        lines = [line[:300] for tail in tails for line in tail if line.strip()]
        return ["\n  ".join(["Snakemake failed:", *lines])]

    def _note(self, record: logging.LogRecord) -> None:
        from snakemake_interface_logger_plugins.common import LogEvent

        match getattr(record, "event", None):
            case LogEvent.WORKFLOW_STARTED:
                self.has_started = True
            case LogEvent.RUN_INFO:
                self.job_table = record.getMessage()
            case LogEvent.ERROR:
                self.errors.append(record.getMessage())
            case LogEvent.JOB_ERROR:
                self.failed[vars(record)["jobid"]] = record
            case LogEvent.JOB_FINISHED:
                self.failed.pop(vars(record)["job_id"], None)

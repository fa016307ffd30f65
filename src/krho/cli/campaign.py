"""`krho campaign`."""

import argparse
import contextlib
import json
import os
from pathlib import Path
from typing import Any

from krho.errors import InputError, whole_number

SUMMARY = "Run the paper's experiments with Snakemake, and draw every figure."
EXAMPLES = """\
  krho campaign --preset test
  krho campaign --preset workstation --cores 8 --repository ~/network-repository
  krho campaign --preset paper -- --profile profiles/slurm
  krho campaign --preset paper --status
  krho campaign -- --report report.html
  krho campaign --redraw results/published
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("--preset", metavar="NAME", help="test, quick (the default), workstation or paper")
    add("--configfile", type=Path, metavar="FILE", help="YAML with changes to the preset")
    add("--cores", type=int, metavar="N", help="cores to use (default: all)")
    add("--directory", type=Path, default=Path(), metavar="DIR", help="holds data/ and results/")
    add("--repository", metavar="SOURCE", help="add real graphs from 'site', a URL or a folder")
    add = (
        parser.add_argument_group("instead of running").add_mutually_exclusive_group().add_argument
    )
    add("--status", action="store_true", help="show how far the campaign is")
    add("--partial", action="store_true", help="draw what has finished, in results/NAME/partial")
    add("--publish", action="store_true", help="copy the results to results/published")
    add("--redraw", type=Path, metavar="FOLDER", help="draw a result folder's tables again")
    add("--init", action="store_true", help="copy the profiles and examples to the directory")
    parser.add_argument("extra", nargs="*", metavar="-- ARGUMENT", help="passed on to Snakemake")


def run(arguments: argparse.Namespace) -> int:
    """Run the campaign, or look at one."""
    from krho.campaign import launch
    from krho.campaign.config.home import copy_templates
    from krho.campaign.publish import redraw

    directory = arguments.directory
    if arguments.redraw:
        redraw(arguments.redraw)
        print(f"The figures are in {arguments.redraw / 'figures'}")
        return 0
    if arguments.init:
        print("\n".join(map(str, copy_templates(directory))) or "Every file is there already.")
        return 0
    inspects = arguments.status or arguments.partial or arguments.publish
    if not inspects:
        directory.mkdir(parents=True, exist_ok=True)
    cores = None if arguments.cores is None else whole_number("--cores", arguments.cores, 1)
    files = [arguments.configfile] if arguments.configfile else []
    command = launch.snakemake_arguments(
        arguments.extra, directory.absolute(), cores, files, _config_entries(arguments)
    )
    config, runs_jobs = launch.requested_config(command, directory)
    if inspects:
        with contextlib.chdir(directory):
            _inspect(arguments, config)
        return 0
    return _launch(command, directory, config, runs_jobs)


def _config_entries(arguments: argparse.Namespace) -> list[str]:
    entries = [] if arguments.preset is None else [f"preset={arguments.preset}"]
    if source := arguments.repository:
        if source != "site" and "://" not in source:
            if not os.path.exists(source):
                raise InputError(f"--repository: there is no folder or listing {source}")
            source = os.path.abspath(source)
        entries.append("real=" + json.dumps({"repository": {"enabled": True, "source": source}}))
    return entries


def _launch(command: list[str], directory: Path, config: dict[str, Any], runs_jobs: bool) -> int:
    from krho.campaign.config.validation import check_config
    from krho.campaign.launch import run_snakemake
    from krho.campaign.lock import hold_lock
    from krho.campaign.plan.campaign import folder_of
    from krho.campaign.publish import has_current_figures

    with contextlib.chdir(directory):
        check_config(config)
        if runs_jobs:
            hold_lock()
    results = directory.absolute() / folder_of(config).root
    exit_code = run_snakemake(command)
    if exit_code == 0 and runs_jobs and has_current_figures(results):
        left_out = results / "tables" / "left_out.csv"
        if len(left_out.read_bytes().splitlines()) > 1:
            print(f"Some real graphs were left out: see {left_out}")
        print(f"The paper's claims are judged in {results / 'claims.md'}")
        print(f"The figures are in {results / 'figures'}")
    return exit_code


def _inspect(arguments: argparse.Namespace, config: dict[str, Any]) -> None:
    from krho.campaign.gather import progress, write_tables
    from krho.campaign.lock import is_running
    from krho.campaign.plan.campaign import folder_of, stored_campaign
    from krho.campaign.publish import publish, redraw
    from krho.campaign.store.folder import PUBLISHED

    folder = folder_of(config)
    if arguments.publish:
        size = publish(folder.root, PUBLISHED)
        print(f"Published {size / 1e6:.1f} MB in {PUBLISHED.absolute()}")
        return
    campaign = stored_campaign(folder)
    if arguments.partial:
        partial = folder.root / "partial"
        write_tables(campaign, partial)
        redraw(partial)
        print(f"The figures are in {partial.absolute() / 'figures'}")
        return
    for part in progress(campaign):
        if part.planned:
            percent = 100 * part.finished // part.planned
            print(f"{part.experiment:<7}{part.finished:>8} of {part.planned} runs ({percent}%)")
    print(f"{'A' if is_running() else 'No'} campaign is running in this directory.")

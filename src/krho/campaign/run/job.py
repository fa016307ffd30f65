"""What rules run: `python -m krho.campaign.run.job STEP FOLDER …`. Not a public interface."""

import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path

from krho.campaign.config.settings import heuristics_of
from krho.campaign.front_page import write_front_page
from krho.campaign.gather import gather_finished
from krho.campaign.plan.batches import read_batch
from krho.campaign.plan.campaign import Campaign, stored_campaign
from krho.campaign.plan.catalog import write_own_catalog, write_real_catalog
from krho.campaign.plan.costs import IDLE_MB
from krho.campaign.plan.downloads import fetch_repository, list_repository
from krho.campaign.plan.grid import model_sources
from krho.campaign.plan.sources import generate_file
from krho.campaign.run.runner import BatchRunner
from krho.campaign.store.folder import Folder
from krho.errors import InputError, InvalidSolutionError
from krho.results.tables.csv_tables import EXPERIMENTS

_log = logging.getLogger("krho")


def _compile(campaign: Campaign) -> None:
    from krho.api import compile_kernels

    names = set()
    for section in (campaign.config[name] for name in EXPERIMENTS):
        if section["enabled"]:
            names |= {*heuristics_of(campaign.config, section), *section.get("exact", {})}
    compile_kernels(sorted(names))


def _generate(campaign: Campaign) -> None:
    for _, source in model_sources(campaign.config):
        if source.kind == "random":
            generate_file(source)


def _list(campaign: Campaign, version: str) -> None:
    list_repository(campaign.config, campaign.folder.listing(version))


def _fetch(campaign: Campaign, version: str) -> None:
    fetch_repository(campaign.folder.listing(version), campaign.folder.fetched(version))


def _catalog(campaign: Campaign, group: str, version: str) -> None:
    folder, repository = campaign.folder, campaign.versions["repository"]
    if version != campaign.versions[group]:
        raise InputError("this job belongs to an earlier start of the campaign")
    if group == "own":
        write_own_catalog(campaign.config, folder, folder.catalog(group, version))
    else:
        fetched = folder.fetched(repository) if repository else None
        write_real_catalog(campaign.config, folder, fetched, folder.catalog(group, version))


def _run(campaign: Campaign, name: str, threads: str, memory_mb: str, attempt: str) -> None:
    # Algorithms then refuse what would not fit in the memory that the job declared.
    limits = [
        str(max(int(memory_mb) - IDLE_MB, int(memory_mb) // 4)),
        os.environ.get("KRHO_MEMORY_MB", ""),
    ]
    os.environ["KRHO_MEMORY_MB"] = min(filter(str.isdecimal, limits), key=int)
    batch = read_batch(campaign.folder, name)
    BatchRunner(campaign.folder, batch, int(threads), int(attempt), campaign.commit).run()


def _draw(campaign: Campaign) -> None:
    from krho.results.figures.draw import draw_all

    draw_all(campaign.folder.root / "tables", campaign.folder.root)
    write_front_page(campaign.folder.root, campaign.folder.front_page)


_STEPS: dict[str, Callable[..., None]] = {
    "compile": _compile,
    "generate": _generate,
    "list": _list,
    "fetch": _fetch,
    "catalog": _catalog,
    "run": _run,
    "gather": gather_finished,
    "draw": _draw,
}


def main(step: str, folder: str, *arguments: str) -> int:
    """Run one step of the campaign in `folder`, and return the exit code."""
    logging.basicConfig(format="krho: %(message)s")
    _log.setLevel(logging.INFO)
    try:
        _STEPS[step](stored_campaign(Folder(Path(folder))), *arguments)
    except (InputError, InvalidSolutionError, OSError) as error:
        _log.error("error: %s", error)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

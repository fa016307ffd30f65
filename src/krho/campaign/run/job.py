"""What rules run: `python -m krho.campaign.run.job STEP FOLDER …`. Not a public interface."""

import gc
import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path

from krho.campaign.invocation import stated_memory_mb
from krho.campaign.plan.batches import read_batch
from krho.campaign.plan.campaign import Campaign, stored_campaign
from krho.campaign.plan.catalog import write_catalog
from krho.campaign.run.downloads import fetch_repository, list_repository
from krho.campaign.run.front_page import write_front_page
from krho.campaign.run.gather import gather_finished
from krho.campaign.run.runner import BatchRunner
from krho.campaign.store.folder import Folder
from krho.errors import InputError, InvalidSolutionError

_log = logging.getLogger("krho")


def _compile(campaign: Campaign, threads: str) -> None:
    from krho.loading import compile_kernels

    names = sorted({one.algorithm for one in campaign.contenders.values() if one.is_ours})
    compile_kernels(names, int(threads))


def _list(campaign: Campaign) -> None:
    list_repository(campaign.config, campaign.folder.listing(campaign.versions["repository"]))


def _fetch(campaign: Campaign) -> None:
    folder, version = campaign.folder, campaign.versions["repository"]
    fetch_repository(folder.listing(version), folder.fetched(version))


def _catalog(campaign: Campaign, group: str, version: str) -> None:
    from krho.campaign.run.catalogs import own_catalog, real_catalog

    folder, repository = campaign.folder, campaign.versions["repository"]
    if version != campaign.versions[group]:
        raise InputError("this job belongs to an earlier start of the campaign")
    if group == "own":
        catalog = own_catalog(campaign.config, folder)
    else:
        fetched = folder.fetched(repository) if repository else None
        catalog = real_catalog(campaign.config, folder, fetched)
    write_catalog(folder.catalog(group, version), catalog)


def _run(campaign: Campaign, name: str, threads: str, memory_mb: str, attempt: str) -> None:
    declared, stated = int(memory_mb), stated_memory_mb() or sys.maxsize
    # Algorithms then refuse what would not fit in the memory that the job declared.
    os.environ["KRHO_MEMORY_MB"] = str(min(declared, stated))
    batch = read_batch(campaign.folder, name)
    if batch.version != campaign.version:
        raise InputError("this job belongs to an earlier start of the campaign")
    BatchRunner(campaign, batch, int(threads), min(declared, stated), int(attempt)).run()


def _draw(campaign: Campaign) -> None:
    gc.set_threshold(200_000)  # Frequent collections would take a fifth of a study's drawing.
    from krho.results.figures.draw import draw_all

    draw_all(campaign.folder.root / "tables", campaign.folder.root)
    write_front_page(campaign.folder.root, campaign.folder.front_page)


_STEPS: dict[str, Callable[..., None]] = {
    "compile": _compile,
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
    exit_code = main(*sys.argv[1:])
    gc.freeze()  # Else the exit would spend longer on collecting than a small step took.
    sys.exit(exit_code)

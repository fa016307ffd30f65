"""A published folder has its records in an archive, and compressed tables if it is too large."""

import gzip
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from result_tables import campaign, write_tables

from krho.campaign.config.settings import merge_config
from krho.campaign.control import publish as publishing
from krho.campaign.control.merge import merge_records
from krho.campaign.plan.backlog import backlog
from krho.campaign.plan.campaign import new_campaign
from krho.campaign.store.folder import PROVENANCE, Folder
from krho.errors import InputError
from krho.results.analysis.results import read_results
from krho.results.figures.catalog import drawn_files

RECORDS = Path(__file__).with_name("store") / "stored_v1" / "records"


@pytest.fixture
def results(tmp_path):
    folder = tmp_path / "mine"
    (folder / "tables").mkdir(parents=True)
    write_tables(folder / "tables", **campaign())
    (folder / "claims.csv").touch()
    for name in (*PROVENANCE, *drawn_files(folder)):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("drawn: true")
    shutil.copytree(RECORDS, folder / "records")
    return folder


def test_tables_are_compressed_only_while_they_are_too_large(results, tmp_path, monkeypatch):
    published = tmp_path / "published"
    monkeypatch.setattr(publishing, "_SMALL_TABLE_BYTES", 40_000)
    for advised, ending in [(10**7, ".csv"), (100_000, ".csv.gz"), (10**7, ".csv")]:
        monkeypatch.setattr(publishing, "_ADVISED_BYTES", advised)
        size = publishing.publish(results, published)
        files = [path for path in published.rglob("*") if path.is_file()]
        assert size == sum(path.stat().st_size for path in files) <= advised
        assert [path.name for path in published.glob("tables/small*")] == [f"small{ending}"]
        assert (published / "tables" / "theory.csv").exists()
        for name, runs in read_results(results / "tables").experiments.items():
            pd.testing.assert_frame_equal(read_results(published / "tables")[name].rows, runs.rows)


@pytest.mark.parametrize("damage", [lambda data: data[:200], lambda data: data[2:]])
def test_a_damaged_compressed_table_is_named(results, tmp_path, monkeypatch, damage):
    monkeypatch.setattr(publishing, "_ADVISED_BYTES", 0)
    monkeypatch.setattr(publishing, "_SMALL_TABLE_BYTES", 0)
    publishing.publish(results, tmp_path / "published")
    table = tmp_path / "published" / "tables" / "large.csv.gz"
    table.write_bytes(damage(table.read_bytes()))
    with pytest.raises(InputError, match=r"large\.csv\.gz is not a result table"):
        read_results(table.parent)


def test_merging_a_published_folder_gives_back_its_records(results, tmp_path):
    publishing.publish(results, tmp_path / "published")
    ours = Folder(tmp_path / "ours")
    assert merge_records(tmp_path / "published", ours) == (6, 6)
    for path in RECORDS.glob("*/*.json"):
        assert json.loads(ours.record(path.stem).read_bytes()) == json.loads(path.read_bytes())


def test_a_stored_archive_of_version_1_spares_the_runs_that_still_hold(tmp_path, monkeypatch):
    """It has `dp`, `ilp` and an older revision of `cover` on one graph. Never renew the file."""
    monkeypatch.chdir(tmp_path)
    ours = new_campaign(merge_config({"preset": "publication", "solver": "highs"}))
    assert merge_records(RECORDS.parents[1] / "archive_v1", ours.folder) == (3, 3)
    tasks = [task for task in ours.tasks("built-in") if task.source.name == "gilbert-20-0"]
    planned, left = (
        {run.algorithm for task in some for run in task.runs}
        for some in (tasks, backlog(ours, tasks).tasks)
    )
    assert planned - left == {"dp", "ilp"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "is damaged"),
        ({"format_version": 1, "records": []}, "is damaged"),
        ({"format_version": 1, "records": {"../../x": {}}}, "is damaged"),
        ({"format_version": 2, "records": {}}, "needs a newer krho"),
    ],
)
def test_a_bad_archive_merges_nothing(tmp_path, content, message):
    packed = gzip.compress(json.dumps(content).encode())
    Folder(tmp_path).archive.write_bytes(packed if content else packed[:-9])
    with pytest.raises(InputError, match=message):
        merge_records(tmp_path, Folder(tmp_path / "ours"))
    assert not (tmp_path / "ours").exists()

"""A published folder that is too large gets compressed tables, which open like plain ones."""

import pandas as pd
import pytest
from result_tables import campaign, write_tables

from krho.campaign.control import publish as publishing
from krho.campaign.store.folder import PROVENANCE
from krho.errors import InputError
from krho.results.analysis.results import read_results
from krho.results.figures.catalog import SUMMARIES


@pytest.fixture
def results(tmp_path):
    folder = tmp_path / "mine"
    (folder / "tables").mkdir(parents=True)
    write_tables(folder / "tables", **campaign())
    for name in (*PROVENANCE, *publishing.FIGURE_FILES, *SUMMARIES):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("drawn")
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

"""What the repository publishes follows from the tables beside it."""

import re
from collections import Counter
from pathlib import Path

import pandas as pd

from krho.campaign.config.settings import merge_config, read_yaml
from krho.results.analysis.results import read_results
from krho.results.figures.inventory import SUMMARIES
from krho.results.figures.summary_files import write_summaries

ROOT = Path(__file__).parents[3]
PUBLISHED = ROOT / "results" / "published"
REAL_GRAPHS = {"real": {"repository": {"enabled": True, "source": "./graphs"}}}


def test_the_claims_and_summaries_are_those_of_the_tables(tmp_path):
    (tmp_path / "summaries").mkdir()
    write_summaries(read_results(PUBLISHED / "tables"), tmp_path)
    for name in SUMMARIES:
        fresh, kept = tmp_path / name, PUBLISHED / name
        if name.endswith(".csv"):
            pd.testing.assert_frame_equal(pd.read_csv(fresh), pd.read_csv(kept), obj=name)
        else:
            assert fresh.read_bytes() == kept.read_bytes(), name


def test_the_readme_counts_the_published_verdicts():
    verdicts = Counter(pd.read_csv(PUBLISHED / "claims.csv")["verdict"].dropna())
    readme = re.sub(r"\[|\]\(.*?\)", "", " ".join((ROOT / "README.md").read_text("utf-8").split()))
    assert (
        f"Of its {verdicts.total()} claims, {verdicts['reproduced']} are reproduced, "
        f"{verdicts['differs']} differ{'s' * (verdicts['differs'] == 1)}, "
        f"{verdicts['undecided']} {'is' if verdicts['undecided'] == 1 else 'are'} undecided, and "
        f"{verdicts['not tested']} are not tested"
    ) in readme


def test_the_run_is_the_publication_preset_and_fits_in_20_mb():
    published = merge_config(read_yaml(PUBLISHED / "config.yaml"))
    assert published == merge_config({"preset": "publication", **REAL_GRAPHS})
    assert sum(path.stat().st_size for path in PUBLISHED.rglob("*") if path.is_file()) <= 2 * 10**7

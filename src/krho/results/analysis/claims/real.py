"""The claims about real graphs, at k = 3 and ρ = n−1."""

from collections.abc import Iterator

import numpy as np

from krho.results.analysis import paper
from krho.results.analysis import statistics as st
from krho.results.analysis.claims import rules
from krho.results.analysis.claims.claim import Claim
from krho.results.analysis.runs import Runs
from krho.results.analysis.statistics import FEWEST_RESAMPLED

_MEAN, _MAXIMUM = 4.43, 1499
_WHOLE_COLLECTION = 2000  # A few outliers set both values, so a handful of graphs tests neither.


def real_claims(runs: Runs) -> Iterator[Claim]:
    runs = runs.keep(runs.instances["n"] <= paper.REAL_BANDS[-1])
    ratios = runs.ratios("dp", paper.BASELINE)
    mean = st.bootstrap_ratio(ratios, np.ones(len(ratios)))
    statistic = f"dp / {paper.BASELINE}, mean over graphs; bootstrap"
    yield Claim(
        "real-gain",
        f"{paper.BASELINE} beats dp on real graphs",
        "above 1",
        statistic,
        mean,
        rules.above(1, FEWEST_RESAMPLED),
        note=f"dp needs fewer shortcuts on {(ratios < 1).sum()} of them." if len(ratios) else "",
    )
    yield Claim(
        "real-mean",
        f"The mean of dp / {paper.BASELINE} on {paper.REAL_GRAPHS} real graphs",
        f"{_MEAN}",
        statistic,
        mean,
        rules.matches(_MEAN, paper.REAL_GRAPHS, _WHOLE_COLLECTION),
    )
    yield Claim(
        "real-maximum",
        f"The maximum of dp / {paper.BASELINE} on {paper.REAL_GRAPHS} real graphs",
        f"{_MAXIMUM}",
        f"dp / {paper.BASELINE}, maximum over graphs; a maximum has no interval",
        st.Estimate(float(ratios.max()), samples=len(ratios)),
        rules.within(_MAXIMUM / 2, _MAXIMUM * 2, _WHOLE_COLLECTION),
        note=f"Reached on {runs.instances['graph'][ratios.idxmax()]}." if len(ratios) else "",
    )

"""Up to which ρ does set alignment beat pair shortcutting?"""

import math
from typing import NamedTuple

import numpy as np

from krho.results.analysis.runs import Runs
from krho.results.analysis.statistics import Estimate, geometric_mean
from krho.runtime.arrays import Floats

ALIGNMENT, PAIRS = "dp-sa-mh", "dp-pc-mh"


class Crossing(NamedTuple):
    """The share ρ/n above which pair shortcutting wins at every ρ that ran, or NaN.

    At `low`, set alignment last wins with 95% confidence, and from `high` on pair shortcutting
    does; NaN if it nowhere does. All three are interpolated, and the crossing lies between the
    shares `below` and `above`, which ran.
    """

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan
    below: float = math.nan
    above: float = math.nan


def ratio_by_share(runs: Runs) -> dict[float, Estimate]:
    """The size of ALIGNMENT over that of PAIRS by ρ/n, as geometric means over the graphs."""
    curve = {}
    for _, part in runs.split("rho_rule"):
        both = part.keep((part.sizes(ALIGNMENT) > 0) & (part.sizes(PAIRS) > 0))
        if both:
            share = geometric_mean(both.fact("rho") / both.fact("n")).value
            curve[share] = geometric_mean(both.sizes(ALIGNMENT) / both.sizes(PAIRS))
    return dict(sorted(curve.items()))


def crossing(curve: dict[float, Estimate]) -> Crossing:
    """Where the curve, and the ends of its band, last rise through 1 on logarithmic axes."""
    if len(curve) < 2:
        return Crossing()
    places = np.log(list(curve))
    values, lows, highs = np.log([estimate[:3] for estimate in curve.values()]).T
    if math.isnan(value := _last_rise(places, values)):
        return Crossing()
    shares, last = list(curve), np.flatnonzero(values < 0)[-1]
    ends = _last_rise(places, highs), _last_rise(places, lows)
    return Crossing(value, *ends, shares[last], shares[last + 1])


def _last_rise(places: Floats, values: Floats) -> float:
    negative = np.flatnonzero(values < 0)
    if np.isnan(values).any() or not len(negative) or negative[-1] == len(values) - 1:
        return math.nan
    pair = slice(negative[-1], negative[-1] + 2)
    return math.exp(np.interp(0, values[pair], places[pair]))

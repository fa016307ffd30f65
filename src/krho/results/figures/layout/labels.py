"""Words for titles and captions. They state what the table holds, not what the paper ran."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from krho.instances.models.table import MODELS
from krho.results.analysis import paper
from krho.results.analysis.by_instance import UNKNOWN
from krho.results.analysis.subset import Subset
from krho.results.analysis.variants import plain_text, value_text
from krho.results.analysis.view import View

_ENDINGS = {
    "time_limit": "Hit the time limit",
    "out_of_memory": "Ran out of memory",
    "crashed": "Crashed",
    "timed_out": "Timed out with no solution",
    "unreadable": "Wrote unreadable output",
    "invalid": "Gave an invalid solution",
}
NO_RESULTS = "This experiment has no results."


def variant_title(runs: Subset) -> str:
    """The paper's notation for its families, and the name of any other, with what sets it apart."""
    variant = runs.variant
    kinds = [kind for kind in runs.values("kind") if kind in ("weighted", "weighted directed")]
    kinds += ["directed"] if runs.fact("directed").any() and not kinds else []
    model = MODELS.get(variant.family)
    # A model of the user's may have the name of one that is built in now.
    is_ours = variant.family in paper.MODELS or (
        model and {*model.parameters} <= {*variant.parameters}
    )
    if model is None or not (model.title and is_ours):
        return ", ".join([variant.name, *kinds])
    given = {name: value_text(value) for name, value in variant.parameters.items()}
    symbols = {name: parameter.symbol for name, parameter in model.parameters.items()}
    title = model.title.format_map(symbols | given).replace("γ = γ", "γ").replace("T = T", "T")
    further = [
        f"{symbols.get(name, name)} = {given.get(name)}"
        for name in dict.fromkeys([*variant.swept, *variant.unlike_paper])
        if f"{{{name}}}" not in model.title
    ]
    prefix = "" if variant.model == variant.family else f"{variant.model}: "
    return prefix + ", ".join([title, *further, *kinds])


def sigma(index: str) -> str:
    """A formula in the text's own font: each further font takes long to embed in a PDF."""
    return rf"σ$_\mathregular{{{index}}}$"


def shortened(text: str, longest: int) -> str:
    """On one line, and without its middle if it is too long."""
    text = " ".join(text.split())
    return text if len(text) <= longest else f"{text[: longest // 2]}…{text[1 - longest // 2 :]}"


def rho_label(rho_rule: str) -> str:
    return rho_rule.replace("sqrt(n)", "√n").replace("-", "−")


def value(view: View, column: str, cell: Any) -> str:
    """A cell of a column that a user named."""
    text = rho_label(cell) if column == "rho_rule" else plain_text(cell)
    return view.label(text) if column in ("model", "family", "graph") else text


def setting(runs: Subset) -> str:
    """Such as `k = 2, ρ = n−1`."""
    rhos = ", ".join(map(rho_label, runs.values("rho_rule")))
    ks = ", ".join(map(str, runs.values("k")))
    return f"k = {ks}{';' if ',' in ks else ','} ρ = {rhos}"


def mode(runs: Subset) -> str:
    """The kind of shortcut and the tie rule, with the models of each if they vary."""
    modes = runs.split("one_way", "ties")
    return "; ".join(
        f"{'one' if one_way else 'two'}-way shortcuts, ties “{ties}”"
        + (f" ({', '.join(part.values('model'))})" if len(modes) > 1 else "")
        for (one_way, ties), part in modes
    )


def graph_kinds(runs: Subset) -> str:
    """Such as `unweighted graphs` or `12 unweighted, 2 weighted graphs`."""
    parts = runs.split("kind")
    if len(parts) == 1:
        return f"{parts[0][0][0]} graphs"
    counts = (f"{len(part.values('graph'))} {kind}" for (kind,), part in parts)
    return f"{', '.join(counts)} graphs"


def conditions(runs: Subset) -> str:
    return f"{setting(runs)}; {graph_kinds(runs)}; {mode(runs)}." if runs else ""


def smaller_components(runs: Subset) -> str:
    """A sentence if n, as asked of a generator, is not what was solved."""
    smaller = runs.keep(runs.fact("n") < runs.fact("size"))
    if not smaller:
        return ""
    least = (smaller.fact("n") / smaller.fact("size")).min()
    return (
        f"n is as asked: the graphs of {', '.join(smaller.values('model'))} that were solved have "
        f"as few as {least:.0%} of these nodes."
    )


def variant_panels(runs: Subset) -> list[tuple[str, Subset]]:
    """A title and the instances for each variant, and for each setting if there are several."""
    settings = runs.split("k", "rho_rule")
    return [
        (variant_title(part) + (f"\n{setting(part)}" if len(settings) > 1 else ""), part)
        for _, same_setting in settings
        for _, part in same_setting.split("variant")
    ]


def group(names: list[str], runs: Subset) -> str:
    """The title of a panel of a study."""
    return f"algorithms: {len(names)}, instances: {len(runs)}{processor(runs)}"


def further(every: Subset, shown: Subset) -> str:
    """A sentence on the graphs that a figure's selection leaves out."""
    count = len(every.values("graph")) - len(shown.values("graph"))
    return f"Further graphs, which only the summaries have: {count}." * bool(count)


def number(value: float) -> str:
    """Four significant digits, with no exponent for a large value."""
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def span(counts: Iterable[int]) -> str:
    """Such as `50` or `12 to 50`."""
    found = sorted(set(counts)) or [0]
    return f"{found[0]}" if len(found) == 1 else f"{found[0]} to {found[-1]}"


def failures(runs: Subset, algorithms: Iterable[str]) -> str:
    """How many runs of these algorithms ended early or failed, in each way."""
    rows = runs.repetitions[runs.repetitions["algorithm"].isin(list(algorithms))]
    totals = rows["algorithm"].value_counts()
    sentences = []
    for status, words in _ENDINGS.items():
        counts = rows["algorithm"][rows["status"] == status].value_counts().sort_index()
        if len(counts):
            parts = (f"{name} in {count} of {totals[name]} runs" for name, count in counts.items())
            sentences.append(f"{words}: {', '.join(parts)}.")
    return " ".join(sentences)


def processor(runs: Subset) -> str:
    """A further line for the title of a panel that has one of several processors."""
    return f"\non {runs.processor}" if runs.processor else ""


def processors(runs: Subset, algorithms: Iterable[str]) -> str:
    """Why their times are missing or stand apart, if they come from several processors."""
    if len(names := runs.processors(algorithms)) < 2:
        return ""
    listed = shortened("; ".join(names), 300)
    text = f"Times are neither divided nor pooled across different processors ({listed})."
    is_older = any(name.startswith(UNKNOWN) for name in names)
    return text + " “--rerun processor=” times an older krho's runs again." * is_older


def zero_references(runs: Subset, reference: str, algorithms: Iterable[str]) -> str:
    """How many instances have no ratio, because the reference needs no shortcut."""
    zero = runs.keep(runs.sizes(reference) == 0)
    if not zero:
        return ""
    infinite = int(np.any([zero.sizes(name) > 0 for name in algorithms], axis=0).sum())
    text = f"Instances left out as 0/0: {len(zero) - infinite}."
    return text + (f" Left out as only {reference} is 0: {infinite}." if infinite else "")


def left_out(table: pd.DataFrame) -> str:
    """How many real graphs were not run, by reason."""
    counts = table["reason"].value_counts().sort_index()
    reasons = ", ".join(f"{reason.replace('_', ' ')}: {count}" for reason, count in counts.items())
    return f"Graphs left out before running: {len(table)}" + (f" ({reasons})." if reasons else ".")


def why_unsolved(runs: Subset) -> str:
    """Why a panel that needs optima is empty."""
    if not runs.instances["attempted"].any():
        return "No exact algorithm has a result on these instances."
    if not runs.instances["solved"].any():
        return f"None of the {runs.instances['attempted'].sum()} attempted instances was solved."
    return "No solved instance has a result of every algorithm drawn here, and needs a shortcut."

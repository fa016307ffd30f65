"""Words for titles and captions. They state what the table holds, not what the paper ran."""

from collections.abc import Iterable

import pandas as pd

from krho.results.analysis.runs import Runs, model_parameters

_MODEL_TITLES = {
    "gilbert": "Gilbert G(n, {average_degree}/n)",
    "hyperbolic": "Hyperbolic H(n, {average_degree}, γ = {gamma}, T = {temperature})",
    "markov": "Markov chain MC(·, {switches})",
}
_SYMBOLS = {"average_degree": "d", "gamma": "γ", "temperature": "T", "switches": "s"}
_ENDINGS = {"time_limit": "Hit the time limit", "out_of_memory": "Ran out of memory"}
NO_RESULTS = "This experiment has no results."


def model_title(runs: Runs, model: str) -> str:
    """The paper's notation for its models, and the plain name of any other."""
    if model not in _MODEL_TITLES:
        return model
    texts = runs.where(model=model).values("parameters")
    given = model_parameters(texts[0]) if len(texts) == 1 else {}
    title = _MODEL_TITLES[model].format_map(_SYMBOLS | given)
    return title.replace("γ = γ", "γ").replace("T = T", "T")


def rho_label(rho_rule: str) -> str:
    return rho_rule.replace("sqrt(n)", "√n").replace("-", "−")


def setting(runs: Runs) -> str:
    """Such as `k = 2, ρ = n−1`."""
    rhos = ", ".join(map(rho_label, runs.values("rho_rule")))
    ks = ", ".join(map(str, runs.values("k")))
    return f"k = {ks}{';' if ',' in ks else ','} ρ = {rhos}"


def mode(runs: Runs) -> str:
    """The kind of shortcut and the tie rule, with the models of each if they vary."""
    modes = runs.split("one_way", "ties")
    return "; ".join(
        f"{'one' if one_way else 'two'}-way shortcuts, ties “{ties}”"
        + (f" ({', '.join(part.values('model'))})" if len(modes) > 1 else "")
        for (one_way, ties), part in modes
    )


def conditions(runs: Runs) -> str:
    return f"{setting(runs)}; {mode(runs)}." if runs else ""


def model_panels(runs: Runs) -> list[tuple[str, Runs]]:
    """A title and the instances for each model, and for each setting if there are several."""
    settings = runs.split("k", "rho_rule")
    return [
        (model_title(part, model) + (f"\n{setting(part)}" if len(settings) > 1 else ""), part)
        for _, same_setting in settings
        for (model,), part in same_setting.split("model")
    ]


def number(value: float) -> str:
    """Four significant digits, with no exponent for a large value."""
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def span(counts: Iterable[int]) -> str:
    """Such as `50` or `12 to 50`."""
    found = sorted(set(counts)) or [0]
    return f"{found[0]}" if len(found) == 1 else f"{found[0]} to {found[-1]}"


def failures(runs: Runs, algorithms: Iterable[str]) -> str:
    """How many runs of these algorithms timed out or ran out of memory."""
    rows = runs.rows[runs.rows["algorithm"].isin(list(algorithms))]
    totals = rows["algorithm"].value_counts()
    sentences = []
    for status, words in _ENDINGS.items():
        counts = rows["algorithm"][rows["status"] == status].value_counts().sort_index()
        if len(counts):
            parts = (f"{name} in {count} of {totals[name]} runs" for name, count in counts.items())
            sentences.append(f"{words}: {', '.join(parts)}.")
    return " ".join(sentences)


def zero_references(runs: Runs, reference: str, algorithms: Iterable[str]) -> str:
    """How many instances have no ratio, because the reference needs no shortcut."""
    zero = runs.sizes[runs.sizes.reindex(columns=[reference])[reference] == 0]
    if zero.empty:
        return ""
    infinite = int((zero[runs.present(algorithms)] > 0).any(axis=1).sum())
    text = f"Instances left out as 0/0: {len(zero) - infinite}."
    return text + (f" Left out as only {reference} is 0: {infinite}." if infinite else "")


def left_out(table: pd.DataFrame) -> str:
    """How many real graphs were not run, by reason."""
    counts = table["reason"].value_counts().sort_index()
    reasons = ", ".join(f"{reason.replace('_', ' ')}: {count}" for reason, count in counts.items())
    return f"Graphs left out before running: {len(table)}" + (f" ({reasons})." if reasons else ".")


def why_unsolved(runs: Runs) -> str:
    """Why a panel that needs optima is empty."""
    if not runs.instances["attempted"].any():
        return "No exact algorithm ran on these instances."
    if not runs.instances["solved"].any():
        return f"None of the {runs.instances['attempted'].sum()} attempted instances was solved."
    return "No solved instance has a result of every algorithm drawn here, and needs a shortcut."

"""How long the jobs that are left will take, and how much memory they need, in words."""

from collections.abc import Sequence

from krho.campaign.config.models import model_entries, value_text
from krho.campaign.plan.batches import Batch
from krho.campaign.plan.campaign import Campaign

JOB_START_SECONDS = 2.0
DRAWING_SECONDS = 25.0


def wall_seconds(batches: Sequence[Batch], cores: int) -> float:
    """Jobs share the cores, but none ends before its own runs have."""
    spans = [JOB_START_SECONDS + batch.seconds for batch in batches]
    shares = (min(cores, batch.threads) / cores for batch in batches)
    return max([sum(span * share for span, share in zip(spans, shares, strict=True)), *spans])


def duration(seconds: float) -> str:
    """A rough time span, in the unit that suits it."""
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= (1.5 if unit == "minutes" else 2) * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{max(5, 5 * round(seconds / 5))} seconds"


def needs(batches: Sequence[Batch], cores: int, budget_mb: int, extra_seconds: float = 0) -> str:
    """The time and memory of `batches`, as the end of a sentence."""
    memory = sorted((min(batch.memory_mb, budget_mb) for batch in batches), reverse=True) or [500]
    time = duration(wall_seconds(batches, cores) + extra_seconds)
    return (
        f"about {time} on {cores:,} core{'s' * (cores != 1)}, and "
        f"{sum(memory[:cores]) / 1000:,.1f} GB of memory ({memory[0] / 1000:,.1f} GB for one job)"
    )


def remarks(campaign: Campaign) -> list[str]:
    """What a user may not expect of their config."""
    lines = [
        f"{entry.name} is swept over {key} = {', '.join(map(value_text, values))}"
        for entry in model_entries(campaign.config).values()
        for key, values in entry.swept.items()
    ]
    for name in campaign.config.get("algorithms", {}):
        if name not in campaign.contenders:
            lines.append(f"{name} does not run: no list of heuristics or section `exact` names it")
    return lines


def omissions(campaign: Campaign, batches: Sequence[Batch]) -> list[str]:
    """What the forecast cannot know."""
    lines = []
    names = {run.algorithm for batch in batches for task in batch.tasks for run in task.runs}
    if own := sorted(name for name in names if not campaign.contenders[name].is_ours):
        lines.append(f"that takes {', '.join(own)} to be about as fast as cover")
    if campaign.versions["repository"] and campaign.catalog("real") is None:
        lines.append("the repository's graphs come on top: they are counted once they are read")
    return lines

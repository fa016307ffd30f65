import shlex
import sys
from pathlib import Path

from krho.campaign.plan import grid
from krho.campaign.plan.catalog import own_sources
from krho.campaign.config.settings import own_models
from krho.campaign.store.folder import PROVENANCE, TABLES
from krho.campaign.front_page import CAPTIONS
from krho.campaign.config.home import HOME, PACKAGE
from krho.campaign.plan.planner import open_planner
from krho.campaign.run.runner import ATTEMPTS
from krho.campaign.store.storage import digest
from krho.results.figures.catalog import FIGURES, SUMMARIES
from krho.runtime.files import file_checksum
from krho.runtime.machine import available_bytes

planner = open_planner(config, workflow.is_main_process)
campaign = planner.campaign
folder = campaign.folder
config.update(campaign.config)

LOGS = folder.root / "logs"
ENVIRONMENT = str(HOME / "envs" / "environment.yaml")
OWN_RULES = sorted(
    {str(Path(model["rule"]).resolve()) for model in own_models(config).values()}
)
# -P keeps the user's own files from shadowing a module.
JOB = f"{shlex.quote(sys.executable)} -P -m krho.campaign.run.job"
# Steps that others wait for go before every batch, whose priority is its time in seconds.
FIRST = 10**9
# One to spare: Slurm fails a job in which memory ran out, even if it then wrote every record.
BATCH_RETRIES = ATTEMPTS

if workflow.is_main_process and workflow.global_resources.get("mem_mb").value is None:
    workflow.register_resource("mem_mb", available_bytes() // 10**6)


wildcard_constraints:
    version="[0-9a-f]+",
    start="[0-9a-f]+",


def job(step):
    """The command that runs one step of this campaign."""
    return f"{JOB} {step} {folder.root}"


def growing(amount):
    """A resource that doubles with each retry. `amount` may be a function of the wildcards."""

    def resource(wildcards, attempt):
        first = amount(wildcards) if callable(amount) else amount
        return first * 2 ** (min(attempt, ATTEMPTS) - 1)

    return resource


def model_graph(name):
    """The output of a user's rule, with the wildcards n, seed and connectivity."""
    return grid.model_file(
        config, name, "{connectivity,[a-z]+}", "{n,[0-9]+}", "{seed,[0-9]+}"
    )


def model_parameters(name):
    """The `parameters` of a model's entry in the config."""
    return grid.model_parameters(config, name)


def catalog_inputs(wildcards):
    if wildcards.group == "own":
        return [source.path for source in own_sources(config)]
    repository = campaign.versions["repository"]
    return [str(folder.fetched(repository))] if repository else []


def batch_of(kind, wildcards):
    return planner.batch(f"{kind}/{wildcards.batch}")


def batch_inputs(kind):
    def inputs(wildcards):
        batch = batch_of(kind, wildcards)
        steps = ["compiled"]
        if any(task.source.kind == "random" for task in batch.tasks):
            steps.append("generated")
        return [str(folder.ready(step, batch.start)) for step in steps]

    return inputs


def batch_property(kind, name):
    return lambda wildcards: getattr(batch_of(kind, wildcards), name)


def finished_batches(group):
    """A group's batches. Those on graph files are planned once the files are read."""

    def inputs(wildcards):
        catalog = []
        if version := campaign.versions.get(group):
            catalog = checkpoints.read_graphs.get(group=group, version=version).output
        return [*catalog, *planner.batches_done(group)]

    return inputs


def figure_style():
    """Changes with the code that draws, so that restyling redraws and reruns nothing else."""
    files = [*PACKAGE.glob("results/**/*.py")]
    files += CAPTIONS.glob("*.rst")
    return digest([file_checksum(path) for path in sorted(files)])


def in_report(name, caption, category, labels):
    """An output of draw_figures that `snakemake --report` shows. It sorts by category."""
    caption = caption and str(CAPTIONS / f"{caption}.rst")
    path = str(folder.root / name)
    return report(path, caption=caption, category=category, labels=labels)


def reported_figure(figure):
    category = "2. The paper's figures" if figure.paper_number else "3. Further figures"
    labels = {"In the paper": figure.paper_number} if figure.paper_number else {}
    labels["Title"] = figure.title
    return in_report(f"figures/{figure.name}.png", figure.name, category, labels)


def reported_summary(name):
    stem = Path(name).stem
    caption = stem if stem in ("claims", "solved_fractions") else None
    category = "1. Claims" if name == "claims.html" else "4. Tables"
    return in_report(name, caption, category, {"File": Path(name).name})

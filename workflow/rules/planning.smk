# The rules' questions to the planner. It needs the models' rules to have been parsed.
from krho.campaign.plan.batches import batch_kind
from krho.campaign.plan.campaign import GROUPS
from krho.campaign.plan.catalog import own_sources
from krho.campaign.plan.grid import model_sources
from krho.campaign.planner import Planner, rule_name
from krho.campaign.store.folder import PROVENANCE, TABLES

planner = Planner(model_rules.settled(), invocation)
campaign = planner.campaign

# The kinds of batch, with the further resources that an entered algorithm asks for.
BATCH_KINDS = {"heuristics": {}, "exact": {}, "bounds": {}} | {
    batch_kind(contender): contender.scheduler_resources
    for contender in campaign.contenders.values()
    if contender.is_entry
}


def step_done(step, start="{start,[0-9a-f]+}"):
    return str(folder.step_done(step, start))


# A job on a cluster need not wait for it again.
compiled = [step_done("compiled", planner.kernels())] if invocation.is_main else []


def checked(target):
    return str(folder.work / f"checked-{target}.done")


def results_of_target(wildcards):
    maker = rules.draw_figures if wildcards.target == "figures" else rules.gather_tables
    return maker.output


def model_graphs(wildcards):
    planner.begin()
    return [source.path for _, source in model_sources(campaign.config)]


def catalog_inputs(wildcards):
    if wildcards.group == "own":
        return [source.path for source in own_sources(campaign.config)]
    repository = campaign.versions["repository"]
    return [str(folder.fetched(repository))] if repository else []


def finished_records(group):
    """Wait for whatever a group has left. The tables then depend on its records alone."""

    def inputs(wildcards):
        planner.begin()
        catalog = []
        if group == "real" and planner.must_fetch:
            checkpoints.finish_step.get(step="fetch", start=campaign.start)
        if group in planner.unread:
            checkpoints.finish_step.get(step=f"read-{group}", start=campaign.start)
        if version := campaign.versions.get(group):
            catalog = checkpoints.read_graphs.get(group=group, version=version).output
        if planner.batches(group):
            checkpoints.finish_step.get(step=f"run-{group}", start=campaign.start)
        return [*catalog, *map(str, filter(Path.exists, [folder.records]))]

    return inputs


def step_inputs(wildcards):
    """The saved config is newer than any table, which tells Snakemake that the step is due."""
    action, _, group = wildcards.step.partition("-")
    if action == "fetch":
        files = [step_done("fetched", campaign.start)]
    elif action == "read":
        files = [folder.catalog(group, campaign.versions[group])]
    else:
        files = [folder.batch_done(batch.name) for batch in planner.batches(group)]
    return [*map(str, files), *([str(folder.campaign)] if invocation.executes else [])]


ALL_RECORDS = [finished_records(group) for group in GROUPS]


def past_batches(wildcards):
    """A report has the statistics of only those jobs that its target depends on."""
    is_report = not (invocation.executes or invocation.is_dry_run)
    return sorted(map(str, folder.work.glob("batches/*/*.done"))) if is_report else []


def batch_of(kind, wildcards):
    return planner.batch(f"{kind}/{wildcards.batch}")


def batch_inputs(kind):
    """Graphs that are files of the user's were read before their batches were planned."""

    def inputs(wildcards):
        batch = batch_of(kind, wildcards)
        sources = (task.source for task in batch.tasks)
        graphs = {source.path for source in sources if source.kind == "random"}
        return [*compiled, *sorted(graphs)]

    return inputs


def batch_property(kind, name):
    return lambda wildcards: getattr(batch_of(kind, wildcards), name)

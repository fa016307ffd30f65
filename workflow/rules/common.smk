# The config, and what every rule may use, a user's included.
import shlex
import sys
from pathlib import Path

from krho.campaign.plan.batches import ATTEMPTS
from krho.campaign.plan.campaign import folder_of
from krho.campaign.invocation import Invocation
from krho.campaign.model_rules import ModelRules
from krho.campaign.planner import load_config

invocation = Invocation(workflow)
checked_config = load_config(config, invocation)
config.update(checked_config)
folder = folder_of(checked_config)

model_rules = ModelRules(checked_config)
model_jobs = model_rules.jobs
model_graph = model_rules.graph
model_parameters = model_rules.parameters

LOGS = folder.logs
growing = invocation.growing
RETRIES = invocation.retries(ATTEMPTS - 1)
# One to spare: Slurm fails a job in which memory ran out, even if it then wrote every record.
BATCH_RETRIES = invocation.retries(ATTEMPTS)
# Steps that others wait for go before every batch, whose priority is its time in seconds.
FIRST = 10**9


def job(step):
    """The command that runs one step. -P keeps the user's own files from shadowing a module."""
    python = shlex.quote(sys.executable)
    return f"{python} -P -m krho.campaign.run.job {step} {folder.root}"

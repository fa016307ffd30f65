# snakemake --profile profiles/slurm. A site must look at the lines marked SITE.
executor: slurm
jobs: 50 # SITE: at most what you may have queued or running; Slurm refuses any more
cores: 64 # SITE: the cores of a node; no job asks for more
resources:
  mem_mb: 128000 # SITE: the memory of a node; no job or retry asks for more
  runtime: 1440 # SITE: the partition's limit in minutes; batches are packed to fit it
  gurobi_licences: 2 # SITE: the Gurobi environments that your licence lets you have open at once
set-resource-scopes: [runtime=local] # The limit is for each job, and not for their sum.
default-resources:
  # slurm_partition: compute # SITE: without it, the default partition
  # slurm_account: my_project # SITE: only where the cluster keeps accounts
  # For your own rules, if they declare none:
  mem_mb: 2000
  runtime: 60

# With sacct, the plugin waits for ever on a job that someone cancels. squeue needs a MinJobAge of
# 300 s or more in slurm.conf, which is the default.
slurm-status-command: squeue
# The plugin also waits for ever on a preempted job, unless Slurm queues that again.
slurm-requeue: true
local-cores: 2
latency-wait: 60

# snakemake --profile profiles/slurm. A site must look at the lines marked SITE.
executor: slurm
jobs: 200 # SITE: the most jobs that you may have queued or running
cores: 64 # SITE: the cores of a node; no job asks for more
resources:
  mem_mb: 128000 # SITE: the memory of a node; no job or retry asks for more
  gurobi_licences: 2 # SITE: the Gurobi environments that your licence lets you have open at once
default-resources:
  # slurm_partition: compute # SITE: without it, the default partition
  # slurm_account: my_project # SITE: only where the cluster keeps accounts
  # For your own rules, if they declare none:
  mem_mb: 2000
  runtime: 60

# squeue works without slurmdbd, but needs MinJobAge of 300 s or more in slurm.conf.
slurm-status-command: squeue # SITE: sacct is kinder to a large cluster that keeps accounts
local-cores: 2
latency-wait: 60

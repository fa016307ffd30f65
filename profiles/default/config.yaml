# Snakemake applies this to every run, over any --profile, so it holds nothing that a site changes.
rerun-incomplete: true
show-failed-logs: true
# Snakemake's lock outlives a crash. The workflow takes one of its own, which does not.
nolock: true
# The default scheduler starts a solver process each time that a job ends.
scheduler: greedy

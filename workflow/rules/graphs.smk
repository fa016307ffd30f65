rule list_repository:
    """Select the repository's graphs from its listing."""
    output:
        touch(step_done("listed")),
    log:
        str(LOGS / "list_repository-{start}.log"),
    priority: FIRST
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=30,
    params:
        job=job("list"),
    shell:
        "{params.job} 2> {log}"


rule fetch_repository:
    """Download them on the submitting host, as compute nodes often have no network."""
    input:
        rules.list_repository.output,
    output:
        touch(step_done("fetched")),
    log:
        str(LOGS / "fetch_repository-{start}.log"),
    priority: FIRST
    localrule: True
    threads: 1
    resources:
        mem_mb=500,
        runtime=1440,
    params:
        job=job("fetch"),
    shell:
        "{params.job} 2> {log}"


checkpoint read_graphs:
    """Read the real graphs, or those of the user's models, to size their jobs."""
    input:
        catalog_inputs,
    output:
        str(folder.catalog("{group,own|real}", "{version}")),
    log:
        str(LOGS / "read_graphs-{group}-{version}.log"),
    priority: FIRST
    retries: RETRIES
    threads: 1
    resources:
        mem_mb=growing(4000 if campaign.versions["repository"] else 1000),
        runtime=growing(120 if campaign.versions["repository"] else 30),
    params:
        job=job("catalog"),
    shell:
        "{params.job} {wildcards.group} {wildcards.version} 2> {log}"

rule compile_kernels:
    """Fill the kernel cache before the jobs fan out, once for each state of the code."""
    output:
        touch(step_done("compiled")),
    log:
        str(LOGS / f"compile_kernels-{campaign.start}-{{start}}.log"),
    priority: FIRST + 1
    retries: RETRIES
    threads: 2
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    params:
        job=job("compile"),
    shell:
        "{params.job} {threads} 2> {log}"


# run_heuristics, run_exact, run_bounds, and run_algorithm_NAME for each entry under `algorithms`.
# Each runs a batch of instances, and writes a record after each run. A profile can treat each apart.
for kind, further_resources in BATCH_KINDS.items():

    rule:
        name:
            rule_name(kind)
        input:
            batch_inputs(kind),
        output:
            touch(str(folder.batch_done(f"{kind}/{{batch}}"))),
        log:
            str(LOGS / rule_name(kind) / "{batch}.log"),
        priority: batch_property(kind, "seconds")
        retries: BATCH_RETRIES
        threads: batch_property(kind, "threads")
        resources:
            **further_resources,
            mem_mb=growing(batch_property(kind, "memory_mb")),
            runtime=growing(batch_property(kind, "minutes")),
            gurobi_licences=batch_property(kind, "gurobi_licences"),
            attempt=lambda wildcards, attempt: attempt,
        params:
            job=job("run"),
            kind=kind,
        shell:
            "{params.job} {params.kind}/{wildcards.batch} {threads} {resources.mem_mb} "
            "{resources.attempt} > {log} 2>&1"


checkpoint finish_step:
    """Passed once this start has fetched or read its graphs, or has run a group's batches."""
    input:
        step_inputs,
    output:
        touch(step_done("{step,fetch|read-[a-z]+|run-[a-z-]+}")),
    priority: FIRST
    localrule: True

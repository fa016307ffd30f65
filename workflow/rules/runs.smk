rule compile_kernels:
    """Fill the kernel cache once, on a compute node, before the jobs fan out."""
    output:
        touch(str(folder.ready("compiled", "{start}"))),
    log:
        str(LOGS / "compile_kernels-{start}.log"),
    priority: FIRST + 1
    retries: ATTEMPTS - 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(1500),
        runtime=growing(20),
    params:
        job=job("compile"),
    shell:
        "{params.job} 2> {log}"


rule run_heuristics:
    """Run the heuristics on a batch of instances, and write a record after each run."""
    input:
        batch_inputs("heuristics"),
    output:
        touch(str(folder.batch_done("heuristics/{batch}"))),
    log:
        str(LOGS / "run_heuristics" / "{batch}.log"),
    priority: batch_property("heuristics", "seconds")
    retries: BATCH_RETRIES
    conda:
        ENVIRONMENT
    threads: batch_property("heuristics", "threads")
    resources:
        mem_mb=growing(batch_property("heuristics", "memory_mb")),
        runtime=growing(batch_property("heuristics", "minutes")),
        attempt=lambda wildcards, attempt: attempt,
    params:
        job=job("run"),
    shell:
        "{params.job} heuristics/{wildcards.batch} {threads} {resources.mem_mb} "
        "{resources.attempt} 2> {log}"


rule run_exact:
    """The same for the exact algorithms. A rule of its own can go to another partition."""
    input:
        batch_inputs("exact"),
    output:
        touch(str(folder.batch_done("exact/{batch}"))),
    log:
        str(LOGS / "run_exact" / "{batch}.log"),
    priority: batch_property("exact", "seconds")
    retries: BATCH_RETRIES
    conda:
        ENVIRONMENT
    threads: batch_property("exact", "threads")
    resources:
        mem_mb=growing(batch_property("exact", "memory_mb")),
        runtime=growing(batch_property("exact", "minutes")),
        attempt=lambda wildcards, attempt: attempt,
    params:
        job=job("run"),
    shell:
        "{params.job} exact/{wildcards.batch} {threads} {resources.mem_mb} "
        "{resources.attempt} 2> {log}"

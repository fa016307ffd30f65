include: "drawing.smk"


rule gather_tables:
    """Collect the records into one table for each experiment, and check them."""
    input:
        *ALL_RECORDS,
    output:
        # With `update`, the tables stay if this fails.
        [update(str(folder.root / name)) for name in (*TABLES, *PROVENANCE)],
        str(folder.failures),
        str(folder.gathered(campaign.version)),
    log:
        str(LOGS / "gather_tables.log"),
    localrule: True
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        job=job("gather"),
    shell:
        "{params.job} 2> {log}"


rule draw_figures:
    """Draw the figures, and evaluate a study or judge the paper's claims, from the tables alone."""
    input:
        rules.gather_tables.output,
    output:
        *(study_files() if config["preset"] == STUDY else paper_files()),
        str(folder.front_page),
    log:
        str(LOGS / "draw_figures.log"),
    localrule: True
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        job=job("draw"),
        style=STYLE,
    shell:
        "{params.job} 2> {log}"


rule check_runs:
    """Fail if any run did, once everything else that the target needs is there."""
    input:
        results_of_target,
        failures=str(folder.failures),
    output:
        touch(checked("{target,tables|figures}")),
    log:
        str(LOGS / "check_runs-{target}.log"),
    localrule: True
    shell:
        "cp {input.failures} {log} && test ! -s {log}"

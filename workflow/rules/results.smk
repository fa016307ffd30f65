rule gather_tables:
    """Collect the records into one table for each experiment, and check them."""
    input:
        finished_batches("built-in"),
        finished_batches("own"),
        finished_batches("real"),
    output:
        [str(folder.root / name) for name in (*TABLES, *PROVENANCE)],
        str(folder.gathered(campaign.version)),
    log:
        str(LOGS / "gather_tables.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        job=job("gather"),
    shell:
        "{params.job} 2> {log}"


rule draw_figures:
    """Draw the figures and judge the paper's claims, from the tables alone."""
    input:
        rules.gather_tables.output,
    output:
        [reported_summary(name) for name in SUMMARIES],
        [reported_figure(figure) for figure in FIGURES],
        [str(folder.root / "figures" / f"{figure.name}.pdf") for figure in FIGURES],
        str(folder.front_page),
    log:
        str(LOGS / "draw_figures.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        job=job("draw"),
        style=figure_style(),
    shell:
        "{params.job} 2> {log}"

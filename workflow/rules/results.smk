from krho.campaign.config.home import PACKAGE
from krho.campaign.store.storage import digest
from krho.results.figures.catalog import (
    FIGURES,
    STUDY_PANELS,
    STUDY_SUMMARIES,
    SUMMARIES,
)
from krho.results.tables.csv_tables import STUDY
from krho.runtime.files import file_checksum

# Changes with the code that draws, so that restyling redraws and reruns nothing else.
STYLE = digest(
    [file_checksum(path) for path in sorted(PACKAGE.glob("results/**/*.py"))]
)


def reported(name, category, **labels):
    """An output that `snakemake --report` lists beside its front page. It sorts by category."""
    return report(
        str(folder.root / name), category=category, labels=labels or {"File": name}
    )


def study_files():
    """Its figures depend on the results. Their list stays, so that those no longer drawn can go."""
    yield from (reported(name, "Study") for name in STUDY_SUMMARIES)
    yield update(str(folder.root / STUDY_PANELS))


def paper_files():
    for name in SUMMARIES:
        yield reported(name, "1. Claims" if name == "claims.html" else "4. Tables")
    for figure in FIGURES:
        category = (
            "2. The paper's figures" if figure.paper_number else "3. Further figures"
        )
        title = ": ".join(filter(None, [figure.paper_number, figure.title]))
        yield reported(f"figures/{figure.name}.png", category, Title=title)
        yield str(folder.root / "figures" / f"{figure.name}.pdf")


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

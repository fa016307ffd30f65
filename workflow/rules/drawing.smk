# The files that draw_figures writes, and their places in the report.
from krho.campaign.config.home import PACKAGE
from krho.campaign.run.front_page import caption_file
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


def reported(name, category, caption=None, **labels):
    """An output that `snakemake --report` lists beside its front page. It sorts by category."""
    path, labels = str(folder.root / name), labels or {"File": name}
    return report(path, caption=caption, category=category, labels=labels)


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
        caption = str(caption_file(folder.front_page, figure.name).absolute())
        yield reported(f"figures/{figure.name}.png", category, caption, Title=title)
        yield str(folder.root / "figures" / f"{figure.name}.pdf")

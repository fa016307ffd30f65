"""`krho campaign --init`: a folder of one's own, in which plain `snakemake` runs."""

from pathlib import Path

from krho.campaign.config.home import HOME
from krho.campaign.config.settings import OWN_CONFIG
from krho.campaign.store.folder import USER_GRAPHS
from krho.runtime.files import write_text

_SNAKEFILE = f"""\
# Edit {OWN_CONFIG}, and run `krho campaign` or `snakemake --cores 2`.
from krho.campaign import SNAKEFILE


configfile: "{OWN_CONFIG}"


include: SNAKEFILE


# Snakemake forgets an included file's default target.
workflow.default_target = "all"
"""


def copy_templates(directory: Path) -> list[Path]:
    """Write the files that `directory` lacks, and return them. None is ever replaced."""
    templates = [HOME / OWN_CONFIG, *HOME.glob("profiles/*/*.yaml"), *HOME.glob("examples/*/*.*")]
    texts = {directory / "Snakefile": _SNAKEFILE} | {
        directory / path.relative_to(HOME): path.read_text("utf-8") for path in sorted(templates)
    }
    new = [path for path in texts if not path.exists()]
    for path in new:
        write_text(path, texts[path])
    (directory / USER_GRAPHS).mkdir(parents=True, exist_ok=True)
    return new

"""Where the workflow's files are: in the wheel, or at the root of a checkout."""

import shutil
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
_CHECKOUT = PACKAGE.parents[1]
IN_CHECKOUT = not (PACKAGE / "_workflow").is_dir()
HOME = _CHECKOUT if IN_CHECKOUT else PACKAGE / "_workflow"


def copy_templates(directory: Path) -> list[Path]:
    """Copy the profiles and examples to `directory`, and return the files that were new."""
    copied = []
    for template in sorted([*HOME.glob("profiles/*/*.yaml"), *HOME.glob("examples/*/*.*")]):
        copy = directory / template.relative_to(HOME)
        if not copy.exists():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(template, copy)
            copied.append(copy)
    (directory / "data" / "graphs").mkdir(parents=True, exist_ok=True)
    return copied

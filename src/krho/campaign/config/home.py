"""Where the workflow's files are: in the wheel, or at the root of a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
_CHECKOUT = PACKAGE.parents[1]
IN_CHECKOUT = not (PACKAGE / "_workflow").is_dir()
HOME = _CHECKOUT if IN_CHECKOUT else PACKAGE / "_workflow"

import os
import shutil
import subprocess
import sys
from pathlib import Path

import krho

CALLEE = "from krho.runtime.kernels import kernel\n@kernel\ndef value():\n    return {}\n"
CALLER = "from krho.callee import value\nfrom krho.runtime.kernels import kernel\n"
CALLER += "@kernel\ndef twice():\n    return 2 * value()\n"
SCRIPT = "import logging; logging.basicConfig(level='INFO')\n"
SCRIPT += "from krho.caller import twice; print(twice())"


def test_compiling_happens_once_says_so_and_notices_a_changed_callee(tmp_path):
    package = tmp_path / "install" / "krho"
    (package / "runtime").mkdir(parents=True)
    for name in ("__init__.py", "runtime/kernels.py"):
        shutil.copy(Path(krho.__file__).parent / name, package / name)
    (package / "caller.py").write_text(CALLER)

    def run(value):
        (package / "callee.py").write_text(CALLEE.format(value))
        finished = subprocess.run(
            [sys.executable, "-B", "-c", SCRIPT],
            env=os.environ | {"KRHO_CACHE_DIR": str(tmp_path / "cache")},
            cwd=package.parent,
            capture_output=True,
            text=True,
            check=True,
        )
        return int(finished.stdout), finished.stderr.count("compiling")

    assert [run(1), run(1), run(5)] == [(2, 1), (2, 0), (10, 1)]
    assert len(list(package.iterdir())) == 4  # Nothing was written, so it may be read-only.

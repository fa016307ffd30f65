"""Labels with accents pass through every command, whatever the locale."""

import os
import subprocess
import sys

import pytest

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.parametrize("locale", [ASCII, {"PYTHONIOENCODING": "ascii"}], ids=["C", "stream"])
def test_labels_and_paths_with_accents_arrive_as_utf8(tmp_path, locale):
    (tmp_path / "städte.edges").write_text("Zürich Köln\nKöln Łódź\n", encoding="utf-8")

    def krho(command, *words):
        problem = "städte.edges", *words, "-k", "1", "--rho", "2"
        finished = subprocess.run(
            [sys.executable, "-m", "krho", command, *problem],
            env=os.environ | locale,
            cwd=tmp_path,
            capture_output=True,
        )
        assert b"Traceback" not in finished.stderr
        return finished.stdout.decode()

    (tmp_path / "none.csv").write_text("source,target,weight\n")
    assert "needs 2 hops to node 'Łódź'" in krho("verify", "none.csv")
    (tmp_path / "found.csv").write_text(krho("solve", "--algorithm", "dp"), encoding="utf-8")
    assert "Łódź,2" in krho("paths", "found.csv", "--source", "Zürich")

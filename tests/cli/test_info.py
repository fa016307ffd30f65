import json
import subprocess
import sys

from krho.cli import main


def test_info_counts_and_reports_on_separate_streams(tmp_path, capsys):
    (tmp_path / "g.csv").write_text("9,1,2,0.5\n9,2,3,4\n9,5,6,1\n9,7,7,1\n")
    assert main(["info", str(tmp_path / "g.csv"), "--columns", "2,3", "--weighted", "--json"]) == 0
    out, err = capsys.readouterr()
    facts = json.loads(out)
    assert (facts["nodes"], facts["edges"], facts["components"]) == (6, 3, 3)
    assert (facts["largest_component_nodes"], facts["largest_component_edges"]) == (3, 2)
    assert (facts["min_weight"], facts["max_weight"]) == (0.5, 4)
    assert "dropped 1 self loop" in err


def test_a_missing_file_gets_one_message(tmp_path, capsys):
    assert main(["info", str(tmp_path / "absent.edges")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "absent.edges" in line


def test_reading_imports_no_heavy_library(tmp_path):
    (tmp_path / "g.edges").write_text("1 2\n")
    script = (
        "import sys, krho.cli, krho.problem.shortcut_file; krho.cli.main(['info', 'g.edges']); "
        "heavy = {'pandas', 'scipy.sparse', 'networkx', 'networkit'}; "
        "sys.exit(sorted(heavy & set(sys.modules)) or 0)"
    )
    result = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert result.returncode == 0, result.stderr

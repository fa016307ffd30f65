"""The examples of docs/extending.md, run as the page gives them."""

import re
import shlex
import subprocess
import sys

from krho.campaign.config.home import HOME
from krho.campaign.publish import FIGURE_FILES
from krho.results.tables.csv_tables import read_table

BLOCKS = re.findall(r"```\w+\n(.*?)```", (HOME / "docs" / "extending.md").read_text(), re.DOTALL)
COMMAND, ENTRY, RULE, HEURISTIC, REGISTRATION = BLOCKS


def test_the_geometric_model_runs_from_a_users_folder_and_is_published(lab):
    def krho(*arguments):
        done = subprocess.run(
            [sys.executable, "-m", "krho", *arguments],
            cwd=lab.directory,
            env=lab.environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    krho("campaign", "--init")
    example = lab.directory / "examples" / "geometric"
    assert (example / "config.yaml").read_text() == ENTRY
    assert (example / "geometric.smk").read_text() == RULE
    command = shlex.split(COMMAND)[1:]
    results = lab.directory / "results" / "geometric"
    assert f"The figures are in {results / 'figures'}" in krho(*command)
    for name in ("small", "large"):
        table = read_table(results / "tables" / f"{name}.csv")
        rows = table[table["algorithm"] == "cover"].groupby("model").size()
        assert rows["geometric"] == rows["gilbert"]
    for name in ("small_by_n", "large_pooled", "solved_fractions"):
        assert "geometric" in (results / "summaries" / f"{name}.csv").read_text().lower()

    krho(*command, "--publish")
    published = lab.directory / "results" / "published"
    for name in (*FIGURE_FILES, "config.yaml", "provenance.json", "tables/small.csv"):
        assert (published / name).read_bytes() == (results / name).read_bytes()
    assert not (published / "records").exists()

    krho(*command, "--", "--report", "report.html")
    report = (lab.directory / "report.html").read_text()
    assert 0 < report.index("Statistic and rule") < report.index("Figure 5b of the paper")
    assert not re.search(r'(src|href)="https?:', report)

    with (lab.code / "src" / "krho" / "results/figures/layout/style.py").open("a") as style:
        style.write("# Restyled.\n")
    jobs = re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):", krho(*command, "--", "-n"), re.M)
    assert jobs == ["draw_figures", "all"]


def test_a_changed_rule_reruns_the_graphs_that_changed(lab):
    lab.config["models"] = {"gilbert": None, "hyperbolic": None, "markov": None}
    lab.config["models"]["line"] = {"rule": "line.smk"}
    lab.config["small"] = {"sizes": [5, 6], "samples": 1}
    rule = (
        'rule line:\n    output: model_graph("line")\n'
        '    shell: "for v in $(seq LAST); do echo $((v - 1)) $v; done > {output}"\n'
    )
    (lab.directory / "line.smk").write_text(rule.replace("LAST", "5"))
    assert len(lab.new_runs()) == 2
    (lab.directory / "line.smk").write_text(rule.replace("LAST", "{wildcards.n}"))
    assert lab.new_runs() == [("line-6-0", "dp")]
    assert lab.rows()["n"].tolist() == [6, 7]


def test_a_heuristic_is_one_file_and_one_registration(lab):
    (lab.code / "src" / "krho" / "heuristics" / "best_of_two.py").write_text(HEURISTIC)
    lab.edit("algorithms.py", "ALGORITHMS = {", "ALGORITHMS = {" + REGISTRATION)
    del lab.config["heuristics"]
    lab.make_tables()
    sizes = lab.rows()["shortcuts"].unstack()
    assert sizes["best-of-two"].tolist() == sizes[["dp-pc", "dp-sa"]].min(axis=1).tolist()

import json
from itertools import chain
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx
from result_tables import bound, instance, proven, result_folder

from krho.cli import main
from krho.results.analysis.versions import read_together
from krho.results.figures.catalog import FIGURES
from krho.results.figures.layout.bare import ColumnSheet
from krho.results.figures.layout.sheet import fill

[SWEEP] = (figure for figure in FIGURES if figure.name == "sweep")


@pytest.fixture(autouse=True)
def without_figures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("krho.results.figures.catalog.STUDY_FIGURES", ())  # Drawing is slow.


def folder(name, mine, **facts):
    rows = [
        row
        for sample, size in enumerate(mine)
        for row in instance({"dp": 40, "mine": size, "bound": bound(2)}, sample=sample, **facts)
    ]
    return str(result_folder(Path(name), "baseline: dp", large=rows))


def ratios():
    table = pd.read_csv("comparison/summaries/summary.csv")
    return table.set_index(["algorithm", "baseline"])["size_ratio"].to_dict()


def test_each_version_is_set_against_the_baseline_and_against_its_first(capsys):
    assert main(["compare", folder("old/x", [20, 10, 7]), folder("new/x", [10, 5])]) == 0
    assert ratios() == approx(
        {
            **{("dp", "dp"): 1, ("mine@new", "mine@old"): 0.5},
            **{("mine@old", "dp"): 8**-0.5, ("mine@new", "dp"): 32**-0.5},
        }
    )
    out, err = capsys.readouterr()
    assert "mine@new" in out
    assert "not every folder has them: 1" in err and "machines" not in err


def test_only_the_same_runs_make_one_version():
    folders = folder("b", [20]), folder("a", [20]), folder("c", [10]), folder("d", [20], host="x")
    assert main(["compare", *folders, "--baseline", "dp@c", "--algorithms", "mine", "dp@d"]) == 0
    assert ratios() == {
        **{("dp@b", "dp@b"): 1, ("dp@d", "dp@b"): 1},
        **{("mine@b", "dp@b"): 0.5, ("mine@c", "dp@b"): 0.25, ("mine@d", "dp@b"): 0.5},
        **{("mine@c", "mine@b"): 0.5, ("mine@d", "mine@b"): 1},
    }


def test_more_repetitions_make_no_new_version(capsys):
    rows = [instance({"dp": 40, "mine": size}, repetition=at) for at, size in enumerate([20, 10])]
    old, new = (result_folder(Path(str(n)), large=[*chain(*rows[:n])]) for n in (1, 2))
    assert main(["compare", str(old), str(new)]) == 0
    assert ratios() == approx({("dp", "dp"): 1, ("mine", "dp"): 0.5})
    assert "Repetitions left out, as another folder has fewer: 2" in capsys.readouterr().err


@pytest.mark.parametrize("where", [[], ["--where", "rho=n-1"], ["--where", "rho=100"]])
def test_rules_that_give_the_same_rho_are_one_instance(where):
    runs = {"dp": 40, "mine": 20}
    rows = [*instance(runs, rho_rule="100"), *instance(runs | {"exact": proven(10)})]
    assert main(["compare", str(result_folder(Path("a"), large=rows)), *where]) == 0
    assert set(pd.read_csv("comparison/summaries/summary.csv")["instances"]) == {1}
    assert len(pd.read_csv("comparison/summaries/by_instance.csv")) == 1


def swept_folder(name, values):
    runs = {
        f"hub(a={a})": {"entry": "hub", "algorithm_parameters": f'{{"a": {a}}}', "shortcuts": a}
        for a in values
    }
    return result_folder(Path(name), "baseline: dp", large=instance(runs | {"dp": 4, "other": 1}))


def test_an_entry_stands_for_its_combinations_in_all_folders():
    folders = swept_folder("old", [1, 2]), swept_folder("new", [1, 2, 8])
    assert main(["compare", *map(str, folders), "--algorithms", "hub"]) == 0
    sizes = {"dp": 1, "hub(a=1)": 0.25, "hub(a=2)": 0.5, "hub(a=8)@new": 2}
    assert ratios() == approx({(name, "dp"): ratio for name, ratio in sizes.items()})
    fill(sheet := ColumnSheet(), SWEEP, read_together(folders, "", [], {}))
    lines = [list(line.get_xdata()) for line in sheet.panels[0].lines]
    assert [1, 2] in lines and [1, 2, 8] in lines


def test_a_folder_without_runs_is_no_error():
    assert main(["compare", str(result_folder(Path("a")))]) == 0


def test_a_name_that_no_font_can_draw_gets_a_notice(capsys):
    result_folder(Path("a"), large=instance({"dp": 2, "x\U0010fffd": 1}))
    assert main(["compare", "a"]) == 0
    assert "as x[U+10FFFD]: install a font" in capsys.readouterr().err
    assert "install a font" in Path("comparison/study.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("one_way", "kind"), [(True, "one-way"), (False, "two-way")])
def test_the_tables_of_sizes_say_what_they_count(one_way, kind):
    assert main(["compare", folder("a", [9], one_way=one_way)]) == 0
    for name in ("summary.md", "summary.tex", "by_instance.md", "by_instance.tex"):
        text = Path("comparison/summaries", name).read_text(encoding="utf-8")
        assert f"Sizes count {kind} shortcuts" in text


def test_algorithms_instances_and_the_baseline_can_be_chosen():
    words = ["--baseline", "mine@b", "--algorithms", "mine", "--where", "sample=1"]
    assert main(["compare", folder("a", [20, 15]), folder("b", [10, 5]), *words]) == 0
    assert ratios() == {("mine@b", "mine@b"): 1, ("mine@a", "mine@b"): 3}


def test_times_from_other_machines_get_a_warning(capsys):
    assert main(["compare", folder("a", [9], host="ada"), folder("b", [9], host="bob")]) == 0
    assert "different machines (ada, bob)" in capsys.readouterr().err
    assert "different machines" in Path("comparison/study.html").read_text()
    for name in "cd":
        provenance = {"gathering_host": {"processor": name.upper()}}
        Path(folder(name, [9], host="vm"), "provenance.json").write_text(json.dumps(provenance))
    assert main(["compare", "c", "d"]) == 0
    assert "different machines (C; D)" in capsys.readouterr().err


@pytest.mark.parametrize("other", [{"seed": 5}, {"ties": "all"}, {"one_way": False}, {"m": 31}])
def test_another_instance_of_the_same_name_is_not_compared(other, capsys):
    assert main(["compare", folder("a", [9]), folder("b", [9], **other)]) == 2
    assert "share no instance" in capsys.readouterr().err


def test_folders_that_contradict_each_other_fail(capsys):
    result_folder(Path("b"), large=instance({"exact": proven(10)}))
    assert main(["compare", folder("a", [9]), "b"]) == 1
    assert "optimum of 10, but mine" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--baseline", "min"], "unknown baseline 'min'"),
        (["--algorithms", "min"], "unknown algorithm 'min'"),
        (["--where", "k"], "KEY=VALUE"),
        (["--where", "k=9"], "no instance is left with k = 9"),
        (["--where", "kk=9"], "did you mean 'k'"),
        (["-o", "a"], "is a result folder"),
        (["./a"], "named twice"),
        (["nowhere"], "no result table"),
    ],
)
def test_a_bad_request_gets_one_message_and_writes_nothing(words, message, capsys):
    assert main(["compare", folder("a", [9]), *words]) == 2
    assert message in capsys.readouterr().err
    assert not Path("comparison").exists()

import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx
from result_tables import bound, instance, proven, result_folder

from krho.cli import main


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
            **{("dp@old", "dp@old"): 1, ("dp@new", "dp@old"): 1, ("mine@new", "mine@old"): 0.5},
            **{("mine@old", "dp@old"): 8**-0.5, ("mine@new", "dp@old"): 32**-0.5},
        }
    )
    out, err = capsys.readouterr()
    assert "mine@new" in out
    assert "not every folder has them: 1" in err and "machines" not in err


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

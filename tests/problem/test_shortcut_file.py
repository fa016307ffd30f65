import csv
import io

import numpy as np
import pytest

from krho.errors import InputError
from krho.graph.graph import build_graph
from krho.graph.labels import label_array
from krho.problem import shortcut_file
from krho.problem.shortcut_file import read_shortcuts, shortcuts_from_rows, write_shortcuts
from krho.problem.shortcuts import Shortcuts, no_shortcuts

LABELS = ["=1+1", "'=1+1", "@a", "-5", "+x", "a,b", 'q"', "é\nx", "#c", " p", "", "source", 7, "NA"]
NUMBERED = build_graph(3, [], [], [], decimals=1)


def listed(shortcuts):
    return [column.tolist() for column in shortcuts]


@pytest.mark.parametrize("decimals", [0, 2, 30, -3])
def test_labels_and_weights_survive(tmp_path, monkeypatch, decimals):
    monkeypatch.setattr(shortcut_file, "_BLOCK_ROWS", 4)
    graph = build_graph(14, [], [], [], decimals=decimals, labels=label_array(LABELS))
    nodes = np.arange(14, dtype=np.int32)
    for shortcuts in no_shortcuts(), Shortcuts(nodes, nodes[::-1], np.r_[0, 100, 2**60, 95:106]):
        write_shortcuts(graph, shortcuts, tmp_path / "s.csv")
        assert listed(read_shortcuts(graph, tmp_path / "s.csv")) == listed(shortcuts)


def test_formulas_stay_text():
    graph, stream = build_graph(14, [], [], labels=label_array(LABELS)), io.StringIO()
    write_shortcuts(graph, shortcuts_from_rows(graph, [(x, "NA", 2) for x in LABELS]), stream)
    header, *rows = csv.reader(io.StringIO(stream.getvalue()))
    assert header == ["source", "target", "weight"]
    assert [row[0] for row in rows] == [
        "'=1+1",
        "''=1+1",
        "'@a",
        "-5",
        "'+x",
        *map(str, LABELS[5:]),
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Source;Target;Weight\r\n0;2;1,5\r\n;;\r\n".encode("utf-16"),
        b",source,target,weight\n0,0.0,2.0,1.50\n",
        b'Shortcuts\n"weight","source","target"\n"1,5","0","2"',
    ],
)
def test_files_that_other_programs_saved(tmp_path, content):
    (tmp_path / "s.csv").write_bytes(content)
    assert listed(read_shortcuts(NUMBERED, tmp_path / "s.csv")) == [[0], [2], [15]]


@pytest.mark.parametrize(
    ("row", "message"),
    [("0,9,1", "no node '9'"), ("0,2,x", "not a number"), ("0,2,1,5", "more fields")],
)
def test_bad_rows_are_refused_with_their_line(tmp_path, row, message):
    (tmp_path / "s.csv").write_text(f"source,target,weight\n0,1,1\n{row}\n")
    with pytest.raises(InputError, match=f"line 3: .*{message}"):
        read_shortcuts(NUMBERED, tmp_path / "s.csv")


def test_a_weight_off_the_grid_is_marked_wrong():
    rows = [(0, 2, weight) for weight in (0.3, 0.35, -2, 1e30, 4)]
    assert shortcuts_from_rows(NUMBERED, rows).weights.tolist() == [3, -1, -1, -1, 40]

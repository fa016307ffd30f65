import logging

import pytest

from krho.errors import InputError
from krho.graph.text.distinct import distinct_fields
from krho.graph.text.fields import Dialect, split_rows
from krho.graph.text.source import TextFile

CLEAN = "1 2 0.5\n2 3 1.25\n1 7 3\n"
NAMED = "Zürich,Ba,0.5\nBa,São Paulo,1.25\nZürich,Nil,3\n"


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32")
        ),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", " \n", "\r\r\n")),
        *(CLEAN.replace(" ", gap) for gap in (",", ";", "\t", "   ", ", ", " ; ", "|", "\t\t")),
        *(CLEAN.replace(" ", gap).replace(".", ",") for gap in " ;\t"),
        "1 2\t0.5\n2,3 1.25\n1\t7,3",
        '"1","2","0,5"\n"2","3","1,25"\n,,\n"1","7","3"\n',
        "SOURCE TARGET WEIGHT\n" + CLEAN,
        "Roads from Bonn to Ulm\n\n" + CLEAN,
        "Roads of 2024, by length\n\nvon nach km\n" + CLEAN,
        "Roads;;\n;;\nFrom;To;Length\n1;2;0,5\n2;3;1,25\n1;7;3\n",
        "sep=;\n1;2;0,5\n2;3;1,25\n1;7;3\n",
        ",source,target,weight\n0,1,2,0.5\n1,2,3,1.25\n2,1,7,3\n",
        ",0,1,2\n0,1,2,0.5\n1,2,3,1.25\n2,1,7,3\n",
        " a b c\n0 1 2 0.5\n1 2 3 1.25\n2 1 7 3\n",
        "weight,time,target,source\n0.5,9,2,1\n1.25,9,3,2\n3,9,7,1\n",
        "1 2 {'weight': 0.5}\n2 3 {'a': {'b': 1}, 'weight': np.float64(1.25)}\n1 7 {'weight': 3}\n",
        "1,2,{'weight': 0.5, 'a': 1}\n2,3,{'weight': 1.25}\n1,7,{'weight': 3}\n",
        "".join(
            f"{u:.18e} {v:.18e} {w:.18e}\n" for u, v, w in [(1, 2, 0.5), (2, 3, 1.25), (1, 7, 3)]
        ),
        "% sym posweighted\n% 3 4 4\n1 2 .5 99\n2 3 125E-2\n# note\n1 7 +3. # last\n\x1a",
    ],
)
def test_a_file_as_people_save_it_gives_the_clean_graph(read, edges_of, content):
    graph = read(content, weighted=True)
    assert graph.labels.tolist() == [1, 2, 3, 7]
    assert edges_of(graph) == {"1 2 0.5", "2 3 1.25", "1 7 3"}


@pytest.mark.parametrize(
    "content",
    [
        *(NAMED.encode(name) for name in ("utf-8", "cp1252", "utf-16")),
        NAMED.replace(",", ";").replace(".", ","),
        NAMED.replace(",", "\t"),
        NAMED.replace(",", " ").replace("São Paulo", '"São Paulo"').replace(".", ","),
        "'Zürich' 'Ba' 0.5\n'Ba' 'São Paulo' 1.25\n'Zürich' 'Nil' 3\n",
        "My flights\nStadt,Ziel,km\n" + NAMED,
        "Flights, all of them\nSource,Target,Weight\n" + NAMED,
    ],
)
def test_text_labels_keep_their_spelling_and_order(read, content):
    graph = read(content, weighted=True)
    assert graph.labels.tolist() == ["Zürich", "Ba", "São Paulo", "Nil"]
    assert graph.weights.tolist() == [50, 300, 50, 125, 125, 300]


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (f"{10**18} 5\n5 -3\n", [-3, 5, 10**18]),
        (f"{2**70 + 1} {2**70}\n1 {2**63}\n", [1, 2**63, 2**70, 2**70 + 1]),
        ("010 009\n009 7\n", ["7", "009", "010"]),
        ("v1.10 v1.1\nv1.1 2\n", ["v1.10", "v1.1", "2"]),
        ("a b\nb 1\n1 2\n", ["a", "b", "1", "2"]),
        ("node1 node2\nnode3 node4\n", ["node1", "node2", "node3", "node4"]),
        ("node1,node2\nann,bob\n", ["ann", "bob"]),
        ("u v\nv w\n", ["u", "v", "w"]),
        ("4\n0 1\n1 2\n", [0, 1, 2, 3]),
        ("4\n1 2\n2 4\n", [1, 2, 3, 4]),
        ("% bip unweighted\n1 1\n2 1\n", [1, 2, 3]),
        ("1,2\n" * 1500 + "2 3\n", [1, 2, 3]),
    ],
)
def test_labels_and_node_order(read, content, labels):
    assert read(content).labels.tolist() == labels


@pytest.mark.parametrize(
    ("content", "flag", "options", "expected"),
    [
        (
            "source target\na source\n",
            "--no-header",
            {"header": False},
            {"source target", "source a"},
        ),
        ("Roads 2024\n1 2\n", "--skip-rows", {"skip_rows": 1}, {"1 2"}),
        ("a b\n#x b\nb c\n", "--comments", {"comments": "none"}, {"a b", "b #x", "b c"}),
        ("a,b;c\nd,e;f\n", "--delimiter", {"delimiter": "semicolon"}, {"a,b c", "d,e f"}),
        ("year,a,b\n9,1,2\n", "--columns", {"columns": "a,B"}, {"1 2"}),
        ("New York Boston\nBoston Ulm\n", "--skip-rows", {"skip_rows": 1}, {"Boston Ulm"}),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(
    read, edges_of, content, flag, options, expected
):
    with pytest.raises(InputError, match=flag):
        read(content)
    assert edges_of(read(content, **options)) == expected


def test_equal_fields_get_one_number():
    text = "".join(f"n{row % 3000} n{row * 7 % 3000}\n" for row in range(9000))
    table = split_rows(TextFile("", "", text.encode()), Dialect(), [0, 1])
    spans, codes = distinct_fields(table)
    labels = table.texts(spans)
    assert labels == list(dict.fromkeys(text.split()))
    assert [labels[code] for code in codes.ravel()] == text.split()


def test_a_comma_before_three_digits_is_not_guessed(read, edges_of):
    with pytest.raises(InputError, match=r"line 2: .*--decimal"):
        read("1 2 5\n2 3 1,250\n", weighted=True)
    for mark, weight in (("comma", "1.25"), ("point", "1250")):
        assert edges_of(read("2 3 1,250\n", weighted=True, decimal=mark)) == {f"2 3 {weight}"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (b"a b 1\n\x81 b 1\n", "line 2: .*--encoding"),
        ("# nothing\n", "no edges"),
        ("1 2 1\r\n2 3 1\r\n4\r\n", "line 3: expected an edge"),
        ("1,2,1\n2,,1\n", "line 2: a node is missing"),
        ('a,b,1\n"c,d,1\n', "line 2: a quote"),
        ("1 2 1\n2\0 3 1\n", "line 2: a zero byte"),
        ("1 2 1\n2 3 -1\n", "line 2: .*negative"),
        ("1 2 1\n2 3 nan\n", "line 2: .*not a finite number"),
        ("1 2 1\n2 3 1e999\n", "line 2: .*not within"),
        ("1 2 1\n2 3\n", "line 2: the edge has no weight"),
        ("1,2,1\n2,3,0,5\n", "line 2: .*decimal comma"),
        ("1.23457E+17,2,1\n", "spreadsheet"),
        ("5000000000\n0 1 1\n", "line 1: 5,000,000,000 nodes"),
        ("3\n0 1 1\n1 7 1\n", "line 1: .*declares 3 nodes"),
        ("0 1 1\n1 0 1\n0 1 0\n", "adjacency matrix"),
        ("<!DOCTYPE html>\n<p>Not found</p>\n", "HTML"),
        ("DL n=2\nformat=edgelist1\ndata:\n1 2\n", "UCINET"),
        ("# krho 2 directed\n1 2 1\n", "later krho"),
    ],
)
def test_damage_is_refused_with_the_file_and_line(read, content, message):
    with pytest.raises(InputError, match=rf"graph\.txt.*{message}"):
        read(content, weighted=True)


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("1 2\n3 3\n", "dropped 1 self loop"),
        ("1 2\n2 1\n1 2\n", "merged 2 repeated edges"),
    ],
)
def test_choices_are_reported(read, caplog, content, notice):
    with caplog.at_level(logging.INFO, "krho"):
        read(content)
    assert notice in caplog.text


@pytest.mark.parametrize(
    "options",
    [
        {"columns": "0,1"},
        {"columns": "2,2"},
        {"columns": 2},
        {"format": "dot"},
        {"weight": True},
        {"skip_rows": -1},
        {"encoding": "hex"},
        {"delimiter": "ab"},
        {"member": "x"},
    ],
)
def test_bad_options_are_refused(read, options):
    with pytest.raises(InputError):
        read(CLEAN, **options)


@pytest.mark.parametrize(
    ("listed", "rows", "edges"),
    [
        ([3, 1, 2], "3 1\n1 2\n", {"3 4", "1 5"}),
        ([1, 2], "1 2\n2 x\n", {"1 2 (target)", "2 x (target)"}),
    ],
)
def test_sides_stay_apart_whatever_nodes_the_comments_list(read, edges_of, listed, rows, edges):
    notes = "# krho 1 directed\n" + "".join(f"# node {node}\n" for node in listed)
    assert edges_of(read(notes + rows, two_sided=True)) == edges


def test_an_edge_index_is_refused_if_all_its_rows_are_skipped(read):
    with pytest.raises(InputError, match="--skip-rows"):
        read("0 1 2\n1 2 3\n", format="edgeindex", skip_rows=2)

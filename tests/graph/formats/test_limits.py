"""Damage, and files past a limit, get one clear message in every format."""

import gzip
import io
import random
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from krho.errors import InputError

EDGES = pd.DataFrame({"source": [1, 2], "target": [2, 3], "weight": [5, 0.5]})


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def workbook(**sheets):
    def write(buffer):
        with pd.ExcelWriter(buffer, engine="openpyxl") as writer:
            for name, frame in sheets.items():
                frame.to_excel(writer, sheet_name=name, index=False)

    return saved(write)


def with_sheet(change):
    def write(buffer):
        with (
            zipfile.ZipFile(io.BytesIO(workbook(a=EDGES))) as old,
            zipfile.ZipFile(buffer, "w") as new,
        ):
            for name in old.namelist():
                new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))

    return saved(write)


def npz(**changes):
    parts = {"format": "csr", "shape": [2, 2], "data": [1], "indices": [1], "indptr": [0, 1, 1]}
    return saved(lambda buffer: np.savez_compressed(buffer, **parts | changes))


class Trap:
    def __reduce__(self):
        return pytest.fail, ("the file was unpickled",)


ENTITY = b'<!DOCTYPE gexf [<!ENTITY a "1">]>'
BAD = {
    "entities": [ENTITY + b"<gexf/>", with_sheet(lambda xml: ENTITY + xml[xml.index(b"<work") :])],
    "nested more than": [
        "<gexf>" + "<a>" * 999,
        "<graphml>" + "<a>" * 999,
        "graph [" + " a [" * 9999,
        with_sheet(lambda xml: xml.replace(b"<sheetData>", b"<a>" * 999)),
    ],
    "nodes are declared": [
        "*Vertices 9000000000\n",
        "SECTION Graph\nNodes 9000000000\nEdges 0\nEND\n",
        "<NUMBER OF NODES> 9000000000\n<NUMBER OF LINKS> 0\n",
        "900000000 900000000 1\n1 2\n",
        npz(shape=[10**9, 10**9]),
    ],
    "limit of 100,000 bytes": [
        npz(data=np.zeros(10**5)),
        saved(pd.DataFrame(np.zeros((10**5, 2), int), columns=["u", "v"]).to_parquet),
        with_sheet(lambda xml: xml + b" " * 10**5),
    ],
    "damaged": [
        npz(indices=[7]),
        npz(data=np.array([Trap()])),
        saved(EDGES.to_parquet)[:-9],
        "AdjacencyGraph\n9000000000\n1\n0\n",
        "graph [ edge [ source 1 target 2 ] ]",
    ],
    "cut off": [
        "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n1 2 ;\n",
        "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 1\n",
        "#x.py\n# GMT Tue Dec 22\n0 1 2\n1 2\n",
    ],
    "--member": [workbook(a=EDGES, b=EDGES)],
    "several networks": ["*Vertices 2\n*Edges\n1 2\n*Vertices 2\n"],
}


@pytest.mark.parametrize(
    ("message", "at"), [(message, at) for message in BAD for at in range(len(BAD[message]))]
)
def test_a_bad_file_is_refused(read, message, at):
    with pytest.raises(InputError, match=message):
        read(BAD[message][at], max_bytes=10**5)


def test_a_compressed_matrix_may_hold_many_zero_bytes(read):
    matrix = scipy.sparse.eye_array(20000, k=-19999, format="csr")
    assert read(gzip.compress(saved(lambda x: scipy.sparse.save_npz(x, matrix, False)))).edges == 1


def test_an_archive_of_pytorch_is_named(read):
    def write(buffer):
        with zipfile.ZipFile(buffer, "w") as archive:
            archive.writestr("graph/data.pkl", b"\x80\x02.")

    with pytest.raises(InputError, match=r"torch\.save"):
        read(saved(write))


def test_a_sheet_is_chosen(read):
    book = workbook(nodes=EDGES[:1], Edges=EDGES)
    assert (read(book).edges, read(book, member="nodes").edges) == (2, 1)


@pytest.mark.parametrize(
    ("module", "content"),
    [
        ("openpyxl", workbook(a=EDGES)),
        ("pyarrow.parquet", saved(EDGES.to_parquet)),
    ],
    ids=["excel", "parquet"],
)
def test_a_missing_library_is_named(read, monkeypatch, module, content):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"pip install {module.partition('.')[0]}$"):
        read(content)


SOUND = {
    "a.gml": 'graph [ node [ id 1 label "a" ] node [ id 2 ] edge [ source 1 target 2 weight 1 ] ]',
    "a.gexf": '<gexf><graph><edges><edge source="1" target="2" weight="3"/></edges></graph></gexf>',
    "a.net": '*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n1 2 5\n*Edgeslist\n1 2\n*Matrix\n0 1\n1 0\n',
    "a.tntp": "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n~ init term weight ;\n1 2 5 ;\n",
    "a.stp": "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\nA 2 3 1\nEND\n",
    "a.min": "p min 3 2\na 1 2 0 9 5\na 2 3 0 9 1\n",
    "a.adj": "WeightedAdjacencyGraph\n2\n1\n0\n1\n1\n5\n",
    "a.lgl": "# a\nb 5\nc 1\n# b\nc 2\n",
    "a.adjlist": "0 1 2\n1 2\n2\n",
    "b.adjlist": "0 2\n1 {'weight': 1}\n2 {'weight': 2}\n1 0\n2 0\n",
    "matrix.csv": ",a,b,c\na,0,1,0\nb,1,0,2\nc,0,2,0\n",
    "matrix.txt": "0 1 0 3\n1 0 2 0\n0 2 0 0\n3 0 0 0\n",
    "size.txt": "# from to w\n3 3 2\n1 2 5\n2 3 1\n",
    "both.csv": "source,target,type,cost,reverse_cost\n1,2,Directed,5,-1\n2,3,Undirected,1,2\n",
    "a.npz": saved(lambda buffer: scipy.sparse.save_npz(buffer, scipy.sparse.eye_array(3, k=1))),
}


@pytest.mark.parametrize("name", SOUND)
def test_mangled_bytes_give_a_graph_or_a_clear_error(read, name, trials=60):
    rng, sound = random.Random(name), SOUND[name]
    pieces = [b"", b"\n", b" ", b",", b'"', b"-", b"0", b"9" * 20, b"e99", b"#", b"{", b"[", b"x"]
    assert read(sound, name).edges
    for _ in range(trials):
        data = sound if isinstance(sound, bytes) else sound.encode()
        for _ in range(rng.randint(1, 3)):
            at, piece = rng.randrange(len(data) + 1), rng.choice([*pieces, rng.randbytes(1)])
            data = data[:at] + piece + data[at + rng.choice([0, 0, 1, 1, 5, 999]) :]
        try:
            graph = read(data, name, weighted=rng.random() < 0.5, directed=rng.random() < 0.5)
        except InputError as error:
            assert name in str(error) and "\n" not in str(error)
        else:
            assert len(set(graph.labels.tolist())) == graph.nodes > graph.heads.max(initial=-1)

"""Telling the formats of text files apart: by content where it is marked, else by the ending."""

import re

from krho.graph.formats.adjlist import is_adjlist
from krho.graph.formats.dimacs import find_problem_line
from krho.graph.formats.lgl import is_lgl
from krho.graph.formats.matrix_market import BANNER
from krho.graph.formats.table import format_of_ending
from krho.graph.options import ReadOptions
from krho.graph.text.source import InputFile, TextFile

_HEAD_BYTES = 4096
_OURS = re.compile(rb"# krho \d|source[,\t]target([,\t]weight)?\n")
_XML = re.compile(rb"\s*<(\?xml|graphml|gexf|!--|!DOCTYPE (graphml|gexf))")
_XML_ROOT = re.compile(rb"<(?:\w+:)?(graphml|gexf)[\s>]")
_MARKS = {
    "pajek": rb"(?i)^\s*\*(vertices\s+\d|network\s)",
    "gml": rb'^\s*(Creator\s+"[^"]*"\s+)?(Version\s+\S+\s+)?graph\s*\[',
    "ligra": rb"\A(Weighted)?AdjacencyGraph\s",
    "steinlib": rb"(?i)\A33D32945\s|^\s*SECTION\s+(Graph|Comments?)\s*$",
    "tntp": rb"(?i)^\s*<(NUMBER OF (ZONES|NODES|LINKS)|END OF METADATA)>",
}
_FOREIGN = {
    "an HTML page": rb"(?i)\A<(!doctype html|html|head|body)\b",
    "DOT": rb"^(strict\s+)?(di)?graph\b[^\n{]*\{(\s*$|[^}]*-[->])|^digraph\b.*\s*\{",
    "JSON or a printed array": rb'\A((tensor|array)\(\[|\{\s*"[^"\n]+"\s*:|\[\s*[\[{])',
    "a Python dictionary or list": rb"\A(\{\s*('[^'\n]+'|\d+)\s*:|\[\s*\(.*\]\s*\Z)",
    "MATLAB or R code": rb"\A[A-Za-z][\w.]* *(=|<-) *(\[|[\w.]+\()",
    "a printed sparse matrix": rb"\A(<.*\n)?(\s*Coords\s+Values\n)?(\s*\(\d+, ?\d+\)\s+[\d.]+$){2}",
    "UCINET's DL": rb"(?i)\Adl[\s,]+((n|nr|nc|nm)\s*=|[\s\S]*\bdata\s*:|format\s*=)",
    "UCINET's VNA": rb"(?i)^\*(node|tie) data",
    "LEDA": rb"\ALEDA\.GRAPH",
    "GDF": rb"(?i)^(node|edge)def>",
    "Tulip's TLP": rb'\A\(tlp\s+"',
    "TGF": rb"\A(\d+([ \t]+[^\d\s].*)?\n)+#\n\d+[ \t]+\d",
    "graph6 or sparse6": rb"\A>>(di)?(graph|sparse)6<<",
    "TSPLIB": rb"^\s*(NODE_COORD_SECTION|EDGE_(WEIGHT|DATA)_(SECTION|TYPE|FORMAT))",
    "Harwell-Boeing": rb"(?i)\A.*\n[\d \t]+\n[rpci][suhzr][ae][ \t]+\d+[ \t]+\d+",
    "a mesh": rb"\A(C?N?OFF\s+\d+\s+\d+\s+\d|ply\nformat )",
    "DIMACS coordinates or queries": rb"^p aux sp ",
    "a list of graphs for gSpan": rb"\At[ \t]+(#[ \t]+)?\d.*\nv[ \t]+\d",
    "NetworKit's SNAP": rb"\Ap \d+ \d+ [ud] ",
}
_FOREIGN_BINARY = {
    "a pickle": rb"\x80[\x02-\x05]",
    "a NumPy array": rb"\x93NUMPY",
    "an old Excel workbook": rb"\xd0\xcf\x11\xe0",
    "Arrow or Feather": rb"ARROW1\0",
    "R's own format": rb"(RD[AX][23]\n)?X\n\0\0\0[\x02\x03]",
    "HDF5": rb"\x89HDF",
    "MATLAB": rb"MATLAB \d\.\d MAT",
    "graph-tool's own format": "⛾ gt".encode(),
}
_WAY_OUT = "which krho does not read: save it as GraphML or as an edge list in CSV"


def refuse_foreign_binary(file: InputFile) -> None:
    """Name a format that is neither text nor ours to read."""
    for name, start in _FOREIGN_BINARY.items():
        if re.match(start, file.data):
            raise file.error(f"this looks like {name}, {_WAY_OUT}")


def detect_format(source: TextFile, options: ReadOptions) -> str:
    """The format's name. `edgelist` stands for any rows of fields, which may yet be a matrix."""
    if BANNER.match(source.data):
        return "mtx"
    if find_problem_line(source)[1]:
        return "dimacs"
    if _XML.match(source.data):
        return root[1].decode() if (root := _XML_ROOT.search(source.data)) else "graphml"
    if _OURS.match(source.data):
        return "edgelist"
    start = next(source.rows(), (0,))[0]
    head = re.sub(rb"\r\n?", b"\n", source.data[start : start + _HEAD_BYTES]).lstrip()
    head = re.sub(rb"[ \t]+\n", b"\n", head)
    for name, pattern in _FOREIGN.items():
        if re.search(pattern, head, re.MULTILINE) and not options.is_edge_list:
            message = f"this looks like {name}, {_WAY_OUT}; or insist with --format edgelist"
            raise source.error(message, start)
    for name, pattern in _MARKS.items():
        if re.search(pattern, head, re.MULTILINE):
            return name
    promised = format_of_ending(source.file_name)
    if not options.is_edge_list and is_adjlist(source, promised.name == "adjlist", options):
        return "adjlist"
    if not options.is_edge_list and is_lgl(source, promised.name == "lgl"):
        return "lgl"
    return promised.name if promised.known_by == "ending" else "edgelist"

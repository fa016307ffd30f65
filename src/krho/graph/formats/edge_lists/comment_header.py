"""A header behind a comment mark, as `numpy.savetxt`, SNAP and graph-tool write it."""

import itertools
import re

from krho.graph.attributes.columns import (
    NOT_A_NODE,
    WEIGHT,
    Header,
    find_ends,
    plain_name,
    weight_candidates,
)
from krho.graph.formats.edge_lists.header import is_number, wanted_names
from krho.graph.options import ReadOptions
from krho.graph.origin import excerpt
from krho.graph.text.fields import FieldTable

_NO_END = re.compile(r"|(edge)?id|index|t|time(stamp)?|date|year|w|weight|cost|length")
_PREFIX = re.compile(r"^[#%/!~\s]+(?:\w+:\s+)?")


def comment_header(
    sample: FieldTable, first: int, examples: list[str], options: ReadOptions
) -> Header | None:
    """The last comment above row `first` that has a name for each column, and names the ends."""
    source, end, marks = sample.source, sample.line_start(first), sample.dialect.comments.encode()
    wanted, above = wanted_names(options), itertools.takewhile(lambda x: x[0] < end, source.lines())
    for position, line in [found for found in above if found[1][:1] in marks][:-21:-1]:
        text = _PREFIX.sub("", line[:9999].decode(errors="ignore"))
        gap = next((mark for mark in "\t;,|" if mark in text), None)
        names = [name.strip(" \t\"'<>") for name in text.rstrip(",;").split(gap)]
        if any(map(is_number, names)) or len(names) < 2:
            continue
        # The last columns of a delimited file may be empty.
        ends, spare = find_ends(names), len(names) - len(examples)
        fits = spare == 0 or bool(gap and ends and spare > 0 and max(ends) < len(examples))
        fits = fits and (spare == 0 or not any(" " in name for name in names))
        if fits and wanted and wanted <= set(map(str.lower, names)):
            return Header(names, examples, position)
        # Prose has such words too, so columns other than the usual ones need clear names.
        before = [plain_name(name) for name in names[: min(ends or [0])]]
        is_clear = all(NOT_A_NODE.fullmatch(name) or WEIGHT.fullmatch(name) for name in before)
        if fits and ends and (is_clear or gap or options.columns):
            return Header(names, examples, position)
        if (fits and ends) or ((fits or ends) and _moves_weight(names, len(examples), options)):
            raise source.error(
                f"the comment {excerpt(line)} may name the columns: "
                "choose them with --columns or --weight, or pass --no-header",
                position,
            )
        if fits and not options.columns and (doubt := _doubt(names, bool(gap), options)):
            source.warn(f"the comment {excerpt(line)} may name the columns, but {doubt}", position)
    return None


def _doubt(names: list[str], is_delimited: bool, options: ReadOptions) -> str | None:
    """What speaks against the usual columns, if `names` that give no ends are a header."""
    if len(names) > 2 and _NO_END.fullmatch(plain_name(names[0])):
        return "columns 1 and 2 are read as the ends (see --columns)"
    is_open = options.weighted and not options.weight and is_delimited and len(names) > 3
    if is_open and not WEIGHT.fullmatch(plain_name(names[2])):
        return "column 3 is read as the weights (see --weight)"
    return None


def _moves_weight(names: list[str], width: int, options: ReadOptions) -> bool:
    """Whether the comment has the weights in a later column than the third."""
    if not options.weighted or options.weight or options.columns or width < 4:
        return False
    fitting = weight_candidates(names, [0, 1])
    return any(WEIGHT.fullmatch(plain_name(names[at])) for at in fitting) and 2 not in fitting

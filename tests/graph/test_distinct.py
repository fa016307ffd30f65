import random

from krho.graph.text.distinct import distinct_fields
from krho.graph.text.fields import Dialect, split_rows
from krho.graph.text.source import TextFile


def test_fields_are_numbered_by_first_appearance():
    rng = random.Random(0)
    words = ["".join(rng.choices("abé", k=rng.randint(0, 10))) for _ in range(8000)]
    # Thue-Morse words have the same value under every polynomial hash modulo 2^64.
    twins = ["".join(pair[at.bit_count() % 2] for at in range(2048)) for pair in ("ab", "ba")]
    words += twins * 2
    text = "".join(f"{u},{v},x\n" for u, v in zip(words[::2], words[1::2], strict=True))
    table = split_rows(TextFile("", "", text.encode()), Dialect(",", False), [0, 1])
    spans, codes = distinct_fields(table)
    code_of = {word: code for code, word in enumerate(dict.fromkeys(words))}
    assert table.texts(spans) == list(code_of)
    assert codes.ravel().tolist() == [code_of[word] for word in words]

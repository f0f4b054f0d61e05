from random import Random

import pytest

from smtlib_frontend.decoding import Decoder

TEXT = '(echo "é€\n")\n; ß\n'


def decoded(data, size):
    decoder = Decoder()
    pieces = [decoder.decode(data[at : at + size]) for at in range(0, len(data), size)]
    return "".join(pieces) + decoder.decode(b"")


@pytest.mark.parametrize("size", [1, 3, 1000])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_every_way_of_saving_gives_the_same_text(size, newline):
    text = TEXT.replace("\n", newline)
    assert decoded(text.encode("cp1252"), size) == TEXT
    for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        for mark in ("", "\ufeff"):
            assert decoded((mark + text + "😀").encode(encoding), size) == TEXT + "😀"


def test_a_raw_crlf_stays_in_a_file_of_plain_newlines():
    assert decoded(b'\n"\r\n"', 2) == '\n"\r\n"'


def test_damaged_input_still_decodes():
    assert decoded(b"(a\x81)", 9) == "(a\x81)"
    assert decoded("(a)".encode("utf-16") + b"x", 99) == "(a)\ufffd"
    assert decoded(b"a", 1) == "a"


def test_the_text_does_not_depend_on_where_the_pieces_end():
    rng = Random(1)
    pieces = [b"a", b"\r", b"\n", b"\xe9", b"\xc3", b"\xed\xa0\x80", b"\0", b"\xd8", "é€".encode()]
    for _ in range(200):
        start = "(a".encode(rng.choice(["utf-8", "utf-8", "utf-16", "utf-32"]))
        data = start + b"".join(rng.choices(pieces, k=8))
        assert len({decoded(data, size) for size in (1, 2, 5, 99)}) == 1, data
    assert decoded("é".encode() + b"\xe9", 99) == "éé"

from random import Random

import pytest

from intervals.charset import from_ranges
from strsolve.languages.regex.python_syntax import read_pattern, unicode_regexes
from strsolve.languages.regex.python_syntax_classes import class_text


def members_of(pattern):
    return read_pattern(unicode_regexes(), pattern).label


@pytest.mark.parametrize(
    "text",
    ["a", "[ ]", r"\W", r"[^\W\d]", r"[\w\-.]", r"[^\n]", "[0-9a-f]", r"[\-\]\^]", r"\x00", r"\."],
)
def test_a_short_spelling_comes_back(text):
    assert class_text(members_of(text)) == text


def test_the_text_means_the_set():
    rng = Random(0)
    for _ in range(300):
        lows = [rng.randrange(300) for _ in range(rng.randint(1, 4))]
        members = from_ranges([(low, low + rng.choice([0, 0, 1, 9])) for low in lows])
        assert members_of(class_text(members)) == members


def test_a_long_spelling_is_cut_short():
    text = class_text(from_ranges([(code, code) for code in range(0x4E00, 0x5000, 2)]))
    assert len(text) < 70
    assert text.endswith("…]")

import re
from itertools import product
from random import Random

import pytest

from strsolve.base.budget import Unsupported
from strsolve.languages.algebra.characters import codes_of
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.derivatives import after
from strsolve.languages.regex.python_syntax import read_pattern, unicode_regexes

WORDS = ["".join(word) for n in range(5) for word in product("ab \n", repeat=n)]
ATOMS = ["a", "b", " ", r"\n", ".", ".", "[ab]", "[^a]", r"\w", r"\W", r"\s", "A", ".*", ""]
ANCHORS = ["^", "$", r"\A", r"\Z", r"\b", r"\B"]
QUANTIFIERS = ["*", "+", "?", "*?", "+?", "{2}", "{0,2}", "{1,3}?", "{2,}"]


def random_pattern(rng, depth):
    if depth == 0:
        return rng.choice(ANCHORS if rng.random() < 0.2 else ATOMS)
    left, right = random_pattern(rng, depth - 1), random_pattern(rng, rng.randrange(depth))
    behind = "".join(rng.choices(ATOMS[:-2], k=rng.randint(1, 2)))
    return rng.choice(
        [
            left + right,
            right + left,
            f"({left}|{right})",
            f"(?:{left}){rng.choice(QUANTIFIERS)}",
            f"(?:{left}){rng.choice(QUANTIFIERS)}{right}",
            f"(?{rng.choice('=!')}{right}){left}",
            f"{left}(?{rng.choice('=!')}{right})",
            f"{left}(?<{rng.choice('=!')}{behind}){right}",
            f"(?{rng.choice(['i', 'm', 's', 'a', '-i', '-s', '-m'])}:{left})",
        ]
    )


def assert_same_as_re(pattern, words, flags=0):
    regexes = unicode_regexes()
    node = read_pattern(regexes, pattern, flags)
    for word in words:
        expected = re.fullmatch(pattern, word, flags) is not None
        assert after(regexes, node, codes_of(word)).nullable == expected, (pattern, word, flags)


@pytest.mark.parametrize("seed", range(10))
def test_random_patterns_mean_what_re_makes_of_them(seed):
    rng = Random(seed)
    for _ in range(20):
        flags = rng.choice([0, 0, re.I, re.M, re.S, re.A, re.M | re.S])
        assert_same_as_re(random_pattern(rng, 3), WORDS, flags)


@pytest.mark.parametrize(
    "pattern",
    [
        *[r"\B", r"\b", r"a$\n", r"a$\n\n", r"(?m)a$\n^b", r"(?!)", r"(?=)a", r"(?x) a \  b # c"],
        *[r"^((?!ab).)*$", r"((?!ab).){2,3}", r"((?!ab).)*b", r"(.(?=a|$))*", r"((?<!a).)*"],
        *[r"(\b\w+\b\s*)+", r"(^a|b$|\s)*", r"(?:(?=a)){3}a", r".*(?<!ab )", r"(?=.*a)(?=.* ).{3}"],
        *[r"(?=(?:a(?!b))*\b).*", r"((?=a)|b)*.", r"(?:(?=.a)|\b){2}..?"],
        *[r".*(?<!^)(?=a).*", r"(?m)(?s:.*)(?:(?<=^)|(?<=b))a", r".?(?<=\b|$).*", r".(?<!(?=a)).?"],
    ],
)
def test_assertions(pattern):
    assert_same_as_re(pattern, WORDS)


@pytest.mark.parametrize(
    "pattern",
    [
        *[r"\d", r"\w", r"\s", r"[^\W\d]", r"(?a)\w", r"(?a:\S)", r"(?a)(?u:\d)", ".", r".\b"],
        *["(?i)k", "(?i)[^s]", "(?i)ß", "(?i)İ", "(?i)[h-j]", "(?i)σ", "(?ai)k", r"(?i)[^\Wµ]"],
        *["(?i)\U00010400", "(?i)[\U00010400a]", "(?i)[ʼ-\U00010401]", "(?i)ǅ", r"(?i)[\Wa]"],
    ],
)
def test_classes_and_case_folding_cover_unicode(pattern):
    codes = [*range(0x600), *range(0x1E00, 0x2200), *range(0x103F0, 0x10450)]
    codes += [0x3000, 0xD800, 0x1D7CE, 0x2FFFF, 0x30000, 0x10FFFF]
    assert_same_as_re(pattern, map(chr, codes))


@pytest.mark.parametrize(
    ("pattern", "name"),
    [
        (r"(a)\1", "backreference"),
        (r"(?P<x>a)(?P=x)", "backreference"),
        (r"(a)?(?(1)b|c)", "conditional group"),
        (r"(?>a*)a", "atomic group"),
        (r"a*+a", "possessive quantifier"),
        (r"a(?<=^a)", "inside a lookbehind"),
        (r"((?!a.{30}b).)*c", "too many states"),
        (r".*(?<=a.{15})", "lookbehinds that need"),
    ],
)
def test_the_rest_is_refused_by_name(pattern, name):
    with pytest.raises(Unsupported, match=name):
        read_pattern(unicode_regexes(), pattern)


def test_no_class_extends_the_builder():
    """Once the builder is compiled, an interpreted subclass cannot be instantiated."""
    assert not [c for c in RegexBuilder.__subclasses__() if "python_syntax" in c.__module__]

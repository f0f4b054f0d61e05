import pickle
import re
from collections import Counter
from itertools import islice, product
from random import Random

import pytest

from strsolve.pattern import Regex

WORDS = ["".join(word) for n in range(6) for word in product("ab", repeat=n)]
PATTERNS = ["a*", "(ab)*", "a?b+", "[ab]*ab", "[ab]{2,3}", "(?!ab)[ab]*", "a|bb", "", "b[ab]*"]
OVER_AB = Regex("[ab]*")


def random_language(rng, depth):
    """A regex, and which of `WORDS` it should hold."""
    if depth == 0:
        pattern = rng.choice(PATTERNS)
        return Regex(pattern), {word for word in WORDS if re.fullmatch(pattern, word)}
    (left, lefts), (right, rights) = (random_language(rng, depth - 1) for _ in range(2))
    joined = {first + second for first in lefts for second in rights} & set(WORDS)
    return rng.choice(
        [
            (left & right, lefts & rights),
            (left | right, lefts | rights),
            (left - right, lefts - rights),
            (left ^ right, lefts ^ rights),
            (left + right, joined),
            (~left & OVER_AB, set(WORDS) - lefts),
        ]
    )


@pytest.mark.parametrize("seed", range(60))
def test_questions_agree_with_brute_force(seed):
    rng = Random(seed)
    regex, members = random_language(rng, 2)
    ordered = [word for word in WORDS if word in members]
    assert [word for word in WORDS if word in regex] == ordered
    assert list(islice(regex.words(), len(ordered))) == ordered
    assert [regex.count(n) for n in range(6)] == [
        sum(len(w) == n for w in ordered) for n in range(6)
    ]
    assert set(regex.sample(4, 5, seed=seed)) <= members
    if members:
        assert regex.shortest() in members
        assert len(regex.shortest()) == len(regex.example()) == len(ordered[0])
    assert Regex.from_smtlib(regex.to_smtlib()) == regex
    pattern = regex.to_pattern()
    assert [word for word in WORDS if re.fullmatch(pattern, word)] == ordered
    assert Regex(pattern) == regex
    other, others = random_language(rng, 1)
    inclusion, equivalence = regex.subset_of(other), regex.equivalent(other)
    if inclusion:
        assert members <= others
    else:
        assert inclusion.counterexample in regex
        assert inclusion.counterexample not in other
    if equivalence:
        assert members == others
    else:
        assert (equivalence.counterexample in regex) != (equivalence.counterexample in other)


def test_the_empty_string_is_a_counterexample_like_any_other():
    verdict = Regex("a*").equivalent(Regex("a+"))
    assert not verdict
    assert verdict.counterexample == ""


def test_it_compares_like_a_frozenset():
    assert Regex("(a|b)*") == Regex("(a*b*)*") != Regex("a*")
    assert len({Regex("a+"), Regex("aa*"), Regex("b+")}) == 2
    assert Regex("a") < Regex("a?") <= Regex("|a")
    assert Regex("a?") >= Regex("a")
    assert not Regex("a") < Regex("a")
    assert Regex("")
    assert not Regex("a") & Regex("b")
    assert Regex("a") != "a"
    with pytest.raises(TypeError):
        Regex("a") & "a"


def test_it_is_immutable():
    regex = Regex("a", re.I)
    with pytest.raises(AttributeError):
        regex.pattern = "b"
    assert repr(regex) == "Regex('a', re.IGNORECASE)"


@pytest.mark.parametrize(
    ("regex", "pattern"),
    [
        (Regex("a.*") & Regex(".*b"), "a.*b"),
        (Regex("(a*b*)*"), "[ab]*"),
        (Regex("ab(ab)*|"), "(ab)*"),
        (Regex("hello|help"), "hel(lo|p)"),
        (Regex("[0-9][0-9][0-9]-[0-9][0-9]"), "[0-9]{3}-[0-9]{2}"),
        ((Regex("a*") & Regex("(aa)*")) + Regex("b"), "(aa)*b"),
        (Regex("[a-z]+") - Regex("if|else|for"), r"(?!(if|else|for)\Z)[a-z]+"),
        (Regex(r"[\w.]") - Regex("a"), r"([^\Wa]|\.)"),
        (Regex("k", re.I | re.A), "[Kk]"),
        (Regex.from_smtlib("re.all"), "(?s).*"),
        (Regex("a") & Regex("b"), "(?!)"),
        (Regex(""), ""),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_patterns_are_short(regex, pattern):
    assert regex.to_pattern() == pattern


def test_a_pattern_keeps_an_intersection_whose_automaton_is_large():
    regex = Regex("[ab]*a[ab]{40}") - Regex("[ab]*a[ab]{20}b[ab]*")
    assert regex.to_pattern() == r"(?![ab]*a[ab]{20}b[ab]*\Z)[ab]*a[ab]{40}"
    assert repr(regex + Regex("c")) == "<Regex too large to show>"


def test_the_repr_of_a_combination_is_a_pattern():
    assert repr(Regex("a.*") & Regex(".*b")) == "Regex('a.*b')"


def test_an_alphabet_narrows_samples_words_and_counts():
    regex = Regex(r"\w+")
    assert set(regex.sample(2, 50, seed=0, alphabet="ab-")) == {"aa", "ab", "ba", "bb"}
    assert list(islice(regex.words(alphabet=Regex("[xy]")), 4)) == ["x", "y", "xx", "xy"]
    assert regex.count(2, alphabet=Regex("[ -~]")) == 63**2
    with pytest.raises(ValueError, match="no character"):
        regex.sample(2, alphabet=Regex("ab"))


def test_it_can_be_pickled():
    regex = Regex("ab" * 1000 + "|[c-e]{2,5}") - Regex("cc")
    assert pickle.loads(pickle.dumps(regex)) == regex


def test_a_compiled_pattern_brings_its_flags():
    assert list(Regex(re.compile("k", re.I)).words()) == ["K", "k", "\u212a"]
    assert list(Regex(re.compile("k", re.I | re.A)).words()) == ["K", "k"]


def test_enumeration_ends_and_skips_gaps():
    assert list(Regex("a{3000}|b").words()) == ["b", "a" * 3000]
    assert list((Regex("a*") - Regex("aaa+")).words()) == ["", "a", "aa"]


def test_samples_are_uniform_and_repeat():
    regex = Regex("a[0-8]|bx")
    counts = Counter(regex.sample(2, 5000, seed=1))
    assert len(counts) == 10
    assert all(400 < count < 600 for count in counts.values())
    assert regex.sample(2, 20, seed=7) == regex.sample(2, 20, seed=7) != regex.sample(2, 20, seed=8)
    assert regex.sample(3) == []


def test_exponential_automata_are_not_built():
    regex = Regex("[ab]*a[ab]{40}")
    assert regex == Regex("(b*a)+([ab]{2}){20}")
    assert len(regex.subset_of(Regex("[ab]*a[ab]{39}")).counterexample) == 41
    assert regex.count(60) == 2**59
    assert regex.sample(60, seed=0)[0][19] == "a"


def test_smtlib_has_no_characters_above_u_2ffff():
    assert Regex("(?s).").count(1) == 0x110000
    assert Regex("(?s).").to_smtlib() == "re.allchar"
    assert Regex("a|\U00030000").to_smtlib() == '(str.to_re "a")'
    assert Regex.from_smtlib("re.allchar") == Regex("(?s).")
    assert Regex.from_smtlib('(re.comp (str.to_re "a"))') == ~Regex("a")
    assert "\U00030000" not in Regex.from_smtlib(r'(re.range "a" "\u{2fffe}")')


def test_smtlib_is_standard_and_may_have_constant_strings():
    assert Regex("a{2,}").to_smtlib() == '((_ re.^ 2) (re.+ (str.to_re "a")))'
    assert Regex.from_smtlib('(str.to_re (str.++ "a" (str.from_int 1)))') == Regex("a1")


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: Regex("("), "malformed pattern"),
        (lambda: Regex("(?<=a*)"), "fixed-width"),
        (lambda: Regex("a{99999999999}"), "malformed pattern"),
        (lambda: Regex(r"(a)\1"), "backreference"),
        (lambda: Regex("(" * 2000 + ")" * 2000), "nested too deeply"),
        (lambda: Regex.from_smtlib("(re.* x)"), "malformed term"),
        (lambda: Regex.from_smtlib('"a"'), "sort RegLan"),
        (lambda: Regex("a").count(-1), "negative"),
    ],
)
def test_bad_input_is_a_value_error(action, message):
    with pytest.raises(ValueError, match=message):
        action()


def test_a_time_limit_raises():
    with pytest.raises(TimeoutError):
        Regex("(ab|a)*").count(10**9, timeout=0.01)


def test_an_example_that_is_too_long_ends_both_searches():
    with pytest.raises(ValueError, match="more than 50000000 characters"):
        Regex("a{60000000}").example(timeout=60)

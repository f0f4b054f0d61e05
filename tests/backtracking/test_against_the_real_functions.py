"""Slices of scripts/fuzz_dialects.py, and proof that it notices defects."""

import re
from collections import Counter
from random import Random

import pytest

import strsolve.re
from scripts.fuzzing import dialects
from smtlib_frontend.dialects.ecmascript_classes import simple_fold, upper_fold
from smtlib_frontend.dialects.literals import read_pattern_literals
from smtlib_frontend.dialects.tree import PatternError
from smtlib_frontend.dialects.unicode import cased_characters
from strsolve.base.budget import Budget
from strsolve.verify.evaluator.backtracking import Backtracker


@pytest.fixture(autouse=True)
def only_transducers(monkeypatch):
    monkeypatch.setenv("STRSOLVE_ONLY", "Propagation")


def campaign(make_case, cases, texts=2):
    counts = Counter()
    for seed in range(cases):
        random = Random(seed)
        dialects.check(make_case(random), random, texts, counts)
    return counts


def test_python():
    counts = campaign(dialects.python_case, 120)
    assert min(counts["forwards unsat"], counts["backwards sat"]) > 0.9 * counts["texts"]


def test_node(node):
    counts = campaign(lambda random: dialects.ecmascript_case(random, node), 80)
    assert min(counts["forwards unsat"], counts["backwards sat"]) > 0.85 * counts["texts"]


@pytest.mark.parametrize("name", dialects.METHODS)
def test_method(name):
    counts = campaign(lambda random: dialects.method_case(random, name), 1 if "is" in name else 3)
    assert counts["forwards unsat"] and counts["backwards sat"]


def test_a_wrong_priority_is_noticed():
    lazy = strsolve.re.sub("a+?", "x", dialects.TEXT)
    case = dialects.Case("", lambda text: re.sub("a+", "x", text), lazy, "a")
    with pytest.raises(dialects.Disagreement):
        dialects.check(case, Random(0), 10, Counter())


SYNTAX = r"""
    a b A k 1 2 8 - , . ^ $ | * + ? ( ( ) ) (?: (?= (?! (?<= (?<n> [ [ [^ ] ] { } {2} {1,} {2,1}
    \ \b \B \d \W \s \1 \2 \8 \0 \01 \141 \c \cA \c1 \x61 \x6 \u0061 \u{61} \k \k<n> \- \/ \a
    \p{Ll} \P{Lu} \p{ASCII} \n ſ K
"""
TEXTS = ["", "aab", "a-b,A", "\x01\x08\x11\0", "k<n>\\c{2}]", "su{61}p{Ll} x6 8\n\u2028", "ſKSk"]


def test_ecmascripts_syntax_is_nodes(node):
    random, accepted = Random(1), 0
    for _ in range(2500):
        source = "".join(random.choices(SYNTAX.split(), k=random.randint(1, 5)))
        flags = random.choice(["", "", "u", "i", "iu", "m"])
        names = {"u": "unicode", "i": "ignorecase", "m": "multiline"}
        try:
            pattern = read_pattern_literals(
                source, " ".join(["ecmascript", *map(names.get, flags)])
            )
        except PatternError:
            pattern = None
        assert (pattern is None) == (node.ask(source, flags, "test") is None), (source, flags)
        accepted += pattern is not None
        for text in TEXTS if pattern else []:
            marked = text
            for spans in reversed(list(Backtracker(pattern, text, Budget()).all_matches())):
                marked = marked[: spans[0][0]] + "#" + marked[spans[0][1] :]
            assert marked == node.ask(source, flags + "g", "replace", "#", text), (source, flags)
    assert accepted > 500


@pytest.mark.parametrize(("flags", "fold"), [("gi", upper_fold), ("giu", simple_fold)])
def test_ecmascripts_case_folding_is_nodes(node, flags, fold):
    """Over the characters that both know. Three pairs came with Unicode 15.1."""
    cased = "".join([char for char in cased_characters() if "u" in flags or char <= "\uffff"])
    cased = node.ask(r"\p{Cn}", "gu", "replace", "", cased)
    if node.ask("\ufb05", "iu", "test", None, "\ufb06") is False:
        pytest.skip("this node's Unicode is older than 15.1")
    keys = list(map(fold, cased))
    for key in set(keys):
        others = "".join([char for char, its in zip(cased, keys) if its != key])
        assert node.ask(cased[keys.index(key)], flags, "replace", "", cased) == others, key

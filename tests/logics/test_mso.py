import random
import shutil
from itertools import product

import pytest

from strsolve.base.budget import Budget
from strsolve.logics import mso
from strsolve.logics.mona_parser import parse_mona
from strsolve.logics.mso import Decider
from strsolve.logics.mso_semantics import Example, domain, holds_of_example
from strsolve.logics.syntax import FormulaError
from tests.support.logic_formulas import distribution_mso, random_mso
from tests.support.logic_oracles import mona_verdict

pytestmark = pytest.mark.usefixtures("with_and_without_short_words")

TEMPORAL = """var2 P;
pred always(var1 t) = all1 u: t <= u => u in P;
pred eventually(var1 t) = ex1 u: t <= u & u in P;
"""
EVEN_LENGTH = "ex2 E: 0 in E & max $ notin E & all1 x: x < max $ => (x in E <=> x + 1 notin E);"


def least_lengths(text, budget=None):
    """Of an example and of a counterexample."""
    program = parse_mona(text)
    decider = Decider(program, budget or Budget())
    found = decider.example(program.formula), decider.counterexample(program.formula)
    return tuple(example and example.length for example in found)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # Traytel and Nipkow, §V.A and §VI.
        ("ex2 A: all1 x: x in A;", (1, None)),
        (TEMPORAL + "all1 t: always(t) => eventually(t);", (1, None)),
        (TEMPORAL + "all1 t: always(t) => all1 v: t <= v => eventually(v);", (1, None)),
        (TEMPORAL + "all1 t: eventually(t) => always(t);", (1, 2)),
        (EVEN_LENGTH, (2, 1)),
        # Terms are not confined to the word, and subtraction stops at 0.
        ("var1 x; x + 1 > x;", (1, None)),
        ("var1 x; ex1 y: y = x + 1;", (2, 1)),
        ("var1 x; x - 2 + 1 = 1;", (1, 4)),
        ("var2 A; 2 in A;", (3, 0)),
        ("var2 A; max A + 1 = (max A) + 1;", (1, 0)),
        ("var2 A; A = {0, 2};", (3, 0)),
        ("const k = 2 * 3; var1 x; x = k + 1;", (8, 1)),
        # Constants are signed, and division rounds towards zero.
        ("var1 x; x = 2 - 5 + 4;", (2, 1)),
        ("const k = 2 - 5; var1 x; x + k = 1;", (5, 1)),
        ("const k = -3; var1 x; x - k = 4;", (2, 1)),
        ("var1 x; x = (0 - 7) / 2 + 5;", (3, 1)),
        ("var1 x; x = 8 / 2 * 2 + 1;", (10, 1)),
        ("var2 A; A + -1 = {1};", (3, 0)),
        ("pred p(var1 y) = y - 5 + 4 = 4; p(2);", (0, None)),
        ("var0 b; b;", (0, 0)),
        ("all1 x: false;", (None, 0)),
        ("var1 x; x = 0; x = 1;", (None, 1)),
        ("var1 x; ex1 x: x = 0; # shadowed", (1, None)),
        ("false => false => false;", (0, None)),
        ("false <=> false => true;", (None, 0)),
        ("var2 A, B, C; A union B inter C \\ A = A union (B inter (C \\ A));", (0, None)),
        ("pred p(var1 x, y, var0 b) = x < y & b; pred q = true; p(0, 1, p(1, 2, q()));", (0, None)),
    ],
)
def test_known_formulas(text, expected):
    assert least_lengths("m2l-str;" + text) == expected


@pytest.mark.parametrize("n", [1, 2, 3, 10, 25])
def test_distribution_of_always_is_valid_in_few_steps(n):
    assert least_lengths(distribution_mso(n), Budget(steps=5000 * n)) == (1, None)


def test_equivalence_respects_the_well_formedness_of_free_positions():
    first = parse_mona("var1 x; var2 A; x in A;")
    for text, same in [("all1 y: y = x => y in A;", True), ("ex1 y: y in A;", False)]:
        both = parse_mona("var2 A; var1 x;" + text, beside=first)
        assert (Decider(both, Budget()).difference(first.formula, both.formula) is None) == same


def test_a_formula_with_a_huge_automaton_is_searched_lazily():
    assert least_lengths("var2 A; ex1 x: x in A & x + 30 = max $;") == (31, 1)


@pytest.mark.parametrize("allowance", [mso._FIRST_ALLOWANCE, 20])
def test_least_lengths_against_brute_force(allowance, monkeypatch):
    monkeypatch.setattr(mso, "_FIRST_ALLOWANCE", allowance)
    for seed in range(allowance, allowance + 70):
        text = random_mso(random.Random(seed), 2 + seed % 7)
        program, found = parse_mona(text), least_lengths(text)
        free = list(program.free.values())
        for length in (1, 2):
            seen = {
                holds_of_example(
                    program.formula, Example(length, dict(zip(free, values))), Budget()
                )
                for values in product(*[domain(v.sort, range(length)) for v in free])
            }
            for outcome, least in zip((True, False), found):
                if least is None or least >= length:
                    assert (outcome in seen) == (least == length), text


@pytest.mark.skipif(shutil.which("mona") is None, reason="MONA is not installed")
def test_ws1s_against_mona(tmp_path):
    for seed in range(100):
        text = random_mso(random.Random(seed), 3 + seed % 12)
        text = text.replace("m2l-str", "ws1s").replace("$", "{0, 2}")
        assert least_lengths(text) == mona_verdict(text, tmp_path)[1:], text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("all1 x: ex1 y: y > x;", (0, None)),
        ("ex2 A: all1 x: x in A;", (None, 0)),
        ("var1 x; ex1 y: y = x + 5;", (1, None)),
        ("var2 A; ex2 B: A sub B & A ~= B & 7 in B;", (0, None)),
        ("var1 x; ex2 E: 0 in E & x in E & all1 y: y < x => (y in E <=> y + 1 notin E);", (1, 2)),
    ],
)
def test_ws1s_quantifies_beyond_the_word(text, expected):
    assert least_lengths("ws1s;" + text) == expected


@pytest.mark.skipif(shutil.which("mona") is None, reason="MONA is not installed")
def test_least_lengths_against_mona(tmp_path):
    for seed in range(60):
        text = random_mso(random.Random(seed), 3 + seed % 12)
        assert least_lengths(text) == mona_verdict(text, tmp_path)[1:], text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ws2s; true;", "line 1, column 1: 'ws2s' is outside"),
        ("ws1s; 0 in $;", "column 12: ws1s has no set"),
        ("m2l-str;\nvar1 x;\nx in y;", "line 3, column 6: 'y' is not declared"),
        ("var1 x; var2 A; A in x;", "column 17: expected a position, found a set"),
        ("var1 x, y; x + y = 1;", "column 16: expected a constant"),
        ("var1 x; x = 2 - 5;", "column 13: a position cannot be negative"),
        ("var1 x; 2 - 5 < x;", "column 9: a position cannot be negative"),
        ("var1 x; x = 1 / 0;", "column 13: division by zero"),
        ("var1 x; x / 2 = 1;", "column 9: expected a constant"),
        ("var1 x, x;", "column 9: 'x' is already declared"),
        ("var1 x where x > 0;", "column 8: 'where' is outside"),
        ("pred p(var1 x) = p(x);", "column 18: 'p' is not declared"),
        ("pred p(var1 x) = true; p(1, 2);", "column 27: expected '\\)'"),
        ("true", "column 5: expected ';', found the end"),
        ("", "column 1: expected a formula"),
        ("true @;", "column 6: unexpected character"),
    ],
)
def test_errors_say_where(text, message):
    with pytest.raises(FormulaError, match=message):
        parse_mona(text)

import itertools
import random
import re

import pytest

from smtlib_frontend.parser import parse_assertions, parse_term
from smtlib_frontend.printer import print_integer
from strsolve.base.budget import Budget
from strsolve.base.model import Model, Sat, Unsat
from strsolve.languages.regex.languages import Languages
from strsolve.solver.engine import Engine
from strsolve.solver.rewrite.concrete import value_of
from strsolve.verify.evaluator.evaluate import evaluate

WORDS = ["".join(word) for size in range(4) for word in itertools.product("ab", repeat=size)]
REGEXES = {
    "ab": '(str.to_re "ab")',
    "a*": '(re.* (str.to_re "a"))',
    "b+a": '(re.++ (re.+ (str.to_re "b")) (str.to_re "a"))',
    "b|aba": '(re.union (str.to_re "b") (str.to_re "aba"))',
    ".": "re.allchar",
    "(?!)": "re.none",
}
DECLARATIONS = "(declare-const s String)(declare-const t String)(declare-const i Int)"


def calls(rng):
    """(a call with {s} for its subject, the subject, its value)"""
    text, part, start = (
        rng.choice(WORDS) + rng.choice(WORDS),
        rng.choice(WORDS[:7]),
        rng.randint(-1, 5),
    )
    places = [k for k in range(len(text) + 1) if text.startswith(part, k)]
    yield f'(seq.last_indexof {{s}} "{part}")', text, max(places, default=-1)
    letters = list(text)
    for offset, letter in enumerate(part if start >= 0 else ""):
        letters[start + offset : start + offset + 1] = letter * (start + offset < len(text))
    yield f'(str.update {{s}} {print_integer(start)} "{part}")', text, "".join(letters)
    pattern = rng.choice(list(REGEXES))
    places = [k for k in range(len(text) + 1) if 0 <= start <= k and re.match(pattern, text[k:])]
    call = f"(str.indexof_re {{s}} {REGEXES[pattern]} {print_integer(start)})"
    yield call, text, min(places, default=-1)


def test_both_evaluators_follow_the_definitions():
    for seed in range(300):
        for call, text, expected in calls(random.Random(seed)):
            term = parse_term(call.format(s=f'"{text}"'), {})
            assert evaluate([term], Model(), Budget()) == [expected], term
            assert value_of(term, Model(), Languages()) == expected, term


def test_the_constraints_allow_the_right_value_and_no_other():
    for seed in range(25):
        for call, text, expected in calls(random.Random(seed)):
            value = f'"{expected}"' if isinstance(expected, str) else print_integer(expected)
            for relation, answer in (("=", Sat), ("distinct", Unsat)):
                claim = f'(assert ({relation} {call.format(s="s")} {value}))(assert (= s "{text}"))'
                assert isinstance(Engine().check(parse_assertions(DECLARATIONS + claim)), answer)


@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        ("(distinct (str.len (str.update s i t)) (str.len s))", Unsat),
        ('(and (= (str.update s i "x") "axc") (= (str.at s 1) "b"))', Sat),
        ("(< (seq.last_indexof s t) (str.indexof s t 0))", Unsat),
        ('(< 2 (str.indexof s "/" 0) (- (seq.last_indexof s "/") 3))', Sat),
        ('(distinct (str.indexof_re s (str.to_re "ab") i) (str.indexof s "ab" i))', Unsat),
        ('(< 0 (str.indexof_re s (re.++ re.all (str.to_re "a")) 0))', Unsat),
        ('(= 5 (str.indexof_re s (re.+ (re.range "0" "9")) 2))', Sat),
        ('(= 2 (str.indexof_re "aaba" (re.+ (str.to_re t)) 0))', Sat),
    ],
)
def test_unknown_arguments(formula, answer):
    assertions = parse_assertions(f"{DECLARATIONS}(assert {formula})")
    assert isinstance(Engine().check(assertions, timeout=60), answer)

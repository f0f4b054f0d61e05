"""The answers of Chains, and the machine behind them."""

import itertools
from collections import Counter
from random import Random

import pytest

from intervals.charset import span
from scripts.fuzzing.kinds.chains import generate
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import make, string, variable
from smtlib_frontend.walk import variables
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.languages.automata.transducers import shifting
from strsolve.languages.regex.languages import Languages
from strsolve.solver.procedures.chains.alphabet import representatives
from strsolve.solver.procedures.chains.links import link_transducer
from strsolve.solver.procedures.chains.procedure import Chains
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.alone import answer_alone
from tests.support.regexes import outputs

X, Y = variable("x", "String"), variable("y", "String")
ENTITIES = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("'", "&#39;")]


def words(letters, longest):
    sizes = range(longest + 1)
    return ["".join(word) for size in sizes for word in itertools.product(letters, repeat=size)]


def replaced(term, pairs):
    for pattern, replacement in pairs:
        term = f'(str.replace_all {term} "{pattern}" "{replacement}")'
    return term


def escaped(term):
    return replaced(term, ENTITIES)


def unescaped(term):
    return replaced(term, [(entity, char) for char, entity in reversed(ENTITIES)])


def differ(left, right):
    return f"(not (= {left} {right}))"


def correspondence(*tiles):
    sides = [replaced("x", zip("2345", texts)) for texts in zip(*(t.split("/") for t in tiles))]
    tile_names = f'(str.in_re x (re.+ (re.range "2" "{len(tiles) + 1}")))'
    return f"(= {sides[0]} {sides[1]})", tile_names


REORDERED = replaced("x", [ENTITIES[0], *ENTITIES[:0:-1]])
AMPERSAND_LAST = replaced("x", ENTITIES[::-1])
SWAPPED = replaced("x", [("a", "c"), ("b", "a"), ("c", "b")])
CASES = {
    "the same sanitizer": ("unsat", differ(escaped("x"), REORDERED)),
    "escaping in the wrong order": ("sat", differ(escaped("x"), AMPERSAND_LAST)),
    "the wrong order on harmless input": (
        "unsat",
        differ(escaped("x"), AMPERSAND_LAST),
        '(str.in_re x (re.* (re.union (re.range "a" "z") (str.to_re "&"))))',
    ),
    "a difference at an index, in disguise": (
        "unsat",
        f"(or (distinct (str.len {escaped('x')}) (str.len {REORDERED}))"
        f' (and (= (str.at {escaped("x")} 3) "&") (distinct (str.at {REORDERED} 3) "&")))',
    ),
    "tiles that leave an ever longer delay": (
        "unsat",
        *correspondence("1111/100", "0101/10", "01/0101"),
    ),
    "escaping twice": ("sat", differ(escaped("x"), escaped(escaped("x")))),
    "a round trip": ("unsat", differ("x", unescaped(escaped("x")))),
    "the other round trip, on a long input": (
        "sat",
        differ("x", escaped(unescaped("x"))),
        "(> (str.len x) 1000)",
        f"(< (str.len {escaped('x')}) (+ (str.len x) 9))",
    ),
    "a difference only far from the start": (
        "sat",
        differ(replaced("x", [("ab", "c")]), replaced("x", [("ab", "d")])),
        '(str.in_re x (re.++ ((_ re.^ 200) (re.range "b" "z")) re.all))',
    ),
    "two characters of one class": (
        "sat",
        differ(
            '(str.replace_re x re.allchar "")',
            '(str.replace_re x (re.++ re.allchar (str.to_re "a")) "a")',
        ),
        '(str.in_re x (re.++ ((_ re.^ 2) (re.range "b" "z")) (str.to_re "a")))',
    ),
    "case and replacement": (
        "sat",
        differ(
            '(str.to_lower (str.replace_all x "q" ""))', '(str.replace_all (str.to_lower x) "q" "")'
        ),
    ),
    "letters that differ only by case": (
        "sat",
        "(= (str.to_lower x) (str.to_lower y))",
        differ("x", "y"),
    ),
    "the last case map wins": (
        "unsat",
        differ(
            '(str.to_lower (str.replace_all (str.to_upper x) "-" ""))',
            '(str.replace_all (str.to_lower x) "-" "")',
        ),
    ),
    "two letters that are shifted alike": (
        "sat",
        differ(
            '(str.replace_re (str.to_lower x) re.allchar "")',
            '(str.replace_re (str.to_lower x) (re.++ re.allchar (str.to_re "-")) "-")',
        ),
        '(str.in_re x (re.++ ((_ re.^ 2) (re.range "A" "Z")) (str.to_re "-")))',
    ),
    "an injective sanitizer": ("unsat", f"(= {escaped('x')} {escaped('y')})", differ("x", "y")),
    "a decoder is not injective": (
        "sat",
        f"(= {unescaped('x')} {unescaped('y')})",
        differ("x", "y"),
    ),
    "escaping piece by piece": (
        "unsat",
        differ(escaped("(str.++ x y)"), f"(str.++ {escaped('x')} {escaped('y')})"),
    ),
    "decoding piece by piece": (
        "sat",
        differ(unescaped("(str.++ x y)"), f"(str.++ {unescaped('x')} {unescaped('y')})"),
    ),
    "a fixed point": ("sat", f"(= x {SWAPPED})", "(> (str.len x) 400)"),
    "no fixed point": ("unsat", f"(= x {SWAPPED})", '(str.contains x "b")'),
    "seven tiles": ("sat", *correspondence("100/1", "0/100", "1/00")),
    "sixty-six tiles": ("sat", *correspondence("001/0", "01/011", "01/101", "10/001")),
    "no last tile": ("unsat", *correspondence("10/101", "011/11", "101/011")),
    "too many ones": ("unsat", *correspondence("0/00", "00/0", "1/11"), '(str.contains x "4")'),
    "a long correspondence": ("sat", *correspondence("0/00", "001/1"), "(> (str.len x) 2000)"),
    "a length that no correspondence has": (
        "unsat",
        *correspondence("0/00", "001/1"),
        "(= (mod (str.len x) 3) 1)",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_answer(name):
    expected, *assertions = CASES[name]
    script = "(declare-const x String) (declare-const y String)"
    script += "".join(f"(assert {a})" for a in assertions)
    assert answer_alone(Chains, script) == expected


@pytest.mark.parametrize("first_round", [None, 20])
def test_generated_formulas(first_round):
    answers = Counter()
    for seed in range(120):
        script = generate(Random(f"{first_round} {seed}"))
        answer = answer_alone(Chains, script, 40_000, first_round)
        answers[answer] += 1
        if answer == "unsat":
            assert not script.startswith("; planted"), script
            assertions = parse_assertions(script)
            inputs = words("2345" if "range" in script else "abcA", 3)
            seconds = words("ab", 2) if Y in variables(assertions) else [""]
            for x, y in itertools.product(inputs, seconds):
                assert not all(evaluate(assertions, Model({X: x, Y: y}), Budget())), script
    assert answers["sat"] >= 50
    assert answers["unsat"] >= 12


@pytest.mark.parametrize("op", ["str.replace", "str.replace_all"])
def test_a_replacement_has_one_run_with_the_right_output(op):
    for pattern in words("ab", 4)[3:]:
        transducer = link_transducer(Languages(), make(op, X, string(pattern), string("<a>")))
        for word in words("ab", 6):
            expected = word.replace(pattern, "<a>", -1 if op == "str.replace_all" else 1)
            assert outputs(transducer, word) == [expected], (pattern, word)


def test_characters_that_are_shifted_alike_share_their_letters():
    to_lower = shifting(span(ord("A"), ord("Z")), 32)
    assert representatives([to_lower], 0, Budget()) == ["0", "A", "a"]
    assert representatives([to_lower], 1, Budget()) == ["0", "1", "A", "B", "a", "b"]

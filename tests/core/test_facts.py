"""Every cheap fact holds for all small values."""

import itertools

import pytest

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import TRUE, string
from smtlib_frontend.walk import variables
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.languages.regex.languages import Languages
from strsolve.solver.core.facts import MEASURES, fact_about, measured
from strsolve.verify.evaluator.evaluate import evaluate

DECLARATIONS = (
    "(declare-const x String)(declare-const y String)(declare-const i Int)(declare-const n Int)"
)
VALUES = {"String": ["", "a", "7", "ab", "07", "aba"], "Int": [-2, -1, 0, 1, 2, 3, 97, 0x30000]}
TERMS = [
    "(str.len x)",
    "(str.to_int x)",
    "(str.to_code x)",
    "(str.indexof x y i)",
    '(str.++ x "ab" y)',
    "(str.substr x i n)",
    "(str.at x i)",
    "(str.rev x)",
    "(str.to_lower x)",
    "(str.to_upper x)",
    "(str.from_code i)",
    "(str.from_int i)",
    "(str.contains x y)",
    "(str.prefixof x y)",
    "(str.suffixof x y)",
    "(str.in_re x re.none)",
    '(str.in_re x ((_ re.loop 2 3) (re.range "a" "b")))',
    '(str.in_re x (re.comp (re.opt (str.to_re "a"))))',
    '(str.in_re (str.++ x y) (re.+ (re.range "0" "9")))',
]


@pytest.mark.parametrize("text", TERMS)
def test_a_fact_is_valid(text):
    term = parse_assertions(f"{DECLARATIONS}(assert (= {text} {text}))")[0].args[0]
    fact, unknowns = fact_about(term, Languages(Budget())), variables([term])
    assert fact is not TRUE
    for row in itertools.product(*[VALUES[unknown.sort] for unknown in unknowns]):
        assert evaluate([fact], Model(dict(zip(unknowns, row))), Budget()) == [True], row


def test_the_measures_of_literals_are_right():
    languages = Languages(Budget())
    facts = [measured(op, string(text), languages) for op in MEASURES for text in VALUES["String"]]
    assert TRUE not in facts and set(evaluate(facts, Model(), Budget())) == {True}

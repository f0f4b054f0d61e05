"""Positions on formulas that no rewriting has touched, so that every case reaches it."""

import itertools
import random

import pytest

from smtlib_frontend.build import equal, negate
from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget
from strsolve.base.model import Model, Sat, Unsat, as_term
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.positions import decide
from tests.support.terms import TermGenerator

CORE = ["not", "and", "or", "=", "<=", "+", "str.len", "str.++"]
SEARCHES = ["str.substr", "str.indexof", "str.contains", "str.prefixof", "str.suffixof"]
REGEXES = ["str.in_re", "re.++", "re.union", "re.*", "re.comp", "re.range", "re.allchar", "re.all"]
GROUPS = {
    "searches": [*SEARCHES, "str.replace", "ite"],
    "codes": ["str.substr", "str.<", "str.to_code", "str.from_code", "str.contains"],
    "images": ["str.substr", "str.to_lower", "str.to_upper", "str.rev", "str.contains"],
    "numerals": ["str.substr", "str.to_int", "str.from_int", "str.prefixof"],
    "regexes": [*REGEXES, "str.substr", "str.contains"],
    "open regexes": [*REGEXES, "str.to_re", "re.opt", "re.diff", "re.inter", "re.+"],
    "replacements": [*REGEXES, "str.replace_all", "str.replace_re", "str.replace_re_all"],
}
CASES = 40


def values(terms, assignment):
    return evaluate(terms, Model(assignment), Budget())


def planted(generator):
    """Assertions that a random assignment satisfies. They pin subterms, to leave few models."""
    assignment = generator.assignment()
    terms = [generator.term(sort, 3) for sort in (BOOL, BOOL, BOOL, STRING, INT)]
    inner = [term for term in postorder(terms) if term.args and term.sort in (BOOL, INT, STRING)]
    terms += generator.rng.sample(inner, min(3, len(inner)))
    facts = []
    for term, value in zip(terms, values(terms, assignment)):
        if term.sort == BOOL:
            facts.append(term if value else negate(term))
        else:
            facts.append(equal(term, as_term(value)))
    return facts


def generators(group):
    return [TermGenerator(random.Random(seed), CORE + GROUPS[group]) for seed in range(CASES)]


@pytest.mark.parametrize("group", GROUPS)
def test_finds_planted_models(group):
    answers = [decide(planted(generator)) for generator in generators(group)]
    assert not any(isinstance(answer, Unsat) for answer in answers)
    assert sum(isinstance(answer, Sat) for answer in answers) >= 0.9 * CASES


@pytest.mark.parametrize("group", GROUPS)
def test_computes_what_the_evaluator_does(group):
    """With the variables fixed by assertions, a term can have no other value."""
    for generator, sort in zip(
        generators(group)[: CASES // 2], itertools.cycle([STRING, INT, BOOL])
    ):
        assignment, term = generator.assignment(), generator.term(sort, 2)
        fixed = [equal(variable, as_term(value)) for variable, value in assignment.items()]
        differs = negate(equal(term, as_term(values([term], assignment)[0])))
        assert isinstance(decide([*fixed, differs], steps=2_000_000), Unsat), (fixed, differs)

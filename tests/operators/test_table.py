"""Every row of the table of operators is held against the independent evaluator."""

import random

import pytest

from smtlib_frontend.operators import REGLAN, SIGNATURES, STRING
from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import make, make_from, variable
from smtlib_frontend.walk import postorder, substitute, variables
from strsolve.base.budget import Budget
from strsolve.base.model import Model, as_term
from strsolve.languages.regex.languages import Languages
from strsolve.solver.operators.inverse_values import StringInverses
from strsolve.solver.operators.regex_sampler import RegexSampler
from strsolve.solver.operators.sampler import Sampler
from strsolve.solver.operators.table import OPERATORS, Operator, length_bounds, measure
from strsolve.solver.operators.transductions import transducer_of
from strsolve.solver.rewrite.concrete import Valuation, value_of
from strsolve.solver.rewrite.ranges import Ranges
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.terms import TermGenerator

TEXT = variable("x", STRING)

# The arguments after the first, for the operators whose signature does not say what they may be.
EXAMPLES = {
    "str.replace_re_longest": '(re.+ (str.to_re "a")) "0"',
    "str.replace_re_longest_all": '(re.+ (str.to_re "a")) "0"',
    "str.substitute": '"a+|0" "python" (- 1) "b"',
    "str.join_matches": '"a+|0" "python" (- 1) "b" "1" 0 0',
    "str.join_split": '"a+|0" "python" (- 1) "1" 0 2',
    "str.up_to_group": '"a(b*)" "python" 1',
    "str.translate": '"a0" "bb" ""',
    "str.unicode_lower": "",
    "str.unicode_upper": "",
    "str.casefold": "",
}
# No script can spell these, so the evaluator has no meaning for them. tests/recursion checks them.
INTERNAL = ("str.transduce", "str.cost")


def having(*parts):
    """The operators whose rows give one of the parts; with none, all."""
    given = {
        op: [part for part in parts if getattr(row, part) is not getattr(Operator(), part)]
        for op, row in OPERATORS.items()
    }
    return [op for op in given if op not in INTERNAL and (given[op] or not parts)]


def calls(op, count=60):
    """Calls of the operator on variables, each with two models."""
    generator = TermGenerator(random.Random(op), [op for op in SIGNATURES if op.startswith("re.")])
    for _ in range(count):
        if op in EXAMPLES:
            term = parse_term(f"({op} x {EXAMPLES[op]})", [TEXT])
        else:
            sorts = [STRING] * 3 if op == "str.++" else SIGNATURES[op][0]
            args = [
                generator.term(sort, 2) if sort == REGLAN else variable(name, sort)
                for name, sort in zip("xyzuvw", sorts)
            ]
            term = make_from(op, args)
        unknowns = variables([term])
        yield term, *[Model({v: generator.value(v.sort) for v in unknowns}) for _ in range(2)]


def checked(term, model):
    return evaluate([term], model, Budget())[0]


@pytest.mark.parametrize("op", having())
def test_value(op):
    for term, model, _ in calls(op):
        assert value_of(term, model, Languages()) == checked(term, model), model.values


@pytest.mark.parametrize("op", having("length", "bounds"))
def test_length_law(op):
    law, sides = OPERATORS[op].length, set()
    for term, model, _ in calls(op, 200):
        size = checked(measure(term), model)
        assert law is None or checked(measure(law(term.args)), model) == size, model.values
        for index, (is_upper, limit, conditions) in enumerate(length_bounds(term)):
            if all(checked(make("<=", *map(measure, pair)), model) for pair in conditions):
                sides.add(index)
                bound = checked(measure(limit), model)
                assert size <= bound if is_upper else size >= bound, (index, model.values)
        instance = substitute(term, {v: as_term(value) for v, value in model.values.items()})
        assert not Ranges(Languages()).of(instance).excludes(size), model.values
    assert sides == set(range(len(length_bounds(term))))


@pytest.mark.parametrize("op", having("transducer"))
def test_transducer(op):
    languages = Languages()
    for term, model, _ in calls(op):
        constants = {v: as_term(value) for v, value in model.values.items() if v is not TEXT}
        transducer = transducer_of(languages, substitute(term, constants))
        outputs = [output for row in transducer.edges for _, output, _ in row]
        assert all(sum(code < 0 for code in output) <= 1 for output in outputs), "copies twice"
        assert transducer.apply(model.values[TEXT], Budget()) == checked(term, model), model.values


@pytest.mark.parametrize("op", having("inverse"))
def test_inverse_values(op):
    """They are only suggestions, but have the right sorts, and often reach a possible value."""
    languages, missed, reached = Languages(), 0, 0
    for term, model, other in calls(op, 200):
        target = checked(term, other)
        if target == checked(term, model):
            continue
        valuation = Valuation(model, languages)
        valuation.of(term)
        sampler = Sampler(postorder([term]), languages.alphabet)
        inverses = StringInverses(
            valuation.known, set(model.values), sampler, RegexSampler([], sampler, languages)
        )
        results = []
        for _ in range(4):
            goals = OPERATORS[op].inverse(inverses, term, target)
            assert all(arg in term.args and as_term(v).sort == arg.sort for arg, v in goals)
            moves = {arg: value for arg, value in goals if arg in model.values}
            results.append(checked(term, Model({**model.values, **moves})))
        reached += target in results
        missed += target not in results
    assert reached > missed // 4

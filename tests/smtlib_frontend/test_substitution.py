"""Substitution, against an evaluation with environments, on terms that reuse three variables."""

import random
from itertools import product

import pytest

from smtlib_frontend.lambdas import abstraction, applied
from smtlib_frontend.operators import BOOL
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.printer import print_term
from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import FALSE, TRUE, application, bound_variable, fresh, make, variable
from smtlib_frontend.walk import free_variables, postorder, substitute

BOUND = [bound_variable(name, BOOL) for name in "xyz"]
CONSTANTS = [variable("c", BOOL), fresh("k", BOOL)]
LEAVES = BOUND + CONSTANTS
ENVIRONMENTS = [dict(zip(LEAVES, row)) for row in product([False, True], repeat=len(LEAVES))]


def formula(rng, depth, leaves=LEAVES):
    if not depth:
        return rng.choice(leaves)
    op = rng.choice(["not", "and", "xor", "xor", "forall", "exists", "lambda"])
    first, second = (formula(rng, rng.randrange(depth // 2, depth), leaves) for _ in range(2))
    if op == "lambda":
        return application("apply", BOOL, [make(op, rng.choice(BOUND), first), second])
    if op in ("forall", "exists"):
        return make(op, *rng.sample(BOUND, rng.randint(1, 2)), first)
    return make(op, first) if op == "not" else make(op, first, second)


def truth(term, environment):
    op, args = term.op, term.args
    if not args:
        return term is TRUE if term in (TRUE, FALSE) else environment[term]
    if op == "apply":
        parameter, body = args[0].args
        return truth(body, {**environment, parameter: truth(args[1], environment)})
    if op in ("forall", "exists"):
        rows = product([False, True], repeat=len(args) - 1)
        cases = (truth(args[-1], {**environment, **dict(zip(args, row))}) for row in rows)
        return all(cases) if op == "forall" else any(cases)
    values = [truth(arg, environment) for arg in args]
    return not values[0] if op == "not" else all(values) if op == "and" else values[0] != values[1]


@pytest.mark.parametrize("seed", range(4))
def test_a_substitution_is_a_change_of_the_environment(seed):
    rng = random.Random(seed)
    for _ in range(100):
        body, keys = formula(rng, 5), rng.sample(LEAVES, rng.randint(1, 3))
        values = [formula(rng, rng.randrange(3)) for _ in keys]
        results = substitute(body, dict(zip(keys, values))), Function(keys, body).expand(values)
        for environment in rng.sample(ENVIRONMENTS, 6):
            changed = {key: truth(value, environment) for key, value in zip(keys, values)}
            expected = truth(body, {**environment, **changed})
            assert [truth(result, environment) for result in results] == [expected] * 2


def test_a_subterm_is_replaced_only_where_it_means_the_same():
    rng = random.Random(0)
    for _ in range(300):
        body = formula(rng, 5)
        part = rng.choice([term for term in postorder([body]) if term.sort == BOOL])
        environment = rng.choice(ENVIRONMENTS)
        result = substitute(body, {part: TRUE if truth(part, environment) else FALSE})
        assert truth(result, environment) == truth(body, environment)


def test_the_free_variables_are_those_that_an_evaluation_needs():
    def needed(term):
        if term.op in ("forall", "exists", "lambda"):
            return needed(term.args[-1]) - set(term.args[:-1])
        return set().union(*map(needed, term.args)) if term.args else {term} & set(BOUND)

    rng = random.Random(0)
    for term in postorder([formula(rng, 5) for _ in range(100)]):
        assert set(free_variables(term)) == needed(term)


def test_a_lambda_captures_nothing_and_forgets_its_names():
    rng = random.Random(0)
    x, other = BOUND[0], bound_variable("other", BOOL)
    for _ in range(100):
        body, argument, environment = formula(rng, 4), formula(rng, 2), rng.choice(ENVIRONMENTS)
        function = abstraction([x], body)
        assert function is abstraction([other], substitute(body, {x: other}))
        expected = truth(body, {**environment, x: truth(argument, environment)})
        assert truth(applied(function, [argument]), environment) == expected


def test_a_recursive_definition_binds_its_parameters():
    (x, y, _), c = BOUND, CONSTANTS[0]
    definition = make("define-rec", application("f", BOOL, [x]), make("and", x, c))
    assert free_variables(definition) == ()
    assert substitute(definition, {x: y}) is definition
    call, body = substitute(definition, {c: x}).args
    assert call.args[0] is not x and body.args == (call.args[0], x)


def read_back(term, constant):
    script = f"(declare-const {print_term(constant)} Bool) (assert {print_term(term)})"
    return parse_assertions(script)[0]


def test_a_printed_variable_hides_no_symbol():
    x = BOUND[0]
    twin = variable(print_term(x), BOOL)
    assert truth(read_back(make("exists", x, make("xor", x, twin)), twin), {twin: True})


def test_a_printed_let_is_not_used_under_another_binder_of_its_variable():
    x, c = BOUND[0], CONSTANTS[0]
    large = x
    for _ in range(60):
        large = make("and", large, c)
    term = make("exists", x, make("and", large, large, make("exists", x, make("not", large))))
    assert "let" in print_term(term)
    assert truth(read_back(term, c), {c: True})


def test_a_misplaced_pattern_leaves_no_variable_free():
    inner = "(forall ((y Int)) (or (p y) (! (p x) :pattern ((p (+ x y))))))"
    script = f"(declare-fun p (Int) Bool) (assert (forall ((x Int)) (let ((q {inner})) (p x))))"
    assert free_variables(parse_assertions(script)[0]) == ()

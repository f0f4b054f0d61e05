import random

import pytest

from smtlib_frontend.build import negate
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import FALSE, integer, make, string, variable
from smtlib_frontend.walk import postorder, variables
from strsolve.base.budget import Budget, OutOfSteps
from strsolve.base.model import Model, Sat, Unsat
from strsolve.languages.regex.languages import Languages
from strsolve.solver.engine import Engine
from strsolve.solver.rewrite.preprocess import reduce
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.terms import TermGenerator

SORTS = {**dict.fromkeys("uvwxyz", STRING), **dict.fromkeys("ijk", INT), "p": BOOL, "q": BOOL}
DECLARATIONS = "".join(f"(declare-const {name} {sort})" for name, sort in SORTS.items())
DECLARATIONS += "(declare-const r RegLan) (declare-fun f (String Int) String)"


def parse(text):
    return parse_assertions(DECLARATIONS + "".join(f"(assert {a})" for a in text.split(";")))


def reduced(assertions, steps=10**9):
    return reduce(assertions, Rewriter(Languages(Budget(steps))))


def holds(assertions, model):
    return all(evaluate(assertions, model, Budget()))


@pytest.mark.parametrize(
    "text",
    [
        '(= x (str.++ y "a")); (= y "b"); (= i (+ (str.len x) 1)); (= p (> i 2)); p',
        "(= x y); (= y z); (= z x)",
        '(= r (re.+ (str.to_re "a"))); (str.in_re "aa" r)',
        '(= (str.len x) 0); (= y (str.++ x "a"))',
        "(or (= x y) (= x (str.rev z)))",
        '(or (and (= x "a") (distinct x y)) (and p (= z (str.rev z))))',
        "(< 3 i); (< i 6); (distinct i 4); (= (* i i) 25)",
        "(= (div 3 0) 7)",
    ],
)
def test_finds_a_model_outright(text):
    assertions, model = parse(text), Model()
    reduction = reduced(assertions)
    assert reduction.assertions == []
    reduction.extend(model)
    assert holds(assertions, model)


@pytest.mark.parametrize(
    "text",
    [
        '(= x (str.++ "a" x))',
        '(str.contains x y); (=> (str.contains x y) (= z "a")); (= z "b")',
        "(< i 3); (or (> i 5) (= i 3))",
        "(> (str.len x) 2); (< (str.len x) 5); (distinct (str.len x) 3 4)",
        '(> (str.len x) 2); (= (str.at x 1) "")',
        '(str.in_re x (re.range "a" "z")); (= (str.++ x x) (str.++ "abc" y))',
        '(not (str.contains x "a")); (> (str.indexof x "a" 0) 2)',
        "(= (str.rev x) (str.rev y)); (distinct (f x i) (f y i))",
        "(= (str.at x 0) (str.at x 1)); (= (str.at x 1) (str.at x 2));"
        "(distinct (str.at x 0) (str.at x 2))",
        "(= j 0); (= (div i j) 1); (= (div i 0) 2)",
        "(str.< x y); (str.<= y z); (str.prefixof z x)",
        '(str.contains x "aab"); (str.contains x "bbc"); (< (str.len x) 5)',
        '(str.<= "b" x); (str.< x y); (str.<= y "a")',
    ],
)
def test_refutes(text):
    assert reduced(parse(text)).assertions == [FALSE]


def test_overlapping_parts_share_their_letters():
    assertions = parse('(str.contains x "aab"); (str.contains x "bbc"); (< (str.len x) 6)')
    assert isinstance(Engine().check(assertions), Sat)


def test_two_assertions_do_not_erase_each_other():
    assertions = parse("(< i 5); (< i 7); (> i 1); (= (* i i) (str.len x)); (= (str.len x) 36)")
    assert isinstance(Engine().check(assertions), Unsat)


def test_private_pieces_become_a_membership_and_get_values():
    assertions = parse(
        '(= (str.replace_all x "b" "c") (str.++ u v "-" w)); (str.in_re v (re.+ (str.to_re "ac")));'
        '(distinct w "")'
    )
    reduction = reduced(assertions)
    assert [assertion.op for assertion in reduction.assertions] == ["str.in_re"]
    model = Model({variable("x", STRING): "-abab-ab-"})
    assert holds(reduction.assertions, model)
    reduction.extend(model)
    assert holds(assertions, model)


def test_nested_choices_become_one_term():
    reduction = reduced(
        parse(
            '(or (= x "") (and (= x y) (= y (str.++ "a" z)) (or (= z "b") (= z (str.rev w)))));'
            "(str.< x (str.to_upper x))"
        )
    )
    assert len(reduction.assertions) == 1
    assert "or" not in {term.op for term in postorder(reduction.assertions)}


def test_no_open_regex_remains_where_it_is_wanted_true():
    reduction = reduced(parse('(str.in_re x (re.++ (re.* (str.to_re "a")) (str.to_re y) re.all))'))
    regexes = [term for term in postorder(reduction.assertions) if term.sort == REGLAN]
    assert not variables(regexes)


def test_functions_stay_functions():
    assertions = parse("(distinct (f x i) (f y i)); (= (str.len x) (str.len y) (mod i j) 1)")
    assert isinstance(Engine().check(assertions), Sat)


def random_conjunction(generator):
    """With the definitions, choices and bounds that the passes look for."""
    rng = generator.rng

    def formula(depth):
        name = rng.choice(generator.variables)
        first, second = (make("=", name, generator.term(name.sort, 1)) for _ in "12")
        bound = make("<=", generator.term(INT, rng.randint(0, 1)), integer(rng.randint(-1, 3)))
        if depth == 0:
            return rng.choice([first, bound, negate(bound), generator.term(BOOL, 2)])
        guarded, other = make("and", first, formula(depth - 1)), formula(depth - 1)
        return rng.choice([make("or", guarded, second), make("or", guarded, other), other])

    return [formula(rng.randint(0, 2)) for _ in range(rng.randint(1, 5))]


def test_keeps_satisfiability_and_rebuilds_models():
    generator = TermGenerator(random.Random(4), variables=[variable(*s) for s in SORTS.items()])
    rebuilt = 0
    for _ in range(250):
        planted = Model(generator.assignment())
        assertions = [
            a if holds([a], planted) else negate(a) for a in random_conjunction(generator)
        ]
        reduction = reduced(assertions)
        assert reduction.assertions != [FALSE], assertions
        for _ in range(8):
            model = Model({v: generator.value(v.sort) for v in variables(reduction.assertions)})
            if holds(reduction.assertions, model):
                reduction.extend(model)
                assert holds(assertions, model), assertions
                rebuilt += 1
    assert rebuilt > 500


def test_an_interrupted_rewriter_gives_the_same_result():
    assertions = parse(
        '(= x (str.substr (str.++ y "ab" z) (str.len y) 2)); (str.contains (str.++ u x u) w);'
        "(< 1 (str.indexof u w 0))"
    )
    budget = Budget(0)
    rewriter = Rewriter(Languages(budget))
    for attempt in range(1, 1000):
        budget.limit = budget.spent + 7 * attempt
        try:
            result = reduce(assertions, rewriter).assertions
            break
        except OutOfSteps:
            continue
    assert attempt > 3
    assert result == reduced(assertions).assertions


def text(index):
    return variable(f"s{index}", STRING)


def flag(index):
    return variable(f"b{index}", BOOL)


def nest(size, start, wrap):
    for index in range(size):
        start = wrap(start, index)
    return start


A = string("a")
GROWING = {
    "and": lambda n: [negate(nest(n, flag(-1), lambda t, i: make("and", t, flag(i))))],
    "hidden and": lambda n: [
        negate(nest(n, flag(-1), lambda t, i: make("ite", flag(i), t, FALSE)))
    ],
    "sum": lambda n: [
        make(
            "=",
            integer(7),
            nest(n, integer(0), lambda t, i: make("-", make("str.len", text(i)), t)),
        )
    ],
    "concatenation": lambda n: [
        make("str.<", A, nest(n, text(0), lambda t, i: make("str.++", t, text(i))))
    ],
    "chain": lambda n: [make("=", text(i + 1), make("str.++", text(i), text(0))) for i in range(n)],
    "doubling": lambda n: [
        make("=", text(i + 1), make("str.++", text(i), text(i))) for i in range(n)
    ],
    "doubling lets": lambda n: [
        make("str.<", A, nest(n, text(0), lambda t, i: make("str.++", t, t)))
    ],
    "units": lambda n: [*(make("=>", flag(i), flag(i + 1)) for i in range(n)), flag(0)],
}


@pytest.mark.parametrize("shape", GROWING)
def test_steps_grow_linearly(shape):
    spent = []
    for size in (300, 1200):
        rewriter = Rewriter(Languages())
        reduce(GROWING[shape](size), rewriter)
        spent.append(rewriter.budget.spent)
    assert spent[1] < 6 * spent[0]


@pytest.mark.parametrize(("size", "expected"), [(3 << 100, Sat), ((3 << 100) + 2, Unsat)])
def test_a_doubled_string_is_measured_without_being_built(size, expected):
    doubled = nest(100, text(0), lambda t, i: make("str.++", t, t))
    assertions = [make("=", make("str.len", doubled), integer(size))]
    assert isinstance(Engine().check(assertions), expected)

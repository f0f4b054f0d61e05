"""Nothing unrelated matters: not an earlier check, nor an assertion that shares no symbol.

Costs are counted in steps, which repeat from run to run.
"""

from pathlib import Path

import pytest

import strsolve
from smtlib_frontend.parser import parse_assertions
from strsolve.base.model import Sat, Unsat
from strsolve.session.stack import AssertionStack
from strsolve.solver.plan import ROUTES

ROOT = Path(__file__).parents[1]

CENTRES = [
    (0, 4, 3), (3, 4, -4), (-2, -6, -4), (4, -2, -5), (-6, 3, -2), (2, -4, 3),
    (0, 0, 5), (-4, 6, 1), (5, -1, -1), (-6, 0, -2), (0, 4, 5), (-4, 6, -6),
]  # fmt: skip


def distance(centre):
    sides = [
        f"(- {v} (/ {c}.0 10.0))" if c >= 0 else f"(+ {v} 0.{-c})" for v, c in zip("xyz", centre)
    ]
    return f"(+ {' '.join(f'(* {side} {side})' for side in sides)})"


def declared(sort, names):
    return "".join(f"(declare-const {name} {sort})" for name in names)


PROBLEMS = {
    "balls that cover a ball": (
        declared("Real", "xyz")
        + f"(assert (< {distance((0, 0, 0))} 1.0))"
        + "".join(f"(assert (> {distance(centre)} 1.2))" for centre in CENTRES),
        Unsat,
    ),
    "factors": (
        declared("(_ BitVec 24)", "ab")
        + "(assert (= (bvmul a b) (_ bv1022117 24)))"
        + "(assert (bvult a (_ bv4096 24)))"
        + "(assert (bvult b (_ bv4096 24)))",
        Sat,
    ),
    "commuting words": (
        declared("String", "xy")
        + '(assert (= (str.++ x "ab" y) (str.++ y "ba" x)))(assert (> (str.len x) 40))',
        Sat,
    ),
    "a sanitizer": (
        declared("String", "x")
        + '(assert (str.contains (str.replace_all (str.replace_all x "<" "") ">" "") "<"))',
        Unsat,
    ),
    "a function of strings": (
        "(declare-fun f (String) String)"
        + declared("String", "xy")
        + '(assert (= (f x) (str.++ (f y) "a")))(assert (str.prefixof x y))'
        + "(assert (= (str.len x) (str.len y)))",
        Unsat,
    ),
    "an axiom": (
        "(declare-fun f (Int) Int)(assert (forall ((n Int)) (> (f (+ n 1)) (f n))))"
        "(assert (< (f 3) (f 0)))",
        Unsat,
    ),
    "a recursion": (
        '(define-fun-rec twice ((w String)) String (ite (= w "") "" (str.++ (str.at w 0)'
        " (str.at w 0) (twice (str.substr w 1 (str.len w))))))"
        + declared("String", "x")
        + '(assert (= (twice x) "aabbcc"))',
        Sat,
    ),
}

UNRELATED = {
    "a string": '(declare-const other String)(assert (= other "a"))',
    "a real": "(declare-const other Real)(assert (> other 0.5))",
    "a bit-vector": "(declare-const other (_ BitVec 8))(assert (bvugt other #x07))",
    "an axiom": "(declare-fun other (Int) Int)(assert (forall ((n Int)) (> (other n) n)))",
    "a recursive function": "(define-fun-rec other ((n Int)) Int"
    " (ite (<= n 0) 0 (+ n (other (- n 1)))))(assert (= (other 3) 6))",
}


def checked(stack, script=""):
    """The kind of the answer, and the steps that it took."""
    for formula in parse_assertions(script):
        stack.add(formula)
    budget = stack.engine.context.budget
    before = budget.spent
    return type(stack.check([], 60)), budget.spent - before


@pytest.fixture(scope="module", params=PROBLEMS)
def problem(request):
    """Its script, its answer, and its cost by itself."""
    script, expected = PROBLEMS[request.param]
    answer, steps = checked(AssertionStack(), script)
    assert answer is expected
    return script, expected, steps


@pytest.mark.parametrize("other", UNRELATED)
def test_an_unrelated_assertion_costs_little_more_than_itself(problem, other):
    script, expected, steps = problem
    answer, own_steps = checked(AssertionStack(), UNRELATED[other])
    assert answer is Sat
    answer, together = checked(AssertionStack(), script + UNRELATED[other])
    assert answer is expected
    assert together <= 1.5 * (steps + own_steps) + 1_000


def test_an_earlier_check_costs_little(problem):
    script, expected, steps = problem
    stack = AssertionStack()
    assert checked(stack)[0] is Sat
    for _ in range(2):
        answer, later = checked(stack, script if not stack.assertions else "")
        assert answer is expected
        assert later <= 1.5 * steps + 40_000


@pytest.mark.parametrize("other", UNRELATED)
def test_a_component_is_solved_once_while_others_come_and_go(other):
    stack = AssertionStack()
    assert checked(stack, UNRELATED[other])[0] is Sat
    for number in range(3):
        stack.push(1)
        answer, steps = checked(stack, f"(declare-const n Int)(assert (= n {number}))")
        assert answer is Sat and steps < 100
        stack.pop(1)


@pytest.mark.parametrize("other", UNRELATED)
def test_an_unrelated_assertion_changes_no_optimum(other):
    script = """(declare-const r Real)(declare-const n Int)(assert (< r 2.5))(assert (< n 900))
        (maximize n)(maximize r)(check-sat)(get-objectives)"""
    assert strsolve.run(UNRELATED[other] + script) == strsolve.run(script)
    assert strsolve.run(script)[0] == "sat"


def test_a_hard_component_does_not_hide_a_false_one():
    cubes = "(assert (= (+ (* a a a) (* b b b) (* c c c)) 33))"
    stack = AssertionStack()
    stack.engine.step_limit = 1_000_000
    assert (
        checked(stack, declared("Int", "abc") + cubes + PROBLEMS["a function of strings"][0])[0]
        is Unsat
    )


def test_the_manual_lists_the_routes_in_order():
    page = (ROOT / "docs/core.md").read_text()
    table = page[page.index("| route |") :].partition("\n\n")[0]
    assert [row.split("`")[1] for row in table.splitlines()[2:]] == [r.name for r in ROUTES]

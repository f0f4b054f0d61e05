"""Components, as assertions come and go."""

from random import Random

import pytest

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.trail import Trail
from smtlib_frontend.walk import variables
from strsolve.solver.census import NOT_PLAIN
from strsolve.solver.components import Components, split

DECLARATIONS = (
    "".join(f"(declare-const {name} String)" for name in "stuvwxyz")
    + "(declare-const m Int)(declare-const n Int)(declare-const p Real)(declare-const q Real)"
    + "(declare-fun f (Int) Int)(declare-sort U 0)(declare-const a U)"
    + "(declare-datatype L ((nil) (cons (head Int) (tail L))))"
    + "(declare-const k L)(declare-const l L)(declare-const i (Seq Int))(declare-const j (Seq Int))"
)


def parse(*formulas):
    return parse_assertions(DECLARATIONS + "".join(f"(assert {each})" for each in formulas))


def parts_of(components):
    return [components.in_order(part) for part in components.of(components.places)]


@pytest.mark.parametrize(
    "first, second, are_linked",
    [
        ('(= x "a")', '(= y "a")', False),
        ("(= x (str.rev z))", "(str.< z y)", True),
        ("(= (f m) 1)", "(= (f n) 2)", True),
        ("(= (div m 0) 1)", "(= (div n 0) 2)", True),
        ("(= (div m 2) 1)", "(= (div n 2) 2)", False),
        ("(= (/ 1.0 p) 1.0)", "(= (/ q 0.0) 2.0)", True),
        ("(= (/ p 2.0) 1.0)", "(= (/ q 2.0) 1.0)", False),
        ("(= (head k) 1)", "(= (head l) 2)", True),
        ("(= k nil)", "(= l nil)", False),
        ("(= (seq.nth i 5) 1)", "(= (seq.nth j 5) 2)", True),
        ("(forall ((b U) (c U)) (= b c))", "(exists ((b U)) (distinct a b))", True),
    ],
)
def test_what_links_two_assertions(first, second, are_linked):
    assert len(parts_of(split(parse(first, second)))) == (1 if are_linked else 2)


def test_a_conjunction_is_split():
    assert parts_of(split(parse("(and (> m 0) (and (> n 0) (< m 5)))"))) == [
        parse("(> m 0)", "(< m 5)"),
        parse("(> n 0)"),
    ]


def test_a_shared_ground_term_gives_its_features_to_each_user():
    components = split(parse("(= m (to_int 1.5))", "(= n (to_int 1.5))", '(= x "")'))
    found = [part.census.has(NOT_PLAIN) for part in components.of(components.places)]
    assert found == [True, True, False]


def test_against_a_closure_after_each_push_and_pop():
    rng = Random(1)
    names = [*"stuvwxyz", '"a"']
    pool = parse(*[f"(str.prefixof {rng.choice(names)} {rng.choice(names)})" for _ in range(30)])
    trail, stack, counts = Trail(), [], set()
    components = Components(trail)
    for _ in range(600):
        if trail.level and rng.random() < 0.3:
            trail.pop_to(rng.randrange(trail.level))
        trail.level += int(not trail.level or rng.random() < 0.5)
        trail.append(stack, rng.choice(pool))
        components.add(stack[-1])
        expected = []
        for formula in stack:
            symbols = {formula, *variables([formula])}
            linked = [part for part in expected if part & symbols]
            expected = [part for part in expected if not part & symbols] + [symbols.union(*linked)]
        found = {frozenset(part) for part in parts_of(components)}
        assert found == {frozenset(part.intersection(stack)) for part in expected}
        counts.add(len(found))
    assert {1, 2, 3, 4} <= counts

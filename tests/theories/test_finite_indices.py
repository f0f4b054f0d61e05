"""Arrays whose indices are few, or may be, against enumeration."""

import itertools
import random

import pytest

import strsolve

SORTS = """(declare-sort User 0)(declare-const ann User)(declare-const bob User)
(declare-datatype Owner ((nobody) (owned (by User))))
(declare-datatype Mode ((off) (on (mode RoundingMode))))
(declare-datatype Pair ((pair (first RoundingMode) (second RoundingMode))))
"""
TWO_USERS = "(assert (distinct ann bob))(assert (forall ((u User)) (or (= u ann) (= u bob))))"
MODES = ["RNE", "RNA", "RTP", "RTN", "RTZ"]
BITS = ["00", "01", "10", "11"]
FLOATS = [f"(fp #b{s} #b{e} #b{f})" for s in "01" for e in BITS[:3] for f in BITS]
FLAGS = [
    f"(store ((as const (Array Bool Bool)) {a}) true {b})"
    for a, b in itertools.product(["false", "true"], repeat=2)
]
# A sort, all its values, and what makes them all.
INDICES = [
    ("Bool", ["false", "true"], ""),
    ("(_ BitVec 1)", ["#b0", "#b1"], ""),
    ("(_ BitVec 3)", [f"(_ bv{n} 3)" for n in range(8)], ""),
    ("RoundingMode", MODES, ""),
    ("Mode", ["off", *[f"(on {mode})" for mode in MODES]], ""),
    ("Pair", [f"(pair {a} {b})" for a in MODES for b in MODES], ""),
    ("(_ FloatingPoint 2 3)", [*FLOATS, "(_ NaN 2 3)", "(_ +oo 2 3)", "(_ -oo 2 3)"], ""),
    ("(Array Bool Bool)", FLAGS, ""),
    ("User", ["ann", "bob"], TWO_USERS),
    ("Owner", ["nobody", "(owned ann)", "(owned bob)"], TWO_USERS),
]
ELEMENTS = [("Bool", ["false", "true"]), ("Int", ["0", "1"]), ("String", ['""', '"a"'])]
SEEDS = 4


def random_array(rng, sort, indices, items):
    """The text, and the element at each index: a place in `items`, or among the unknowns."""
    table = [rng.randrange(4)] * len(indices)
    text = f"((as const {sort}) {items[table[0]]})"
    places = rng.sample(range(len(indices)), len(indices) - rng.choice([0, 0, 1, len(indices)]))
    usual = rng.randrange(4)
    for place in places:
        table[place] = usual if rng.random() > 0.5 / len(indices) else rng.randrange(4)
        text = f"(store {text} {indices[place]} {items[table[place]]})"
    return text, table


@pytest.mark.parametrize("index, indices, axioms", INDICES, ids=[row[0] for row in INDICES])
def test_stores_may_cover_all_indices(index, indices, axioms):
    decided = 0
    for seed in range(SEEDS):
        rng = random.Random(f"{index}{seed}")
        element, values = rng.choice(ELEMENTS)
        script = "(set-option :reproducible-resource-limit 1000000)" + SORTS + axioms
        for name in "xy":
            script += f"(declare-const {name} {element})"
            script += f"(assert (or (= {name} {values[0]}) (= {name} {values[1]})))"
        rows, expected = list(itertools.product([0], [1], [0, 1], [0, 1])), []
        for is_equal in [True, rng.random() < 0.5]:
            sort, items = f"(Array {index} {element})", [*values, "x", "y"]
            (a, left), (b, right) = [random_array(rng, sort, indices, items) for _ in range(2)]
            script += f"(assert ({'=' if is_equal else 'distinct'} {a} {b}))(check-sat)"
            rows = [r for r in rows if all(r[i] == r[j] for i, j in zip(left, right)) == is_equal]
            expected.append("sat" if rows else "unsat")
        for answer, right in zip(strsolve.run(script), expected, strict=True):
            assert answer in (right, "unknown"), script
            decided += answer == right
    assert decided >= SEEDS


@pytest.mark.parametrize("string", ["", "(declare-const s String)(assert (< 1 (str.len s)))"])
@pytest.mark.parametrize(
    "sort, count",
    [
        ("(Array Bool Bool)", 4),
        ("(Array (_ BitVec 1) Bool)", 4),
        ("(Array (Array Bool Unit) Bool)", 2),
        ("(Array (Array Unit Bool) Bool)", 4),
        ("(Array Int Unit)", 1),
    ],
)
def test_a_finite_sort_of_arrays_has_its_size(sort, count, string):
    """A wrong model of z3 costs the answer, and is no internal error."""
    for number, right in [(count, "sat"), (count + 1, "unsat")]:
        names = [f"a{i}" for i in range(number)]
        script = f"(declare-datatype Unit ((unit))){string}(declare-const f (Array {sort} Int))"
        for place, name in enumerate(names):
            script += f"(declare-const {name} {sort})(assert (= (select f {name}) {place}))"
        assert strsolve.solve(script, timeout=20).status in (right, "unknown")


def test_an_optimum_may_need_stores_at_all_indices():
    sort, stores = "(Array Pair Int)", "((as const (Array Pair Int)) 0)"
    for index in INDICES[5][1]:
        stores = f"(store {stores} {index} n)"
    script = f"""{SORTS}(declare-const n Int)(assert (<= 0 n 3))
        (assert-soft (= n 0) :weight 1)(assert-soft (= n 3) :weight 5)
        (assert (= {stores} ((as const {sort}) n)))(check-sat)(get-value (n))"""
    assert strsolve.run(script) == ["sat", "((n 3))"]


def test_a_replaced_default_makes_no_cycle():
    stores = "((as const (Array Pair Tree)) root)"
    for index in INDICES[5][1]:
        stores = f"(store {stores} {index} leaf)"
    script = f"""{SORTS}(declare-datatype Tree ((leaf) (node (kids (Array Pair Tree)))))
        (declare-const root Tree)(assert (= root (node {stores})))"""
    assert strsolve.solve(script, timeout=20).status != "unsat"

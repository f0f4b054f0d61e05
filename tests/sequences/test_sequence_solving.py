import pytest

from smtlib_frontend.parser import parse_assertions
from strsolve.base.model import Sat, Unsat
from strsolve.solver.engine import Engine

PRELUDE = """
(declare-const x (Seq T)) (declare-const y (Seq T)) (declare-const z (Seq T))
(declare-const d T) (declare-const e T) (declare-const i Int) (declare-const j Int)
(define-fun nil () (Seq T) (as seq.empty (Seq T)))
(define-fun inside ((k Int) (s (Seq T))) Bool (and (<= 0 k) (< k (seq.len s))))
(define-fun has ((s (Seq T)) (v T)) Bool (seq.contains s (seq.unit v)))
(define-fun set ((s (Seq T)) (k Int) (v T)) (Seq T) (seq.update s k (seq.unit v)))
(define-fun take ((s (Seq T)) (k Int)) (Seq T) (seq.extract s 0 k))
(define-fun drop ((s (Seq T)) (k Int)) (Seq T) (seq.extract s k (- (seq.len s) k)))
(define-fun swap ((s (Seq T))) (Seq T) (set (set s i (seq.nth s j)) j (seq.nth s i)))
"""

LAWS = [
    "(=> (inside i x) (= x (seq.++ (take x i) (drop x i))))",
    "(=> (inside i x) (= (take x (+ i 1)) (seq.++ (take x i) (seq.unit (seq.nth x i)))))",
    "(= (seq.++ x (seq.++ y z)) (seq.++ (seq.++ x y) z))",
    "(=> (= (seq.++ x y) (seq.++ x z)) (= y z))",
    "(= (seq.rev (seq.rev x)) x)",
    "(= (seq.rev (seq.++ x y)) (seq.++ (seq.rev y) (seq.rev x)))",
    "(=> (distinct i j) (= (set (set x i d) j e) (set (set x j e) i d)))",
    "(=> (and (inside i x) (inside j x)) (= (swap (swap x)) x))",
    "(=> (inside i x) (= (set x i e) (seq.++ (take x i) (seq.unit e) (drop x (+ i 1)))))",
    "(=> (inside i x) (has x (seq.nth x i)))",
    "(= (has (seq.++ x y) e) (or (has x e) (has y e)))",
    "(= (has (seq.rev x) e) (has x e))",
    "(=> (and (inside i x) (inside j x)) (= (has (swap x) e) (has x e)))",
    "(=> (has (set x i d) e) (or (= d e) (has x e)))",
    "(=> (and (seq.contains x y) (seq.contains y z)) (seq.contains x z))",
    "(=> (and (seq.contains x y) (seq.contains y x)) (= x y))",
    "(=> (seq.contains x y) (seq.contains (seq.rev x) (seq.rev y)))",
    "(seq.contains x (seq.extract x i j))",
    "(=> (and (seq.prefixof x z) (seq.prefixof y z)) (or (seq.prefixof x y) (seq.prefixof y x)))",
    "(= (seq.contains x y) (>= (seq.indexof x y 0) 0))",
    "(<= (seq.indexof x y 0) (seq.last_indexof x y))",
    "(=> (seq.contains x y) (= (seq.indexof (seq.++ x z) y 0) (seq.indexof x y 0)))",
    "(not (has (take x (seq.indexof x (seq.unit e) 0)) e))",
    "(= (seq.last_indexof (seq.++ x (seq.unit e)) (seq.unit e)) (seq.len x))",
    "(= (seq.replace x y y) x)",
    "(=> (seq.contains x y) (seq.contains (seq.replace x y z) z))",
    "(<= (seq.len (seq.replace_all x y nil)) (seq.len x))",
    "(=> (= x y) (= (seq.nth x (- 1)) (seq.nth y (- 1))))",
    "(=> (= (seq.len x) 0) (= (seq.nth x i) (seq.nth nil i)))",
    "(=> (= (seq.++ x (seq.unit d)) (seq.++ (seq.unit e) x)) (= d e))",
    "(=> (distinct d e) (not (has (seq.replace_all x (seq.unit d) (seq.unit e)) d)))",
]

NO_LAWS = [
    "(= (seq.++ x y) (seq.++ y x))",
    "(= (seq.rev x) x)",
    "(has x (seq.nth x i))",
    "(= (seq.nth (seq.++ x y) (- 1)) (seq.nth x (- 1)))",
    "(=> (seq.contains (seq.++ x y) z) (or (seq.contains x z) (seq.contains y z)))",
    "(=> (= (seq.len x) 5000) (or (has x d) (has x e) (distinct d e)))",
    "(=> (> (seq.len x) 40) (distinct (seq.++ x (seq.unit e)) (seq.++ (seq.unit e) x)))",
]


def check(script, element="Int"):
    return Engine().check(parse_assertions(f"(define-sort T () {element})" + PRELUDE + script), 60)


@pytest.mark.parametrize("element", ["Int", "String"])
@pytest.mark.parametrize("law", LAWS)
def test_a_law_is_proved_for_all_lengths(law, element):
    assert isinstance(check(f"(assert (not {law}))", element), Unsat)


@pytest.mark.parametrize("element", ["Int", "Bool", "String", "(Seq Int)"])
@pytest.mark.parametrize("claim", NO_LAWS)
def test_a_false_claim_has_a_counterexample(claim, element):
    assert isinstance(check(f"(assert (not {claim}))", element), Sat)


@pytest.mark.parametrize(
    ("script", "answer"),
    [
        ("(= (seq.len x) 1) (= (seq.len y) 1) (= (seq.len z) 1) (distinct x y z)", Unsat),
        ("(= (seq.len x) 2) (= (seq.len y) 2) (= (seq.len z) 2) (distinct x y z)", Sat),
        ("(> (seq.len x) 0) (not (has x true)) (not (has x false))", Unsat),
        ("(= (seq.len x) 30) (not (seq.contains x (seq.++ (seq.unit e) (seq.unit e))))", Sat),
    ],
)
def test_a_finite_sort_has_few_sequences(script, answer):
    assert isinstance(check(f"(assert (and {script}))", "Bool"), answer)


HOLDERS = """
(declare-fun f ((Seq T)) Int) (declare-const a (Array (Seq T) Int))
(declare-const b (Array Int (Seq T))) (declare-const w (Seq (Seq T)))
(declare-datatype Json ((null) (text (content String)) (list (items (Seq Json)))))
(declare-const u Json) (declare-const v Json)
(define-fun twice ((s (Seq T))) (Seq T) (seq.map (lambda ((n Int)) (* 2 n)) s))
(define-fun sum ((s (Seq T))) Int (seq.foldl (lambda ((t Int) (n Int)) (+ t n)) 0 s))
(define-fun plus ((s (Seq T)) (k Int)) (Seq T) (seq.map (lambda ((n Int)) (+ n k)) s))
"""


@pytest.mark.parametrize(
    ("script", "answer"),
    [
        ("(distinct (f (seq.++ x nil)) (f (seq.rev (seq.rev x))))", Unsat),
        ("(distinct (f x) (f y) (f z) (f nil))", Sat),
        ("(distinct (select (store a x 1) (take x (seq.len x))) 1)", Unsat),
        ("(distinct (select b i) (select b j) nil) (= (select a (select b i)) 7)", Sat),
        ("(seq.contains w (seq.unit (take x 0))) (not (seq.contains w (seq.unit nil)))", Unsat),
        ('(= (seq.len (items u)) 2) ((_ is list) u) (= (seq.nth (items u) 1) (text "a"))', Sat),
        ("(= u (list (seq.unit u)))", Unsat),
        ("((_ is list) u) (seq.contains (items u) (seq.unit v)) (= v (list (seq.unit u)))", Unsat),
        ("(= (items u) (seq.++ (items v) (seq.unit v))) (> (seq.len (items v)) 3)", Sat),
        ("(inside i x) (= (seq.nth (twice x) i) 7)", Unsat),
        ("(distinct (twice (seq.++ x y)) (seq.++ (twice x) (twice y)))", Unsat),
        ("(has (twice x) 6) (not (has x 3))", Unsat),
        ("(= (twice x) (seq.rev y)) (> (seq.len x) 5) (has y 8) (= (sum x) 100)", Sat),
        ("(distinct (sum (seq.++ x (seq.unit e))) (+ (sum x) e))", Unsat),
        ("(= (seq.len x) 3) (distinct (sum (twice x)) (* 2 (sum x)))", Unsat),
        (
            "(= (seq.len x) 2) (distinct (plus x (seq.nth (plus x 1) 0))"
            " (plus x (+ (seq.nth x 0) 1)))",
            Unsat,
        ),
        ("(= (seq.mapi (lambda ((k Int) (n Int)) (+ k n)) 5 x) (twice x)) (has x 7)", Sat),
        ("(= (seq.foldli (lambda ((k Int) (t Int) (n Int)) (+ t k)) 1 0 x) 10)", Sat),
        ("(set.member e (set.minus (set.insert 1 2 (set.singleton 3)) (set.singleton e)))", Unsat),
        (
            "(= (set.union (set.singleton d) (set.singleton e)) (set.insert 1 (set.singleton 2)))",
            Sat,
        ),
        (
            "(set.subset (set.singleton d) (set.inter (set.singleton e) (set.singleton 1)))"
            " (> d 1)",
            Unsat,
        ),
        (
            "(forall ((k Int)) (=> (inside k x) (> (seq.nth x k) 0))) (> e 0)"
            " (has (seq.rev (seq.++ x (seq.unit e))) 0)",
            Unsat,
        ),
        ("(forall ((k Int)) (=> (inside k x) (> (seq.nth x k) k))) (= (seq.len x) 6)", Sat),
    ],
)
def test_sequences_mix_with_other_theories(script, answer):
    assert isinstance(check(f"{HOLDERS} (assert (and {script}))"), answer)


TREES = """
(declare-datatype Rose ((node (label Int) (kids (Seq Rose)))))
(declare-datatype Table ((blank) (rows (at (Array Int (Seq Table))))))
(declare-const t Rose) (declare-const forest (Seq Rose)) (declare-const table Table)
"""


@pytest.mark.parametrize(
    ("script", "answer"),
    [
        ("(= (seq.len forest) 2) (= (seq.nth forest 0) t)", Sat),
        ("(= (seq.len (kids t)) 3) (= (label (seq.nth (kids t) 1)) 5)", Sat),
        ("(= t (seq.nth (kids t) 0))", Sat),
        ("(= (seq.unit t) (kids t))", Unsat),
        ("((_ is rows) table) (= (select (at table) 0) (seq.unit table))", Unsat),
        ("(seq.contains forest (seq.unit t)) (forall ((k Int)) (<= (* 2 k) (label t)))", Unsat),
    ],
)
def test_no_tree_holds_itself(script, answer):
    assert isinstance(check(f"{TREES} (assert (and {script}))"), answer)

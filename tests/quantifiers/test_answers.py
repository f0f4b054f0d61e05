"""Whole scripts. Every `sat` has been through the checker, or the engine would have raised."""

import pytest

import strsolve
from strsolve.solver.theories.quantifiers import instantiation

DECLARATIONS = """
(declare-sort U 0) (declare-const u U) (declare-const v U)
(declare-const s String) (declare-const t String) (declare-const n Int) (declare-const b Bool)
(declare-const q (Seq Int)) (declare-const r (Seq Int)) (declare-const a (Array Int Int))
(declare-fun f (String) String) (declare-fun g (Int) Int) (declare-fun p (String) Bool)
(declare-fun name (U) String) (declare-fun next (U) U) (declare-fun size (RegLan) Int)
(declare-datatype Colour ((red) (green) (blue))) (declare-fun label (Colour) String)
"""


def below(bound, body, index="i"):
    return f"(forall (({index} Int)) (=> (and (<= 0 {index}) (< {index} {bound})) {body}))"


def ascending(length, read, order):
    guard = f"(and (<= 0 i) (< i j) (< j {length}))"
    claim = f"({order} {read.format('i')} {read.format('j')})"
    return f"(forall ((i Int) (j Int)) (=> {guard} {claim}))"


MIRRORED = below("(str.len s)", "(= (str.at s i) (str.at t (- (str.len s) 1 i)))")
SAME_LETTERS = below("(str.len s)", "(= (str.at s i) (str.at t i))")
SAME_ELEMENTS = below("(seq.len q)", "(= (seq.nth q i) (seq.nth r i))")
SORTED_TEXT = ascending("(str.len s)", "(str.at s {})", "str.<")
SORTED_LIST = ascending("(seq.len q)", "(seq.nth q {})", "<")
LAST_DOT = '(and (= (str.at s n) ".") (forall ((i Int)) (=> (< n i) (distinct (str.at s i) "."))))'
DOUBLED = below("(str.len s)", "(= (str.at t (* 2 i)) (str.at t (+ (* 2 i) 1)) (str.at s i))")
KEEPS_LENGTH = "(forall ((x String)) (= (str.len (f x)) (str.len x)))"
RISING = "(forall ((x Int) (y Int)) (=> (<= x y) (<= (g x) (g y))))"
NAMES_DIFFER = "(forall ((x U) (y U)) (=> (= (name x) (name y)) (= x y)))"

CASES = {
    "mirror": ("sat", MIRRORED, '(str.prefixof "abc" s)', "(> (str.len s) 5)"),
    "mirror ends": ("unsat", MIRRORED, '(str.suffixof "a" s)', '(str.prefixof "b" t)'),
    "mirror is reversal": (
        "unsat",
        MIRRORED,
        "(= (str.len s) (str.len t))",
        "(distinct t (str.rev s))",
    ),
    "prefix by letters": ("unsat", SAME_LETTERS, "(not (str.prefixof s t))"),
    "longer by letters": ("sat", SAME_LETTERS, "(distinct s t)", "(> (str.len s) 3)"),
    "sorted text": ("sat", SORTED_TEXT, "(= (str.len s) 6)", '(str.contains s "m")'),
    "sorted text descends": ("unsat", SORTED_TEXT, '(str.contains s "ba")'),
    "sorted text repeats": ("unsat", SORTED_TEXT, "(= s (str.++ t t))", '(distinct t "")'),
    "last dot": ("unsat", LAST_DOT, '(distinct n (seq.last_indexof s "."))'),
    "last dot of two": ("sat", LAST_DOT, '(< 0 (str.indexof s "." 0) n)'),
    "doubled": ("sat", DOUBLED, '(= t "aabbcc")', "(= (str.len s) 3)"),
    "not doubled": ("unsat", DOUBLED, '(str.prefixof "aabc" t)', "(> (str.len s) 1)"),
    "sorted list": ("sat", SORTED_LIST, "(= (seq.len q) 4)", "(= (seq.nth q 2) 0)"),
    "sorted list rotates": ("unsat", SORTED_LIST, "(= q (seq.++ (seq.unit 5) r (seq.unit 4)))"),
    "equal lists": ("unsat", SAME_ELEMENTS, "(= (seq.len q) (seq.len r))", "(distinct q r)"),
    "array": ("sat", below("n", "(= (select a i) (* 2 i))"), "(= n 5)"),
    "array everywhere": ("unsat", "(forall ((i Int)) (> (select a i) 0))", "(< (select a n) 0)"),
    "specification": ("sat", KEEPS_LENGTH, '(= (f "ab") "cd")'),
    "specification twice": ("unsat", KEEPS_LENGTH, '(= (f (f (f s))) (str.++ s "!"))'),
    "definition": ("sat", '(forall ((x String)) (= (f x) (str.++ x "!")))', '(= (f s) "hi!")'),
    "cases": (
        "sat",
        "(forall ((x Int)) (=> (< x 0) (= (g x) 0)))",
        "(forall ((x Int)) (=> (> x 9) (> (g x) x)))",
        "(= (g n) 20)",
    ),
    "monotone": ("sat", RISING, "(= (g 0) 3)", "(= (g 10) 7)"),
    "not monotone": ("unsat", RISING, "(> (g n) (g (+ n 2)))"),
    "chain": ("unsat", "(forall ((x Int)) (< (g x) (g (+ x 1))))", "(= (g n) (g (+ n 6)))"),
    "predicate": ("sat", '(forall ((x String)) (=> (p x) (str.prefixof "/" x)))', "(p s)"),
    "injective": ("sat", NAMES_DIFFER, "(distinct u v)"),
    "not injective": ("unsat", NAMES_DIFFER, "(distinct u v)", '(= (name u) "a" (name v))'),
    "one element": ("unsat", "(forall ((x U) (y U)) (= x y))", "(distinct u v)"),
    "no element": ("unsat", "(forall ((x U)) (distinct (name x) (name x)))"),
    "cycle": ("sat", "(forall ((x U)) (and (distinct x (next x)) (= x (next (next x)))))"),
    "enumeration": (
        "sat",
        "(forall ((c Colour)) (= (str.len (label c)) 2))",
        "(distinct (label red) (label blue))",
    ),
    "bit-vector": ("unsat", "(forall ((x (_ BitVec 8))) (distinct (bvmul x #x03) #x01))"),
    "real": ("sat", "(forall ((x Real)) (=> (> x (to_real n)) (> x 2.5)))"),
    "between": ("unsat", "(forall ((x Int)) (or (<= x n) (>= x (+ n 2))))"),
    "alternation": ("sat", "(forall ((x String)) (exists ((y String)) (= y (str.++ x s))))"),
    "no longest": ("unsat", "(forall ((x String)) (<= (str.len x) (str.len s)))"),
    "neutral": ("unsat", "(forall ((x String)) (= (str.++ s x) x))", '(distinct s "")'),
    "no cut": (
        "unsat",
        '(forall ((x String) (y String)) (distinct s (str.++ x "@" y)))',
        '(str.suffixof "@a" s)',
    ),
    "closed": ("unsat", "(= b (exists ((x String)) (= (str.to_int x) 7)))", "(not b)"),
    "vacuous": ("sat", "(forall ((x String) (y U)) (= s t))"),
    "in a term": ("sat", f"(= (ite {SAME_LETTERS} 1 2) n 2)"),
    "languages": (
        "unsat",
        "(forall ((x RegLan)) (=> (str.in_re s x) (str.in_re t x)))",
        '(= s "a")',
        '(= t "b")',
    ),
    "function of a language": ("sat", "(distinct (size re.all) (size re.none))"),
    "function of one language": ("unsat", "(distinct (size re.all) (size (re.* re.allchar)))"),
}


def responses(*assertions, then=""):
    script = DECLARATIONS + "".join(f"(assert {assertion})" for assertion in assertions)
    return strsolve.run(f"{script}(check-sat){then}", timeout=60)


@pytest.mark.parametrize("case", CASES)
def test_answer(case):
    answer, *assertions = CASES[case]
    assert responses(*assertions) == [answer]


def test_a_model_defines_a_function_everywhere():
    lengths = '(get-value ((str.len (f "other")) (exists ((x String)) (= (f x) "ab!"))))'
    answer, values = responses(KEEPS_LENGTH, '(= (f "ab") "cd")', then=lengths)
    assert (answer, values.count(" 5)"), values.count(" true)")) == ("sat", 1, 1)


def test_a_pattern_guides_instantiation():
    axiom = "(forall ((x String)) (! (= (str.len (f x)) (g 0)) :pattern ((f x)) :qid lengths))"
    goal = "(distinct (str.len (f s)) (str.len (f t)))"
    answer, statistics = responses(axiom, goal, then="(get-info :all-statistics)")
    assert answer == "unsat"
    assert ":quantifier-instances 2" in statistics


def test_a_pattern_that_never_matches_hides_nothing():
    axiom = "(forall ((x String)) (! (distinct (f x) s) :pattern ((p x))))"
    assert responses(axiom, '(= (f "a") s)') == ["unsat"]


def test_axioms_that_the_goal_does_not_need_are_not_instantiated():
    goal = '(= (str.++ "a" s) (str.++ s "b"))'
    answer, statistics = responses(KEEPS_LENGTH, RISING, goal, then="(get-info :all-statistics)")
    assert answer == "unsat"
    assert ":quantifier-instances" not in statistics


# Only an infinite sort has such a function.
ENDLESS = "(forall ((x U)) (< (str.len (name x)) (str.len (name (next x)))))"


def test_an_unknown_names_the_quantifier(monkeypatch):
    monkeypatch.setattr(instantiation, "_MOST_UNBOUNDED_ROUNDS", 2)
    answer, reason = responses(ENDLESS, then="(get-info :reason-unknown)")
    assert (answer, "the quantifier over x" in reason) == ("unknown", True)


@pytest.mark.parametrize("obstacle", [ENDLESS, "(no-such-operator s)"])
def test_an_undecided_part_hides_no_refutation(obstacle):
    assert responses(obstacle, KEEPS_LENGTH, '(= (f "a") "")')[-1] == "unsat"


@pytest.mark.parametrize(
    ("sort", "condition", "axiom"),
    [
        ("Int", "(> k 5000)", "(= (h x) (+ (rec x) 1))"),
        ("Int", "(= (mod (* k 7) 10007) 5000)", "(> (h x) (rec x))"),
        ("String", '(str.contains k "zebra")', "(= (h x) (+ (rec x) 1))"),
    ],
)
def test_a_model_closes_no_cycle_through_a_recursive_definition(sort, condition, axiom):
    script = f"""(declare-fun h ({sort}) Int)
        (define-fun-rec rec ((k {sort})) Int (ite {condition} (h k) 0))
        (assert (forall ((x {sort})) {axiom})) (check-sat)"""
    assert strsolve.run(script, timeout=60) == ["unsat"]


def fold(body, start, *elements):
    units = "".join(f" (seq.unit {element})" for element in elements)
    subject = f"(seq.++ (as seq.empty (Seq Int)){units})"
    return f"(seq.foldl (lambda ((so-far Int) (e Int)) {body}) {start} {subject})"


ADDS_THREE = f"(forall ((k Int)) (= (g k) {fold('(+ so-far e k)', 1, 2)}))"
ALTERNATES = f"(forall ((i Int)) (= 1 {fold('(+ so-far (mod (g (+ i e)) 2))', 0, 0, 1)}))"
COUNT_OF_I = fold("(ite (= i e) (+ so-far 1) so-far)", 0, "n", "(g 0)")


@pytest.mark.parametrize(
    "case",
    [
        ("sat", ADDS_THREE, "(= (seq.map (lambda ((w Int)) (g w)) (seq.unit 5)) (seq.unit 8))"),
        ("unsat", ADDS_THREE, "(= (seq.map (lambda ((w Int)) (g w)) (seq.unit 5)) (seq.unit 4))"),
        ("sat", ADDS_THREE, f"(= {fold('(+ e (g so-far))', 'n', 10)} 20)", "(= n 7)"),
        ("sat", ADDS_THREE, f"(forall ((i Int)) (= {fold('(+ e (g so-far))', 'i', 1)} (+ i 4)))"),
        ("sat", ADDS_THREE, "(= (g (g 2)) 8)"),
        ("sat", ALTERNATES, "(= (g 0) 0)"),
        ("sat", f"(forall ((i Int)) (<= {COUNT_OF_I} 1))"),
        ("unsat", f"(forall ((i Int)) (<= {COUNT_OF_I} 1))", "(= n (g 0))"),
    ],
)
def test_a_lambda_captures_nothing(case):
    answer, *assertions = case
    assert responses(*assertions) == [answer]


def test_a_function_of_an_array_over_a_small_sort_keeps_its_value():
    script = """(declare-sort U 0)(declare-const a U)(declare-const b U)(assert (distinct a b))
        (declare-fun q (U) Bool)(assert (forall ((u U)) (or (q u) (= u a))))
        (declare-fun f ((Array U Int)) Int)
        (assert (= (f (store (store ((as const (Array U Int)) 0) a 1) b 1)) 7))(check-sat)"""
    assert strsolve.run(script) == ["sat"]

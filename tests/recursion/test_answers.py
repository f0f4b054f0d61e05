"""Scripts with recursive definitions, and which method answers them."""

from collections import Counter
from random import Random

import pytest
from fuzzing.brute_force import small_model
from fuzzing.kinds.recursion import generate

import strsolve
from smtlib_frontend.parser import parse_assertions
from strsolve.base.model import Sat, Unknown, Unsat
from strsolve.solver.engine import Engine, ModelRejected
from strsolve.solver.theories.recursion.definitions import RecursiveDefinitions
from strsolve.solver.theories.recursion.induction import induction_hypotheses

REST = "(str.substr s 1 (- (str.len s) 1))"
DEFINITIONS = {
    "escape": f"""((s String)) String (ite (= s "") "" (let ((c (str.at s 0)))
        (str.++ (ite (= c "<") "&lt;" (ite (= c "&") "&amp;" c)) (escape {REST}))))""",
    "unescape": """((s String)) String (ite (= s "") ""
        (ite (str.prefixof "&lt;" s) (str.++ "<" (unescape (str.substr s 4 (str.len s))))
        (ite (str.prefixof "&amp;" s) (str.++ "&" (unescape (str.substr s 5 (str.len s))))
        (str.++ (str.at s 0) (unescape (str.tail s))))))""",
    "squeeze": """((s String) (blank Bool)) String (ite (= s "") "" (let ((c (str.at s 0)))
        (str.++ (ite (and blank (= c " ")) "" c) (squeeze (str.tail s) (= c " ")))))""",
    "rstrip": """((s String)) String
        (ite (str.suffixof " " s) (rstrip (str.substr s 0 (- (str.len s) 1))) s)""",
    "rot13": """((s String)) String (ite (= s "") "" (let ((c (str.head s))) (str.cons
        (ite (<= 97 c 122) (+ 97 (mod (- c 84) 26)) c) (rot13 (str.tail s)))))""",
    "mirror": """((s String) (done String)) String
        (ite (= s "") done (mirror (str.tail s) (str.++ (str.at s 0) done)))""",
    "count": """((s String) (c String) (i Int)) Int
        (ite (= i (str.len s)) 0 (+ (ite (= (str.at s i) c) 1 0) (count s c (+ i 1))))""",
    "checksum": """((s String)) Int (ite (= s "") 0 (+ (str.head s) (checksum (str.tail s))))""",
    "digits": f"""((s String)) Bool
        (or (= s "") (and (str.is_digit (str.at s 0)) (digits {REST})))""",
    "by7": """((s String) (r Int)) Bool (ite (= s "") (= r 0) (and (str.is_digit (str.at s 0))
        (by7 (str.tail s) (mod (+ (* 10 r) (str.to_int (str.at s 0))) 7))))""",
    "subsequence": """((s String) (t String)) Bool (or (= t "") (and (not (= s ""))
        (or (subsequence (str.tail s) t)
            (and (= (str.at s 0) (str.at t 0)) (subsequence (str.tail s) (str.tail t))))))""",
    "balanced": """((s String) (d Int)) Bool (ite (= s "") (= d 0) (and (>= d 0)
        (balanced (str.tail s) (ite (= (str.at s 0) "(") (+ d 1) (- d 1)))))""",
    "repeat": """((s String) (k Int)) String (ite (<= k 0) "" (str.++ s (repeat s (- k 1))))""",
    "factorial": "((k Int)) Int (ite (= k 0) 1 (* k (factorial (- k 1))))",
    "fibonacci": "((k Int)) Int (ite (< k 2) k (+ (fibonacci (- k 1)) (fibonacci (- k 2))))",
    "triangle": "((k Int)) Int (ite (= k 0) 0 (+ k (triangle (- k 1))))",
    "euclid": "((a Int) (b Int)) Int (ite (= b 0) a (euclid b (mod a b)))",
    "ackermann": """((a Int) (b Int)) Int (ite (<= a 0) (+ b 1) (ite (<= b 0) (ackermann (- a 1) 1)
        (ackermann (- a 1) (ackermann a (- b 1)))))""",
    "join": """((w Words)) String
        (match w ((none "") ((more head rest) (str.++ head "," (join rest)))))""",
    "size": "((w Words)) Int (ite ((_ is none) w) 0 (+ 1 (size (others w))))",
    "render": """((w Words)) String
        (ite ((_ is none) w) "" (str.++ (escape (first w)) "<p>" (render (others w))))""",
    "nonempty": """((s String)) Bool
        (and (or (nonempty (str.tail s)) (= (str.len s) 1)) (distinct s ""))""",
    "append": """((v Words) (w Words)) Words
        (ite ((_ is none) v) w (more (first v) (append (others v) w)))""",
    "clean": """((s String)) String
        (ite (str.contains s "../") (clean (str.replace s "../" "")) s)""",
    "total": """((q (Seq Int))) Int (ite (= (seq.len q) 0) 0
        (+ (seq.nth q 0) (total (seq.extract q 1 (- (seq.len q) 1)))))""",
    "absurd": "((k Int)) Int (+ (absurd k) 1)",
    "climb": "((k Int)) Int (climb (+ k 1))",
    "endless": """((k Int)) String (ite (= k 0) "" (str.++ "a" (endless (- k 1))))""",
}
HEADER = """(declare-const x String) (declare-const y String) (declare-const n Int)
    (declare-datatype Words ((none) (more (first String) (others Words))))"""

AS_AUTOMATA = [
    ("unsat", '(str.contains (escape x) "<")'),
    ("unsat", "(distinct x (unescape (escape x)))"),
    ("sat", "(distinct x (escape (unescape x)))"),
    ("unsat", '(distinct (escape x) (str.replace_all (str.replace_all x "&" "&amp;") "<" "&lt;"))'),
    ("unsat", "(and (= (escape x) (escape y)) (distinct x y))"),
    ("unsat", "(< (str.len (escape x)) (str.len x))"),
    ("sat", "(= (str.len (escape x)) (+ (str.len x) 3001))"),
    ("unsat", "(distinct (squeeze (squeeze x false) false) (squeeze x false))"),
    ("unsat", '(str.suffixof " " (rstrip x))'),
    ("unsat", "(distinct (rot13 (rot13 x)) x)"),
    ("unsat", '(and (digits x) (str.contains (mirror x "") "a"))'),
    ("unsat", '(distinct (count (escape x) "&" 0) (+ (count x "&" 0) (count x "<" 0)))'),
    ("unsat", '(distinct (count (str.++ x y) "a" 0) (+ (count x "a" 0) (count y "a" 0)))'),
    ("unsat", '(> (count x "a" 0) (str.len x))'),
    ("unsat", '(and (= y "a") (< (count x y 0) 0))'),
    ("unsat", '(str.contains (squeeze x (> n 0)) "  ")'),
    ("sat", "(not (nonempty x))"),
    ("sat", '(forall ((z String)) (not (str.contains (escape z) "<")))'),
    ("unsat", '(str.contains (render (more x (more y none))) "<b>")'),
    ("sat", "(and (= (size (more (escape x) none)) (str.len x)) (distinct (escape x) x))"),
    ("sat", '(and (digits x) (= (checksum x) 100001) (str.prefixof "7" x))'),
    ("unsat", "(and (digits x) (= (checksum x) 58))"),
    ("unsat", '(and (by7 x 0) (not (by7 (str.++ x "7") 0)))'),
    ("unsat", '(and (subsequence x y) (digits x) (str.contains y "a"))'),
    ("sat", '(and (subsequence x y) (= (str.len y) 40) (str.suffixof "ab" y))'),
]
BY_UNFOLDING = [
    ("sat", '(and (= (repeat x n) "abababab") (> n 2))'),
    ("unsat", '(and (= (repeat x n) "abababa") (> n 1) (distinct x ""))'),
    ("sat", '(and (balanced x 0) (= (str.len x) 6) (str.suffixof ")))" x))'),
    ("unsat", "(and (balanced x 0) (= (str.len x) 3))"),
    ("sat", "(and (= (factorial n) 120) (> n 0))"),
    ("sat", "(and (= (fibonacci n) 8) (> n 0))"),
    ("sat", "(and (= (triangle n) 210) (> n 0))"),
    ("unsat", "(and (< 59 n 61) (distinct (fibonacci n) 1548008755920))"),
    ("sat", "(and (= (euclid n 12) 4) (> n 100))"),
    ("sat", "(and (= (ackermann 1 n) 5) (>= n 0))"),
    ("sat", '(and (= (count x y 0) 2) (= (str.len x) 3) (distinct y "a"))'),
    ("sat", '(exists ((w Words)) (and (= (join w) "a,b,") (= (_size w) 3)))'),
    ("unsat", '(exists ((w Words)) (= (join w) "a,b"))'),
    ("sat", "(exists ((q (Seq Int))) (and (= (total q) 7) (= (seq.len q) 3) (= (seq.nth q 1) 9)))"),
    ("unsat", "(exists ((w Words)) (< (size w) 0))"),
    ("unsat", "(> (absurd n) 0)"),
]

BY_INDUCTION = [
    '(and (>= n 0) (distinct (str.len (repeat "ab" n)) (* 2 n)))',
    '(str.contains (clean x) "../")',
    "(not (forall ((v Words) (w Words)) (= (size (append v w)) (+ (size v) (size w)))))",
    "(exists ((v Words) (w Words)) (distinct (join (append v w)) (str.++ (join v) (join w))))",
]


def definition(name):
    return f"(define-fun-rec {name} {DEFINITIONS[name]})"


def check(formula, extra="", timeout=120):
    text = formula + "".join(body for name, body in DEFINITIONS.items() if f"({name} " in formula)
    used = "".join(definition(name) for name in DEFINITIONS if f"({name} " in text)
    engine = Engine()
    answer = engine.check(parse_assertions(f"{HEADER} {used} {extra} (assert {formula})"), timeout)
    return answer, engine.context.statistics


@pytest.mark.parametrize("expected, formula", AS_AUTOMATA)
def test_properties_of_every_length(expected, formula):
    answer, statistics = check(formula)
    assert type(answer).__name__.lower() == expected
    assert "answered-by-recursion-as-automata" in statistics


@pytest.mark.parametrize("expected, formula", BY_UNFOLDING)
def test_unfolding(expected, formula, monkeypatch):
    monkeypatch.setattr("strsolve.solver.theories.recursion.solving._MAX_INDUCTIONS", 0)
    answer, statistics = check(formula)
    assert type(answer).__name__.lower() == expected
    assert "answered-by-recursion-by-unfolding" in statistics


@pytest.mark.parametrize("formula", BY_INDUCTION)
def test_induction(formula):
    answer, statistics = check(formula)
    assert isinstance(answer, Unsat) and "answered-by-recursion-by-induction" in statistics


@pytest.mark.parametrize(
    "formula, call",
    [
        ('(and (= (str.len (repeat "ab" n)) 4) (= n 2))', '(repeat "ab" n)'),
        ("(and (> (str.len (repeat x n)) 2) (= (str.len x) n))", "(repeat x n)"),
        ('(and (= (clean x) "a") (> (str.len x) 3))', "(clean x)"),
    ],
)
def test_induction_hypotheses_keep_a_model(formula, call):
    axioms = definition("repeat") + definition("clean")
    script = f"{HEADER} {axioms} (assert {formula}) (assert (= {call} y))"
    *axioms, claim, equation = parse_assertions(script)
    engine = Engine()
    definitions = RecursiveDefinitions(axioms, engine.context.budget)
    hypotheses = induction_hypotheses([claim], equation.args[0], definitions, engine.context)
    assert hypotheses and isinstance(engine.check([*axioms, claim, *hypotheses], 60), Sat)


@pytest.mark.parametrize(
    "axiom",
    [
        definition("absurd"),
        definition("endless"),
        "(define-fun-rec liar () Bool (not liar))",
        "(define-fun-rec f ((s String)) Bool (not (f (str.tail s))))",
        "(define-fun-rec f ((k Int)) Int (ite (= k 5) 0 (+ 1 (f (- 1 k)))))",
        "(define-fun-rec f ((w Words)) Int (+ 1 (abs (f (others w)))))",
        "(define-funs-rec ((f ((k Int)) Bool) (g ((k Int)) Bool)) ((g (- k 1)) (not (f (+ k 1)))))",
        """(define-fun-rec f ((k Int)) Int (seq.foldl (lambda ((a Int) (v Int))
            (ite (< k v) (+ 1 (abs (f (+ k 1)))) 0)) 0 (seq.unit (+ k 1))))""",
    ],
)
def test_a_contradictory_definition_is_never_sat(axiom):
    answer, _ = check("(> n 0)", axiom)
    assert isinstance(answer, Unknown) and "may be contradictory" in answer.reason
    assert isinstance(check("(and (> n 0) (< n 0))", axiom)[0], Unsat)


def test_an_element_of_one_model_says_nothing_of_smaller_ones():
    script = """(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-const n Int)
        (define-fun-rec f ((x U) (y U) (k Int)) Bool (ite (<= k 0) (= x y) (f x y (- k 1))))
        (assert (or (distinct a b) (forall ((x U) (y U)) (= x y))))
        (assert (= n 30)) (assert (f a b n)) (check-sat)"""
    assert strsolve.run(script, timeout=60) == ["sat"]


def test_a_call_in_a_lambda_is_not_unfolded_on_its_parameter():
    script = """(declare-const c Bool) (declare-const n Int)
        (define-fun-rec f ((b Bool)) Int (seq.nth
            (seq.map (lambda ((v Bool)) (ite (= v b) 5 (ite b 1 2))) (seq.unit (not b))) 0))
        (define-fun-rec g ((b Bool) (k Int)) Int (+ (ite (> k 0) (g b (- k 1)) 0)
            (seq.nth (seq.map (lambda ((v Bool)) (f v)) (seq.unit b)) 0)))
        (assert (= (g c n) 24)) (assert (distinct (f true) (f false))) (check-sat)"""
    assert strsolve.run(script, timeout=60) == ["sat"]


def test_a_call_that_never_returns_is_unknown():
    assert isinstance(check("(= (climb n) 1)", timeout=1)[0], Unknown)


def test_a_call_that_repeats_itself_needs_no_time_limit():
    script = "(define-fun-rec f ((k Int)) Int (f (- k))) (assert (= (f 1) 2)) (check-sat)"
    answer, reason = strsolve.run(script + "(get-info :reason-unknown)")
    assert answer == "unknown" and "does not seem to end" in reason


def test_values_models_and_levels():
    script = f"""(declare-const x String) (push) {definition("triangle")} {definition("escape")}
        (assert (= (escape x) "&lt;")) (check-sat)
        (get-value ((escape (str.++ x "&")) (triangle 5000))) (get-model) (get-assertions) (pop)
        (declare-fun triangle (Int) Int) (assert (= (triangle 1) 5)) (check-sat)"""
    assert [" ".join(response.split()) for response in strsolve.run(script)] == [
        "sat",
        '(((escape (str.++ x "&")) "&lt;&amp;") ((triangle 5000) 12502500))',
        '( (define-fun x () String "<") )',
        '((= (escape x) "&lt;"))',
        "sat",
    ]


@pytest.mark.parametrize("clear", ["(pop)", "(reset-assertions)"])
def test_a_function_never_outlives_its_definition(clear):
    script = f"""(push) {definition("triangle")} {clear}
        (assert (= (triangle 2) 4)) (check-sat)"""
    assert strsolve.run("(set-option :global-declarations true)" + script) == ["unsat"]
    assert strsolve.run(script)[0].startswith("(error")
    switched = script.replace(clear, "(set-option :global-declarations false)" + clear)
    assert "sat" not in strsolve.run("(set-option :global-declarations true)" + switched)
    assert strsolve.run(definition("triangle") + "(reset-assertions) (assert (= (triangle 2) 4))")


def test_a_faulty_definition_declares_nothing():
    responses = strsolve.run('(define-fun-rec f ((k Int)) Int "a") (declare-const f Int)')
    assert len(responses) == 1 and "expected a term of sort Int" in responses[0]


def test_priorities_in_ostrichs_style():
    script = """(set-option :parse-transducers true)
        (define-funs-rec ((greedy ((s String) (t String)) Bool) (take ((s String) (t String)) Bool))
          ((or (take s t) (and (not (exists ((u String)) (take s u))) (= t "")))
           (and (not (= s "")) (not (= t "")) (= (str.head s) (char.from-int 97))
                (= (char.code (str.head t)) (- (str.head_code s) 32))
                (greedy (str.tail s) (str.tail t)))))
        (declare-const x String) (declare-const y String) (assert (greedy x y))
        (assert (str.in_re x (re.* (re.charrange (char.from-int 97) (char.from-int 97)))))
        (assert (distinct (str.len x) (str.len y))) (check-sat)"""
    assert strsolve.run(script, timeout=60) == ["unsat"]


def test_a_call_inside_its_own_accumulator():
    nested = """(define-fun-rec f ((s String) (a Int)) Int
        (ite (= s "") a (f (str.tail s) (- (+ a 1) (f (str.tail s) a)))))"""
    assert isinstance(check("(and (= (str.len x) 1) (= (f x 5) 1))", nested)[0], Sat)


def test_an_output_is_asked_for_past_the_end_of_the_string():
    axioms = """(define-fun-rec g ((s String) (i Int) (t String)) Bool (= t "a"))
        (define-fun-rec f ((s String) (i Int)) Bool (not (exists ((t String)) (g s (+ i 1) t))))"""
    assert isinstance(check("(and (not (f x n)) (<= 0 n 0) (= (str.len x) 0))", axioms)[0], Sat)


def test_generated_formulas():
    answers = Counter()
    for seed in range(12):
        script = generate(Random(seed))
        assertions = parse_assertions(script)
        answer = Engine().check(assertions, 2)
        answers[type(answer).__name__] += 1
        if isinstance(answer, Unsat):
            assert not script.startswith("; planted") and small_model(assertions) is None, script
    assert answers["Sat"] >= 3, answers


TOTAL = """(define-fun-rec gathered ((s String) (i Int) (done Int)) Int
    (ite (< i 0) done (gathered s (- i 1) (+ done (str.to_code (str.at s i))))))"""
# The sort of f, the functions that it needs, its body over z, and its value on "<a".
BODIES = [
    ("String", definition("escape"), "(escape z)", '"&lt;a"'),
    ("String", definition("mirror"), '(mirror z "!")', '"a<!"'),
    ("String", definition("rstrip"), '(rstrip (str.++ z " "))', '"<a"'),
    ("Int", definition("count"), '(count z "a" 0)', "1"),
    ("Int", TOTAL, "(gathered z (- (str.len z) 1) 3)", "160"),
    ("Bool", definition("by7").replace(" 7)", " 11)"), "(by7 z 0)", "false"),
    ("Int", "", "(_size (more z none))", "2"),
    (
        "Words",
        "",
        "(ite (= (seq.nth (str.++ z z) 0) (_ Char 60)) (more z none) none)",
        '(more "<a" none)',
    ),
    (
        "Bool",
        """(define-fun-rec copies ((s String) (t String)) Bool (ite (= s "") (= t "")
            (and (= (str.at s 0) (str.at t 0)) (copies (str.tail s) (str.tail t)))))""",
        '(copies z "<a")',
        "true",
    ),
]


@pytest.mark.parametrize("sort, functions, body, value", BODIES)
def test_a_function_that_an_axiom_defines(sort, functions, body, value):
    script = f"""{HEADER} {functions} (declare-fun f (String) {sort})
        (assert (forall ((z String)) (= (f z) {body}))) (check-sat) (eval (f "<a")) (get-model)"""
    answer, found, model = strsolve.run(script, timeout=60)
    assert (answer, found) == ("sat", value)
    printed = f"""{HEADER} {functions} {model.splitlines()[-2]}
        (assert (distinct (f "<a") {value})) (check-sat)"""
    assert strsolve.run(printed, timeout=60) == ["unsat"]


def test_a_character_of_an_unknown_code_is_printed_as_a_script_writes_it():
    script = """(declare-datatype Box ((box (c Unicode))))
        (declare-fun g (String) Box)
        (assert (forall ((z String)) (= (g z) (box (seq.nth (str.++ z "a") 0)))))
        (check-sat) (eval (g "b")) (get-model)"""
    answer, value, model = strsolve.run(script, timeout=60)
    assert (answer, value) == ("sat", "(box (_ Char 98))") and "char.from_int" not in model


@pytest.mark.parametrize(
    "step, subject, value",
    [
        ("(ite (= (seq.nth s 0) (_ Char 97)) 1 0)", '"aba"', 2),
        ("(bv2nat ((_ int2bv 4) (str.to_code (str.at s 0))))", '"ab"', 3),
        ("(_size (more s none))", '"ab"', 4),
    ],
)
def test_a_definition_that_the_solver_restates(step, subject, value):
    script = f"""{HEADER}
        (define-fun-rec f ((s String)) Int (ite (= s "") 0 (+ {step} (f (str.tail s)))))
        (assert (= (str.len x) 2)) (check-sat) (eval (f {subject}))
        (assert (= (f x) {value})) (check-sat)"""
    assert strsolve.run(script, timeout=60) == ["sat", str(value), "sat"]


@pytest.mark.parametrize("text", ["1", "(secret 2)"])
def test_strict_mode_rejects_a_model_that_is_printed_wrongly(text, monkeypatch):
    printed = f"((define-fun n () Int {text}))"
    monkeypatch.setattr("strsolve.session.read_back.model_text", lambda *_: printed)
    with pytest.raises(ModelRejected):
        strsolve.run("(declare-const n Int) (assert (= n 2)) (check-sat)")


def test_through_z3py():
    z3 = pytest.importorskip("strsolve.z3")
    s = z3.String("s")
    back = z3.RecFunction("back", z3.StringSort(), z3.StringSort())
    step = z3.Concat(back(z3.SubString(s, 1, z3.Length(s))), s.at(0))
    z3.RecAddDefinition(back, [s], z3.If(s == "", z3.StringVal(""), step))
    mirror = z3.Function("mirror", z3.StringSort(), z3.StringSort())
    solver = z3.Solver()
    solver.add(z3.ForAll(s, z3.Implies(s != "", mirror(s) == back(s))))
    assert solver.check() == z3.sat
    assert solver.model().eval(mirror(z3.StringVal("ab"))).as_string() == "ba"


def test_a_condition_on_a_variable_does_not_guard_a_call_under_another_binder_of_it():
    script = """(define-fun side ((up Bool) (b Bool)) Bool
            (forall ((y Int)) (=> (ite up (> y 0) (< y 0)) b)))
        (define-fun-rec liar ((n Int)) Bool (side true (side false (not (liar (+ n 0))))))
        (check-sat)"""
    assert "sat" not in strsolve.run(script)


def test_a_call_is_unfolded_that_occurs_both_under_a_quantifier_and_outside():
    script = """(declare-fun p (Int) Bool) (declare-const k Int)
        (define-fun-rec down ((n Int)) Bool (or (<= n 0)
            (and (forall ((y Int)) (=> (p y) (down (- n 1)))) (p n) (down (- n 1)))))
        (assert (down k)) (assert (= k 3)) (assert (not (p 1))) (check-sat)"""
    assert strsolve.run(script, timeout=60) == ["unsat"]

"""Whole scripts: forms of declaration, errors, and models that others can read."""

import doctest
import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import cvc5
import pytest
import z3

import strsolve
from scripts.fuzzing.kinds import generate
from smtlib_frontend.errors import ParseError
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.sorts import declare_sort
from smtlib_frontend.terms import make, variable
from smtlib_frontend.values import element
from strsolve.base.model import Unsat
from strsolve.solver.engine import Engine

SORTS = """(declare-sort Thing 0)(declare-datatype Colour ((red) (green)))
(declare-datatypes ((Chain 1) (Either 2) (Tree 0))
  ((par (T) ((end) (link (top T) (rest (Chain T)))))
   (par (A B) ((left (this A)) (right (that B))))
   ((leaf (word String)) (fork (low Tree) (high Tree)))))
"""
DECLARATIONS = SORTS + "(declare-const s String)(declare-const v (_ BitVec 8))\n"

# A sort, a constraint on x, and the value that it must then have in Python.
VALUES = [
    ("Real", "(= (* 4 x) (- (str.len s)))", Fraction(-1, 2)),
    ("(_ BitVec 8)", "(= x ((_ int2bv 8) (- (str.len s))))", 254),
    ("(_ BitVec 3)", "(= (bv2nat x) (str.len s))", 2),
    ("Float32", "(= x ((_ to_fp 8 24) RNE (- 1.5)))", -1.5),
    ("Float64", "(and (fp.isInfinite x) (fp.isNegative x))", -math.inf),
    ("RoundingMode", "(= x RTZ)", "roundTowardZero"),
    ("Colour", "(distinct x red)", ("green",)),
    ("(Chain String)", "(= x (link s (as end (Chain String))))", ("link", "ab", ("end",))),
    ("(Either Int Bool)", "(and ((_ is left) x) (= (this x) (str.len s)))", ("left", 2)),
    ("Tree", '(= x (fork (leaf s) (leaf "\\u{0}")))', ("fork", ("leaf", "ab"), ("leaf", "\0"))),
    ("(Array String Int)", "(= x (store ((as const (Array String Int)) 1) s 5))", {"ab": 5}),
    (
        "(Array Colour Bool)",
        "(and (select x green) (not (select x red)))",
        {("green",): True},
    ),
]


def mixture(sort, constraint):
    declarations = f"{SORTS}(declare-const s String)(declare-const x {sort})"
    return f'{declarations}(assert (= s "ab"))(assert {constraint})'


def ask_z3(script):
    return z3.Z3_eval_smtlib2_string(z3.main_ctx().ref(), "(reset)" + script).strip()


def ask_cvc5(script):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("arrays-exp", "true")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, "(set-logic ALL)" + script, "script")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    return output.strip()


@pytest.mark.parametrize(("sort", "constraint", "expected"), VALUES)
def test_values_are_natural_in_python_and_read_back(sort, constraint, expected):
    script = mixture(sort, constraint)
    assert strsolve.solve(script).model["x"] == expected
    answer, model = strsolve.run(script + "(check-sat)(get-model)")
    defined = f"{SORTS}{model[1:-1]}(assert {constraint})(check-sat)"
    assert [answer, ask_z3(defined), ask_cvc5(defined), *strsolve.run(defined)] == ["sat"] * 4


def test_arrays_and_datatypes_can_be_taken_apart():
    array = strsolve.solve(mixture(*VALUES[-2][:2])).model["x"]
    assert (array["ab"], array["other"], array.default) == (5, 1, 1)
    tree = strsolve.solve(mixture(*VALUES[-3][:2])).model["x"]
    assert (tree.constructor, tree.fields["low"].fields["word"]) == ("fork", "ab")


def test_an_irrational_number_is_printed_exactly_and_is_a_float_in_python():
    script = "(declare-const x Real)(assert (= (* x x) 2))(assert (< x 0))(check-sat)"
    assert strsolve.run(script + "(get-value (x))")[1] == "((x (root-obj (+ (^ x 2) (- 2)) 1)))"
    assert strsolve.solve(script).model["x"] == -math.sqrt(2)


def test_a_model_declares_the_elements_of_a_declared_sort():
    claims = '(assert (= (str.++ (name a) "/" (name b)) "x/y"))'
    script = (
        f"{SORTS}(declare-fun name (Thing) String)(declare-const a Thing)(declare-const b Thing)"
    )
    model = strsolve.run(f"{script}{claims}(check-sat)(get-model)")[1]
    assert "(declare-fun Thing!val!1 () Thing)" in model
    defined = f"{SORTS}{model[1:-1]}{claims}(check-sat)"
    assert ask_z3(defined) == ask_cvc5(defined) == "sat"


def test_a_long_list_needs_no_recursion():
    size = sys.getrecursionlimit() + 100
    chain = "(link 1 " * size + "(as end (Chain Int))" + ")" * size
    value = strsolve.solve(f"{SORTS}(declare-const x (Chain Int))(assert (= x {chain}))").model["x"]
    for _ in range(size):
        value = value.fields["rest"]
    assert value == ("end",)


@pytest.mark.parametrize(
    ("declarations", "claim"),
    [
        ("(declare-datatypes () ((S a b) (P (pair (one S) (two S)))))", "(= (two (pair a b)) b)"),
        (
            "(declare-datatypes (T) ((L none (more (hd T) (tl L)))))",
            "(is-none (tl (more 1 (as none (L Int)))))",
        ),
        (
            "(declare-datatype O (par (T) ((no) (some (it T)))))(declare-const o (O Real))",
            "(= (match o ((no 0) ((some x) x))) (ite ((_ is some) o) (it o) 0))",
        ),
        (SORTS, '(= (match (leaf "a") (((fork _ _) 1) (other (str.len (word other))))) 1)'),
        (SORTS, '(= ((_ update-field word) (leaf "a") "b") (leaf "b"))'),
        (SORTS, '((_ is (leaf (String) Tree)) (leaf "a"))'),
        ("(declare-const l (List Int))", "(=> (is-insert l) (= l (insert (head l) (tail l))))"),
        (
            "(declare-datatype A ((a (id Int))))(declare-datatype B ((b (id String))))"
            "(declare-const id Int)",
            '(= (+ (id (a id)) (str.len (id (b "x")))) (+ id 1))',
        ),
        (
            SORTS + "(declare-datatype Rose ((rose (kids (Chain Rose)))))(declare-const r Rose)",
            "(distinct (kids r) (link r (kids r)))",
        ),
        (
            "(declare-datatype J ((null) (object (at (Array String J)))))(declare-const j J)",
            '(=> (is-object j) (= null (select (at (object (store (at j) "k" null))) "k")))',
        ),
        (
            "(define-sort M (V) (Array Int V))(declare-const m (M (M Real)))",
            "(= m (store m 1 (select m 1)))",
        ),
        (
            "(declare-sort P 1)(declare-const p (P Int))(declare-const q (P Int))",
            "(= (= p q) (= q p))",
        ),
        ("(define-fun half ((x Real)) Real (/ x 2))(define-const one Real 1)", "(= (half 2) one)"),
        ("(declare-fun select (Int) Int)(declare-const RNE Int)", "(= (select RNE) (select RNE))"),
        ("(declare-datatype Real ((only)))(declare-const r Real)", "(and (= r only) (< 0.5 1))"),
    ],
)
def test_forms_of_declaration(declarations, claim):
    script = (
        f"{declarations}(push)(assert {claim})(check-sat)(pop)(assert (not {claim}))(check-sat)"
    )
    assert strsolve.run(script, timeout=60) == ["sat", "unsat"]


def test_a_name_may_come_back_with_another_definition():
    query = "(declare-const x D)(declare-const y D)(assert (distinct x y))(check-sat)"
    script = f"""(push)(declare-datatype D ((one))){query}(pop)
        (push)(declare-datatype D ((one) (two))){query}(get-model)(pop)
        (declare-sort D 0){query}(assert (= x one))"""
    first, second, model, third, error = strsolve.run(script)
    assert (first, second, third) == ("unsat", "sat", "sat")
    assert "(define-fun x () D " in model
    assert "unknown symbol 'one'" in error


def test_cores_name_assertions_of_any_sort():
    script = """(declare-const s String)(declare-const r Real)(declare-const v (_ BitVec 4))
        (assert (! (= r (/ (str.len s) 2)) :named half))(assert (! (bvult v #x3) :named spare))
        (assert (! (< 0 r 0.5) :named small))(check-sat)(get-unsat-core)"""
    assert strsolve.run(script) == ["unsat", "(half small)"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("(assert (= v #b1))", "10: argument 2 of = must be (_ BitVec 8), not (_ BitVec 1)"),
        ("(assert (bvult s v))", "10: argument 1 of bvult must be a bit-vector, not String"),
        ("(assert (= v (bvnot v v)))", "bvnot takes 1 argument, not 2"),
        ("(assert (= v ((_ extract 8 1) v)))", "18: the indices of extract must be from 7"),
        ("(assert (= v (extract v)))", "extract takes 2 indices, not 0"),
        ("(assert (= v ((_ zero_extend x) v)))", "must be numerals"),
        ("(assert (= v (bvaddd v v)))", "did you mean 'bvadd'?"),
        ("(assert (= v #xg))", "unknown symbol '#xg'"),
        ("(declare-const w (_ BitVec 0))", "a bit-vector has from 1 to"),
        ("(declare-const w (Array Int))", "the sort Array has 2 parameters"),
        ("(declare-const w (Array Int RegLan))", "RegLan cannot be part of another sort"),
        ("(assert (< s 1.5))", "argument 1 of < must be Real, not String"),
        ("(assert (= 1 (div 1.5 2)))", "argument 1 of div must be Int, not Real"),
        ("(assert (select s 1))", "argument 1 of select must be an array, not String"),
        ("(assert (fp.isNaN (fp.add (_ NaN 3 3) (_ NaN 3 3))))", "fp.add takes 3 arguments"),
        ("(assert ((_ pble 1 2) true false))", "pble takes 3 indices, not 2"),
        ("(assert (= end end))", "the sort of end is ambiguous"),
        ("(assert (= s (word red)))", "word cannot be applied to (Colour)"),
        ("(assert ((_ is leaf) red))", "Colour has no constructor leaf"),
        ("(assert (= (leaf 1) (leaf s)))", "argument 1 of leaf must be String, not Int"),
        ("(assert (match red ((red true))))", "this match has no case for green"),
        ("(assert (match red ((red true) (green 1))))", "must have one sort"),
        ("(assert (match s ((x true))))", "cannot match on String"),
        ("(declare-datatype D ((again (next D))))", "not well-founded"),
        ("(declare-datatype D ((a) (a)))", "must have different names"),
        ("(declare-datatype D (par (T) ((a) (b (c (D (D T)))))))", "ever larger sorts"),
        ("(declare-sort Colour 0)", "already exists"),
        ("(assert-soft true :weight v)", "a weight must be a number"),
        ("(maximize s)", "an objective must be Int, Real or a bit-vector, not String"),
    ],
)
def test_errors(command, message):
    with pytest.raises(ParseError, match="^line 7 column") as error:
        parse_assertions(DECLARATIONS + command)
    assert message in str(error.value)


@pytest.mark.parametrize(
    "script",
    [
        "(declare-const v (_ BitVec 16))(assert (= (bvmul v v) #x0031))",
        "(declare-fun f (Real) Int)(declare-const r Real)(assert (> (f (/ 1 r)) (div 1 (f r))))",
        "(declare-const f Float16)(assert (fp.isNaN f))(assert (= (fp.to_real f) 7))",
        "(declare-const a (Array Int Bool))(assert (distinct (select a 1) (select a 2)))",
    ],
)
def test_z3_takes_a_script_without_strings(script):
    answer, statistics = strsolve.run(script + "(check-sat)(get-info :all-statistics)")
    assert answer == "sat"
    assert ":answered-by-z3 1" in statistics


def test_the_elements_of_a_declared_sort_can_be_asserted():
    thing = declare_sort("Thing")
    x, (first, fifth) = variable("x", thing), [element(thing, number) for number in (0, 4)]
    assert isinstance(Engine().check([make("=", x, first), make("=", x, fifth)]), Unsat)
    assert Engine().check([make("=", x, fifth)]).model.values[x] is fifth


@pytest.mark.parametrize("seed", range(40))
def test_planted_mixtures_are_solved(seed):
    scripts = (generate("theories", 100 * seed + attempt) for attempt in range(100))
    script = next(script for script in scripts if script.startswith("; planted"))
    assert strsolve.solve(script, timeout=60) == "sat"


def test_a_sort_tells_a_constructor_from_a_constant_of_its_name():
    script = "(declare-datatype A ((k) (j)))(declare-const k Int)(declare-const a A)"
    [formula] = parse_assertions(script + "(assert (and (= a (as k A)) (= 3 (as k Int))))")
    assert [equation.args[1].op for equation in formula.args] == ["constructor", "var"]
    for wrong in ("(= k (as k Real))", "(let ((k 1)) (= a (as k A)))"):
        with pytest.raises(ParseError):
            parse_assertions(f"{script}(assert {wrong})")


def test_a_script_of_strings_imports_nothing_of_other_theories():
    program = (
        "import sys; from smtlib_frontend.lexer import read_expressions;"
        "from strsolve.session.session import Options, Session; s = Session(Options(), True);"
        "print(*filter(None, map(s.respond, read_expressions(sys.argv[1]))), *sys.modules)"
    )
    script = '(declare-const s String)(assert (= (str.++ s "b") "ab"))(check-sat)'
    command = [sys.executable, "-c", program, script]
    answer, *modules = subprocess.check_output(command, text=True).split()
    assert answer == "sat"
    rare = ["families", "sorts", "values", "theories", "datatypes"]
    assert not {f"smtlib_frontend.{name}" for name in rare}.intersection(modules)


def test_the_example_in_the_manual():
    page = Path(__file__).parents[2] / "docs" / "theories.md"
    failed, tried = doctest.testfile(str(page), module_relative=False)
    assert tried and not failed

import random
from pathlib import Path

import pytest

from smtlib_frontend.errors import ParseError
from smtlib_frontend.lexer import read_expressions
from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.parser import parse_assertions, parse_command, parse_term
from smtlib_frontend.printer import print_term
from smtlib_frontend.spelling import spell_string
from smtlib_frontend.symbols import Symbols
from smtlib_frontend.terms import integer, make, string, variable
from smtlib_frontend.walk import postorder
from tests.support.terms import TermGenerator, default_variables

DECLARATIONS = "(declare-const x String)(declare-fun i () Int)(declare-const p Bool)\n"
CORPUS = Path(__file__).parents[3] / "shared" / "corpus" / "files"


def term(text):
    return parse_term(text, default_variables())


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("(< i j 3)", "(and (< i j) (< j 3))"),
        ("(=> p p false)", "(=> p (=> p false))"),
        ("(div i 2 3)", "(div (div i 2) 3)"),
        ("(and)", "true"),
        ("-5", "(- 5)"),
        ("(str.in.re x (str.to.re y))", "(str.in_re x (str.to_re y))"),
        ("(int.to.str (str.to.int x))", "(str.from_int (str.to_int x))"),
        ("(re.loop re.nostr 1 2)", "((_ re.loop 1 2) re.none)"),
        ("(re.loop re.all 2)", "((_ re.^ 2) (re.+ re.all))"),
        ("((_ re.loop 0) re.all)", "(re.* re.all)"),
        ("((_ re.^ 3) re.all)", "((_ re.loop 3 3) re.all)"),
        ("((_ divisible 3) i)", "(= (mod i 3) 0)"),
        ("(seq.len (seq.++ x (as seq.empty String)))", '(str.len (str.++ x ""))'),
        ("(seq.indexof x (seq.unit (_ Char 65)))", '(str.indexof x "A" 0)'),
        ("(_ char #x1F600)", r'"\u{1f600}"'),
        ("(as re.empty (RegEx String))", "re.none"),
        ("(let ((x y) (y x)) (str.++ x y))", "(str.++ y x)"),
        ("(str.++ (let ((x y)) (let ((x (str.rev x))) x)) |x|)", "(str.++ (str.rev y) x)"),
        ("(! p :weight 1 :pattern ((f x)) :flag)", "p"),
    ],
)
def test_spellings(written, meant):
    assert print_term(term(written)) == meant


@pytest.mark.parametrize(
    ("literal", "value"),
    [
        (r'"\u0041\u{42}\u{00043}"', "ABC"),
        (r'"\u{5c}u{41}"', r"\u{41}"),
        (r'"\\u0041"', "\\A"),
        (r'"\n\x41\u{}\u{30000}\u{000041}\u41\u{+1}\u{4_1}"', None),
        (r'"\ud83d\ude00"', "\ud83d\ude00"),
        ('"a""é\n"', 'a"é\n'),
    ],
)
def test_string_literals(literal, value):
    assert term(literal) is string(literal[1:-1] if value is None else value)


def test_any_string_reads_back():
    rng = random.Random(2)
    for _ in range(500):
        text = "".join(rng.choices('\\\\uu{}41"|\0\n\x7f\ud800\U0002ffff', k=8))
        assert spell_string(text).isascii()
        assert term(spell_string(text)) is string(text)


def test_printed_terms_read_back():
    generator = TermGenerator(random.Random(3))
    for _ in range(300):
        once = term(print_term(generator.term(BOOL, 4)))
        assert term(print_term(once)) is once


def test_odd_names_and_huge_numerals_read_back():
    names = [variable(name, INT) for name in ["a b", "1", "-1", "let", '"', "", "(", "é", "t!0"]]
    total = make("+", *names, integer(-(10**5000)))
    for _ in range(60):
        total = make("+", total, total)
    assert parse_term(print_term(total), names) is total


def test_definitions_are_expanded():
    script = """(define-sort Same (T) T)(define-sort Text () (Same (Seq Char)))
        (define-fun twice ((x Text)) Text (str.++ x x))(define-const a String "a")
        (assert (! (= (twice (twice x)) a) :named rule))(assert (not rule))"""
    formula = term('(= (str.++ (str.++ x x) (str.++ x x)) "a")')
    assert parse_assertions(DECLARATIONS + script) == [formula, make("not", formula)]


def test_an_expansion_captures_no_symbol():
    script = """(define-fun above ((n Int)) Bool (exists ((i Int)) (> i n)))
        (assert (and (above i) (above 0)))"""
    first, second = parse_assertions(DECLARATIONS + script)[0].args
    assert variable("i", INT) not in (first.args[0], second.args[0])
    assert first.args[1] is make(">", first.args[0], variable("i", INT))


def test_only_functions_that_expand_exponentially_are_refused():
    def define(body):
        symbols = Symbols(expansion_limit=500)
        script = "(define-fun f0 ((k Int)) Int (+ k 1))"
        script += "".join(
            f"(define-fun f{i + 1} ((k Int)) Int {body.format(i)})" for i in range(40)
        )
        for expression in read_expressions(script):
            parse_command(expression, symbols)
        return symbols.functions["f40"].body

    assert len(postorder([define("(+ (f{0} k) (f{0} k))")])) == 43
    with pytest.raises(ParseError, match="defined functions expand to over"):
        define("(f{0} (f{0} k))")


def test_pop_forgets_declarations_and_assertions():
    script = "(push 2)(declare-const v Int)(assert false)(pop)(declare-const v String)"
    assert parse_assertions(script + '(assert (= v ""))')[0].args[0] is variable("v", STRING)


def test_deep_nesting_needs_no_recursion():
    depth = 20_000
    deep = term("(let ((p (not p))) " * depth + "p" + ")" * depth)
    assert len(postorder([deep])) == depth + 1
    assert print_term(deep) == "(not " * depth + "p" + ")" * depth


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("(assert (= xx x))", "column 12: unknown symbol 'xx'; did you mean 'x'?"),
        ("(assert (str.contans x x))", "did you mean 'str.contains'?"),
        ("(asert p)", "column 2: unknown command 'asert'; did you mean 'assert'?"),
        ("(declare-const s string)", "did you mean 'String'?"),
        ("(assert (= x i))", "column 10: argument 2 of = must be String, not Int"),
        ("(assert (not p p))", "not takes 1 argument, not 2"),
        ("(assert (= p))", "= takes 2 arguments, not 1"),
        ("(assert x)", "column 9: expected a term of sort Bool, not String"),
        ("(assert (x p))", "'x' is not a function"),
        ("(assert not)", "the function 'not' needs arguments"),
        ("(assert p p)", "column 11: expected ')', found 'p'"),
        ("(assert)", "expected a term"),
        ("(assert p))", "column 11: expected '(' to start a command"),
        ("(assert (not p)", "column 1: this parenthesis is never closed"),
        ('(assert (= x "a))', "column 14: this string literal is never closed"),
        ("(declare-const x Int)", "'x' is already declared"),
        ("(declare-const s (Bag Int))", "'Bag': bags are not supported"),
        ("(assert (= i (set.card x)))", "only some operators on sets are supported"),
        ("(assert (select (lambda ((k Int)) p) i))", "column 18: unsupported function 'lambda'"),
        ("(declare-codatatypes () ())", "codatatypes are not supported"),
        ("(assert (> (root-obj (+ (^ x 2) (- 2)) 2) 0))", "is printed, but cannot be read"),
        ("(assert (= x \u201ca b\u201d))", "column 14: unexpected character U+201C LEFT DOUBLE"),
        ("(assert\u00a0p)", "column 8: unexpected character U+00A0 NO-BREAK SPACE"),
        ("(declare-const a\u00a0 Int)", "non-breaking space"),
        ("(assert (= x 'a'))", "between double quotes"),
        ('(assert (= x "\U00030000"))', "U+30000"),
        ("(assert (let ((a p) (a p)) a))", "a name is bound twice"),
        ("(assert (forall ((k Int)) (! (> k 0) :named n)))", "cannot use a bound variable"),
        ("(assert (str.in_re x (re.loop re.all i)))", "must be numerals"),
        ("(declare-const s " + "(RegEx " * 200 + ")" * 201, "nest at most 100 deep"),
        ("(pop 1)", "pop exceeds"),
    ],
)
def test_errors(command, message):
    with pytest.raises(ParseError, match="^line 2 column") as error:
        parse_assertions(DECLARATIONS + command)
    assert message in str(error.value)


def test_a_sample_of_the_corpus_parses():
    if not CORPUS.is_dir():
        pytest.skip("the corpus is not beside the checkout")
    for path in sorted(CORPUS.glob("*/c00[0-1].smt2")):
        assert parse_assertions(path.read_text(encoding="utf-8")), path


@pytest.mark.parametrize("doubled", ["(and t t)", "(exists ((j Int)) (and t (> j k) t))"])
@pytest.mark.parametrize("binder", ["forall ((k Int))", "let ((k 1))"])
def test_sharing_among_quantifiers_is_printed_small(binder, doubled):
    lets = f"(let ((t {doubled})) " * 60
    written = parse_term(f"({binder} (let ((t (exists ((i Int)) (> k i)))) {lets}t{')' * 62}")
    text = print_term(written)
    assert len(text) < 20_000
    assert [t.op for t in postorder([parse_term(text)])] == [t.op for t in postorder([written])]

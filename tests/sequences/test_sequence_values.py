"""The front end and the evaluator, on terms without variables."""

from random import Random

import pytest

from smtlib_frontend.errors import ParseError
from smtlib_frontend.parser import parse_term
from smtlib_frontend.printer import print_term
from strsolve.base.budget import Budget
from strsolve.base.model import Model, as_term
from strsolve.verify.evaluator.evaluate import evaluate

# S is a sequence and I an integer.
CALLS = [
    *["++ S S S", "len S", "at S I", "extract S I I", "contains S S", "prefixof S S", "rev S"],
    *["suffixof S S", "indexof S S I", "indexof S S", "replace S S S", "replace_all S S S"],
]


def value_of(text):
    return evaluate([parse_term(text)], Model(), Budget())[0]


def listed(word):
    units = [f"(seq.unit {ord(char)})" for char in word]
    if len(units) > 1:
        return f"(seq.++ {' '.join(units)})"
    return units[0] if units else "(as seq.empty (Seq Int))"


@pytest.mark.parametrize("call", CALLS)
def test_an_operator_does_to_lists_what_it_does_to_strings(call):
    rng = Random(call)
    name, *kinds = call.split()
    for _ in range(80):
        sizes = [rng.randint(0, 5), rng.randint(0, 2), rng.randint(0, 3)]
        args = [
            "".join(rng.choices("ab", k=size)) if kind == "S" else rng.randint(-1, 5)
            for kind, size in zip(kinds, sizes)
        ]
        strings = " ".join(f'"{arg}"' if isinstance(arg, str) else str(arg) for arg in args)
        lists = " ".join(listed(arg) if isinstance(arg, str) else str(arg) for arg in args)
        expected = value_of(f"(seq.{name} {strings})")
        expected = parse_term(listed(expected)) if isinstance(expected, str) else expected
        assert value_of(f"(seq.{name} {lists})") == expected, lists


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (f"(seq.update {listed('abc')} 1 {listed('xyz')})", listed("axy")),
        (f"(str.update {listed('abc')} (- 1) {listed('xy')})", listed("abc")),
        (f"(seq.update {listed('abc')} 3 {listed('x')})", listed("abc")),
        (f"(seq.last_indexof {listed('aaab')} {listed('aa')})", "1"),
        (f"(seq.last_indexof {listed('ab')} {listed('')})", "2"),
        (f"(seq.last_indexof {listed('ab')} {listed('c')})", "(- 1)"),
        (f"(seq.nth {listed('ab')} 1)", "98"),
        ('(seq.nth (seq.nth (seq.unit (seq.unit "a")) 0) 0)', '"a"'),
        ("(seq.extract (seq.unit true) 1 1)", "(as seq.empty (Seq Bool))"),
        ("(seq.mapi (lambda ((i Int) (n Int)) (- n i)) 1 (seq.unit 3))", "(seq.unit 2)"),
        (f"(seq.foldl (lambda ((t Int) (n Int)) (- n t)) 1 {listed('ab')})", "2"),
        ("(seq.map ((as const (Array Int Bool)) true) (seq.unit 3))", "(seq.unit true)"),
        ("(char.from_bv (_ bv65 18))", "(_ Char 65)"),
        ('(seq.nth "abc" 1)', "(_ Char 98)"),
        ('(seq.unit (seq.nth "abc" 2))', '"c"'),
        ('(char.to_int (seq.nth "abc" 0))', "97"),
        ('(char.is_digit (seq.nth "a7" 1))', "true"),
        ("(char.<= (_ Char 66) (_ Char 65))", "false"),
    ],
)
def test_values_print_as_z3_prints_them(text, value):
    assert print_term(as_term(value_of(text))) == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(seq.++ (seq.unit 1) (seq.unit true))", r"must be \(Seq Int\), not \(Seq Bool\)"),
        ("(seq.nth 1 1)", "must be a sequence, not Int"),
        ("(seq.len (seq.unit 1) 2)", "takes 1 argument, not 2"),
        ("(as seq.empty Int)", r"is written \(as seq.empty \(Seq T\)\)"),
        ("(seq.unit re.all)", "RegLan cannot be part of another sort"),
        ("(seq.map (lambda ((b Bool)) b) (seq.unit 1))", "do not fit the arguments of seq.map"),
        ("(seq.foldl (lambda ((t Int) (n Int)) true) 0 (seq.unit 1))", "has the wrong sort"),
        ("(set.member 1 2)", "must be a set, not Int"),
        ('(char.to_int "a")', "must be Unicode, not String"),
        ("(_ Char 196608)", "at most #x2FFFF"),
    ],
)
def test_an_ill_sorted_term_is_an_error(text, message):
    with pytest.raises(ParseError, match=message):
        parse_term(text)


def test_a_lambda_prints_as_it_reads():
    inner = "(seq.foldl (lambda ((t Int) (m Int)) (+ t m n)) 0 (seq.unit n))"
    term = parse_term(f"(seq.map (lambda ((n Int)) {inner}) (seq.unit 4))")
    assert parse_term(print_term(term)) is term
    assert value_of(print_term(term)) is parse_term("(seq.unit 8)")

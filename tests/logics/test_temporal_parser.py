import pytest

from strsolve.logics.syntax import FormulaError
from tests.support.temporal import Temporal


def shape(tree):
    return tree.op, tree.value, [shape(arg) for arg in tree.args]


@pytest.mark.parametrize(
    ("text", "explicit"),
    [
        ("a U b R c", "a U (b R c)"),
        ("a -> b <-> c", "a -> (b <-> c)"),
        ("a <-> b -> c", "a <-> (b -> c)"),
        ("a xor b | c", "(a xor b) | c"),
        ("a xor b & c", "a xor (b & c)"),
        ("a & b U c", "a & (b U c)"),
        ("G a U !b W c", "(G a) U ((!b) W c)"),
        ("GFa", "G(F(a))"),
        ("Fab & aUb & X1", 'F("ab") & "aUb" & "X1"'),
        ("[]<>a /\\ ~b \\/ TRUE", "((G F a) & !b) | 1"),
        ("a * b + c => a V b", "((a & b) | c) -> (a R b)"),
        ("a=0 U b=1 /* comment */", "!a U b"),
        ("F[1..2] a", "F[1:2] a"),
        ("F[1:2!] a & G[1..!] b", "F[1:2] a & G[1..] b"),
        ("a & Ub Ub WXc", 'a & ("Ub" U (b W X c))'),
        ("□◇a → ○¬b ∧ c ∨ a ⊕ b", "G F a -> X !b & c | a xor b"),
        ("a\u0305 U Ⓧb\u0304", "!a U X[!] !b"),
        ("{a[*] ∩ b[+]}□→ {a ∧ b[*]}◇⇒ c", "{a[*] && b[+]}[]-> {a & b[*]}<>=> c"),
        ("a & {a}[]-> b -> c", "a & ({a}[]-> (b -> c))"),
        ("!{a;b}<>-> c", "!({a;b}<>-> c)"),
        ("{a}|=> b", "{a;1}[]-> b"),
        ("{a;b}(c) & a", "({a;b}[]-> c) & a"),
        ("{a;b}!", "{a;b}<>-> 1"),
        ("{a;b|c[*]:a}", "{a;{{b|{c[*]}}:a}}"),
        ("{!a* && b[+] & c}", "{{{{!a}[*0..]} && {b[*1..$]}} & c}"),
        ("{a -> b[*]}", "{!a | b[*]}"),
        (r'"(= s \"a)\")"', '"(= s "a)")"'),
    ],
)
def test_precedence_and_spellings(text, explicit):
    logic = Temporal(s="String")
    assert shape(logic.parse(text)) == shape(logic.parse(explicit))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "column 1: expected a formula"),
        ("a U", "column 4: expected a formula, found the end"),
        ("(a", "column 3: expected '\\)'"),
        ("a b", "column 3: expected an operator"),
        ("a &\n  ? b", "line 2, column 3: unexpected character"),
        ("{G a}", "column 2: expected a regex"),
        ("{a[*3..2]}", "column 5: the lower bound exceeds"),
        ("{(a;b)[->2]}", "column 7: this repetition needs a Boolean"),
        ("{a xor b[*]}", "column 4: in a regex"),
        ('G "a', "column 3: this quote"),
        ('G "(< y 1)"', "column 3: in this SMT-LIB predicate: .*y"),
        ('G "x > 1"', "column 3: in this SMT-LIB predicate"),
        ('G "(+ x 1)"', "column 3: an atom must have the sort Bool"),
        ("G x", "column 3: an atom must have the sort Bool"),
        ("X[99999999999] a", "column 3: this number is too large"),
    ],
)
def test_errors_say_where(text, message):
    with pytest.raises(FormulaError, match=message):
        Temporal(x="Int").parse(text)


@pytest.mark.parametrize(("bounds", "last"), [("1:3", 3), ("2..", 2)])
def test_a_strong_bound_needs_its_steps_to_exist(bounds, last):
    logic = Temporal(finite=True)
    assert shape(logic.parse(f"G[{bounds}!] a")) == shape(
        logic.parse(f"G[{bounds}] a & X[{last}] 1")
    )


def test_finite_traces_have_no_regexes():
    with pytest.raises(FormulaError, match="column 3: regexes are not part"):
        Temporal(finite=True).parse("F {a;b}")

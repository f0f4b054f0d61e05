"""Which terms the string procedures know. All others are left to the core."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from smtlib_frontend.terms import BINDERS, Term

_SKELETON: Final = frozenset(
    {"true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite", "var", "int"}
    | {"+", "-", "*", "div", "mod", "abs", "<=", "<", ">=", ">"}
)
FOREIGN: Final = frozenset(["foreign", "constructor", "selector", "tester", "element"])


def is_string_operation(term: Term) -> bool:
    """String literals and regexes count too."""
    return term.op.startswith(("str", "re."))


def is_plain(term: Term) -> bool:
    """Whether the procedures know the term's sort and operator."""
    sort = term.sort
    if sort != BOOL and sort != INT and sort != STRING and sort != REGLAN:
        return False
    return term.op in _SKELETON or is_string_operation(term)


def is_for_z3(term: Term) -> bool:
    """Whether z3 alone gives its meaning to a term that is not plain."""
    if term.sort in (REGLAN, "Unicode") or term.sort.startswith("(Seq ") or is_conversion(term):
        return False
    return term.op in FOREIGN or term.op == "var" or term.op == "apply" or term.op == "ite"


def is_binder(term: Term) -> bool:
    return term.op in BINDERS


def may_divide_by_zero(term: Term) -> bool:
    if term.op != "div" and term.op != "mod":
        return False
    return term.args[1].op != "int" or term.args[1].number == 0


def is_from_integer(term: Term) -> bool:
    return term.op == "foreign" and term.text.startswith("(_ int2bv")


def is_conversion(term: Term) -> bool:
    """Whether it goes between integers and bit-vectors, or is an operator on z3's characters."""
    if term.op == "foreign":
        return term.text == "bv2nat" or is_from_integer(term)
    return term.op.startswith("char.")

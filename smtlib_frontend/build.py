"""Term constructors that drop units and fold the simplest constants."""

from __future__ import annotations

from smtlib_frontend.hints import Final, Iterable
from smtlib_frontend.operators import Op
from smtlib_frontend.terms import FALSE, TRUE, Term, boolean, integer, make, make_from, string

ZERO: Final = integer(0)
ONE: Final = integer(1)
MINUS_ONE: Final = integer(-1)
EMPTY_STRING: Final = string("")


def is_constant(term: Term) -> bool:
    return term.op == "string" or term.op == "int" or term is TRUE or term is FALSE


def is_quantifier(term: Term) -> bool:
    return term.op == "forall" or term.op == "exists"


def atom_of(literal: Term) -> Term:
    return literal.args[0] if literal.op == "not" else literal


def negate(formula: Term) -> Term:
    if formula is TRUE or formula is FALSE:
        return boolean(formula is FALSE)
    return formula.args[0] if formula.op == "not" else make("not", formula)


def all_of(formulas: Iterable[Term]) -> Term:
    return _connect("and", formulas, TRUE, FALSE)


def any_of(formulas: Iterable[Term]) -> Term:
    return _connect("or", formulas, FALSE, TRUE)


def implies(premise: Term, conclusion: Term) -> Term:
    return any_of([negate(premise), conclusion])


def ite(condition: Term, then: Term, otherwise: Term) -> Term:
    if condition is TRUE or then is otherwise:
        return then
    return otherwise if condition is FALSE else make("ite", condition, then, otherwise)


def equal(left: Term, right: Term) -> Term:
    if left is right or (is_constant(left) and is_constant(right)):
        return boolean(left is right)
    return make("=", left, right)


def at_most(left: Term, right: Term) -> Term:
    if left.op == "int" and right.op == "int":
        return boolean(left.number <= right.number)
    return TRUE if left is right else make("<=", left, right)


def less(left: Term, right: Term) -> Term:
    return negate(at_most(right, left))


def in_ranges(term: Term, ranges: Iterable[tuple[int, int]]) -> Term:
    """That an integer lies in one of the ranges, which include their ends."""
    return any_of(
        [
            all_of([at_most(integer(low), term), at_most(term, integer(high))])
            for low, high in ranges
        ]
    )


def total(terms: Iterable[Term]) -> Term:
    constant = 0
    summands = []
    for term in terms:
        if term.op == "int":
            constant += term.number
        else:
            summands.append(term)
    if constant or not summands:
        summands.append(integer(constant))
    return summands[0] if len(summands) == 1 else make_from("+", summands)


def scaled(factor: int, term: Term) -> Term:
    if term.op == "int" or factor == 0:
        return integer(factor * term.number)
    return term if factor == 1 else make("*", integer(factor), term)


def minus(left: Term, right: Term) -> Term:
    return total([left, scaled(-1, right)])


def pieces(term: Term) -> tuple[Term, ...]:
    """What a string term is the concatenation of."""
    if term.op == "str.++":
        return term.args
    return () if term is EMPTY_STRING else (term,)


def concat(terms: Iterable[Term]) -> Term:
    """The concatenation, flattened by one level, with neighbouring literals joined."""
    parts: list[Term] = []
    literals: list[str] = []
    for term in terms:
        for piece in pieces(term):
            if piece.op == "string":
                literals.append(piece.text)
                continue
            if literals:
                parts.append(string("".join(literals)))
                literals = []
            parts.append(piece)
    if literals or not parts:
        parts.append(string("".join(literals)))
    return parts[0] if len(parts) == 1 else make_from("str.++", parts)


def length(term: Term) -> Term:
    return total(
        [integer(len(p.text)) if p.op == "string" else make("str.len", p) for p in pieces(term)]
    )


def substring_window(size: Term, start: Term, count: Term) -> tuple[Term, Term]:
    """For `str.substr` of a string of that size: that it is not empty, and its length."""
    rest = minus(size, start)
    is_proper = all_of([at_most(ZERO, start), less(ZERO, rest), less(ZERO, count)])
    return is_proper, ite(is_proper, ite(at_most(count, rest), count, rest), ZERO)


def _connect(op: Op, formulas: Iterable[Term], unit: Term, absorbing: Term) -> Term:
    kept: dict[Term, None] = {}
    for formula in formulas:
        if formula is absorbing:
            return absorbing
        if formula is not unit:
            kept[formula] = None
    args = list(kept)
    if len(args) > 1:
        return make_from(op, args)
    return args[0] if args else unit

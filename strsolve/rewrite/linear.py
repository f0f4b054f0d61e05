"""Integer terms as linear combinations of the terms that are not sums."""

from __future__ import annotations

from smtlib_frontend.terms import Term, integer, make, make_from
from smtlib_frontend.walk import postorder


def linear_form(term: Term) -> tuple[dict[Term, int], int]:
    """(coefficients, constant), with no zero coefficient. The caller may change the dictionary."""
    coefficients: dict[Term, int] = {}
    constant = add_multiple(coefficients, 1, term)
    return coefficients, constant


def difference(left: Term, right: Term) -> tuple[dict[Term, int], int]:
    """The linear form of `left - right`."""
    coefficients, constant = linear_form(left)
    return coefficients, constant + add_multiple(coefficients, -1, right)


def add_multiple(coefficients: dict[Term, int], factor: int, term: Term) -> int:
    """Add `factor * term` to the coefficients, and return its constant part."""
    constant = 0
    for summand in term.args if term.op == "+" else (term,):
        weight = factor
        if _is_multiple(summand):
            weight, summand = factor * summand.args[0].number, summand.args[1]
        if summand.op == "int":
            constant += weight * summand.number
        elif _summands(summand):
            constant += _add_nest(coefficients, weight, summand)
        else:
            _add(coefficients, weight, summand)
    return constant


def linear_term(coefficients: dict[Term, int], constant: int = 0) -> Term:
    """The normal form of a sum: its terms by age, then the constant."""
    summands = [
        term if coefficients[term] == 1 else make("*", integer(coefficients[term]), term)
        for term in sorted(coefficients, key=age)
    ]
    if constant or not summands:
        summands.append(integer(constant))
    return summands[0] if len(summands) == 1 else make_from("+", summands)


def age(term: Term) -> int:
    """The key that orders operands."""
    return term.id


def _add_nest(coefficients: dict[Term, int], factor: int, root: Term) -> int:
    """Weights flow down the graph, so a shared sum is opened once."""
    constant = 0
    weights = {root: factor}
    for term in postorder([root], (), _summands)[::-1]:
        weight, parts = weights[term], _summands(term)
        if term.op == "int":
            constant += weight * term.number
        elif not parts:
            _add(coefficients, weight, term)
        elif term.op == "*":
            weight *= term.args[0].number
        for index, part in enumerate(parts):
            subtracted = term.op == "-" and (index > 0 or len(parts) == 1)
            weights[part] = weights.get(part, 0) + (-weight if subtracted else weight)
    return constant


def _add(coefficients: dict[Term, int], weight: int, term: Term) -> None:
    total = coefficients.get(term, 0) + weight
    if total:
        coefficients[term] = total
    else:
        coefficients.pop(term, None)


def _is_multiple(term: Term) -> bool:
    return term.op == "*" and len(term.args) == 2 and term.args[0].op == "int"


def _summands(term: Term) -> tuple[Term, ...]:
    if term.op == "+" or term.op == "-":
        return term.args
    return term.args[1:] if _is_multiple(term) else ()

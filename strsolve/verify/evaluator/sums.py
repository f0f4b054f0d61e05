"""Linear sums of bound integers, and the ranges to which a conjunction confines those."""

from __future__ import annotations

from smtlib_frontend.operators import INT, Op
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import free_variables, postorder
from strsolve.verify.evaluator.errors import Undecided
from strsolve.verify.evaluator.model_reader import ModelReader


class Sum:
    def __init__(self, factors: dict[Term, int], constant: int) -> None:
        self.factors = factors
        self.constant = constant

    def plus(self, factor: int, other: Sum) -> Sum:
        factors = dict(self.factors)
        for variable, own in other.factors.items():
            factors[variable] = factors.get(variable, 0) + factor * own
        nonzero = {variable: total for variable, total in factors.items() if total}
        return Sum(nonzero, self.constant + factor * other.constant)

    def at(self, values: dict[Term, int]) -> int:
        total = self.constant
        for variable, factor in self.factors.items():
            total += factor * values[variable]
        return total


def combine(op: Op, parts: list[Sum]) -> Sum:
    zero, result = Sum({}, 0), parts[0]
    if op == "-" and len(parts) == 1:
        return zero.plus(-1, result)
    for part in parts[1:]:
        if op != "*":
            result = result.plus(1 if op == "+" else -1, part)
        elif result.factors and part.factors:
            raise Undecided
        else:
            numeral, other = (part, result) if result.factors else (result, part)
            result = zero.plus(numeral.constant, other)
    return result


def ranges(reader: ModelReader, claim: Term) -> dict[Term, tuple[int, int]]:
    """The least and greatest value at which the claim can hold, for the integers that have both."""
    constraints: list[Sum] = []
    for atom, holds in _conjuncts(claim):
        try:
            constraints += _nonnegative_sums(reader, atom, holds)
        except Undecided:
            continue
    # (variable, 1) has an upper bound of the variable, and (variable, -1) one of its negation.
    bounds: dict[tuple[Term, int], int] = {}
    for _ in free_variables(claim):
        for constraint in constraints:
            reader.budget.spend(len(constraint.factors) ** 2)
            _tighten(constraint, bounds)
    return {
        variable: (-bounds[variable, -1], bounds[variable, 1])
        for variable in free_variables(claim)
        if (variable, 1) in bounds and (variable, -1) in bounds
    }


def _tighten(constraint: Sum, bounds: dict[tuple[Term, int], int]) -> None:
    for variable, factor in constraint.factors.items():
        others = [(v, own) for v, own in constraint.factors.items() if v is not variable]
        if all((v, _sign(own)) in bounds for v, own in others):
            most = constraint.constant + sum(
                [abs(own) * bounds[v, _sign(own)] for v, own in others]
            )
            key, bound = (variable, -_sign(factor)), most // abs(factor)
            bounds[key] = min(bound, bounds.get(key, bound))


def _sign(number: int) -> int:
    return 1 if number > 0 else -1


def _conjuncts(claim: Term) -> list[tuple[Term, bool]]:
    """Formulas, each with the truth value that the claim forces on it."""
    forced: dict[tuple[Term, bool], None] = {}
    pending = [(claim, True)]
    while pending:
        formula, holds = pending.pop()
        if (formula, holds) in forced:
            continue
        forced[formula, holds] = None
        if formula.op == "not":
            pending.append((formula.args[0], not holds))
        elif formula.op == ("and" if holds else "or"):
            pending += [(arg, holds) for arg in formula.args]
        elif formula.op == "=>" and not holds:
            pending += [(formula.args[0], True), (formula.args[1], False)]
    return list(forced)


def _nonnegative_sums(reader: ModelReader, atom: Term, holds: bool) -> list[Sum]:
    op = atom.op
    if op not in ("=", "<", "<=", ">", ">=") or atom.args[0].sort != INT:
        return []
    rise = _sum_of(reader, atom.args[1]).plus(-1, _sum_of(reader, atom.args[0]))
    fall = Sum({}, 0).plus(-1, rise)
    if op == "=":
        return [rise, fall] if holds else []
    gap = rise if (op == "<" or op == "<=") == holds else fall
    is_strict = (op == "<" or op == ">") == holds
    return [Sum(gap.factors, gap.constant - int(is_strict))]


def _sum_of(reader: ModelReader, root: Term) -> Sum:
    """Raises `Undecided` if the term is not linear in its bound variables."""
    sums: dict[Term, Sum] = {}
    for term in postorder([root], (), lambda t: t.args if _is_open_sum(t) else ()):
        if _is_open_sum(term):
            sums[term] = combine(term.op, [sums[arg] for arg in term.args])
        elif not free_variables(term):
            number = reader.value(term)
            assert isinstance(number, int)
            sums[term] = Sum({}, number)
        elif term.op == "bound":
            sums[term] = Sum({term: 1}, 0)
        else:
            raise Undecided
    return sums[root]


def _is_open_sum(term: Term) -> bool:
    return term.op in ("+", "-", "*") and len(free_variables(term)) > 0

"""Reading a quantified SMT-LIB formula as one about the positions of a string.

An integer in it is a constant plus at most one *point*: a bound variable, or a term without
bound variables.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from smtlib_frontend.build import ZERO, at_most, is_quantifier, scaled, total
from smtlib_frontend.operators import BOOL, INT, STRING, Op
from smtlib_frontend.terms import FALSE, TRUE, Term, integer, make, string
from smtlib_frontend.walk import free_variables, mentions, postorder, substitute
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Unsupported
from strsolve.base.linear.forms import difference, linear_form
from strsolve.languages.regex.atoms import membership
from strsolve.languages.regex.languages import Languages

_MEASURES: tuple[Op, ...] = ("str.len", "str.to_code", "str.to_int")


@dataclass(eq=False)
class PositionFormula:
    """
    | op     | meaning                                                                          |
    | and    | all `parts` hold                                                                 |
    | not    | `parts[0]` fails                                                                 |
    | exists | `parts[0]` holds for some integer, or truth value, of the variable `value`       |
    | flag   | the formula `value` holds: a bound variable, or one without bound variables      |
    | apart  | `value` is (low, high, n), and high - low >= n                                   |
    | window | `value` is (point, offset, width, regex), and the substring there is in the regex |

    Its truth does not change when a gap of `reach` or more between neighbouring points outside
    the string widens. The ends of the string count as points.
    """

    op: str
    parts: tuple[PositionFormula, ...] = ()
    value: Any = None
    points: tuple[Term, ...] = ()
    reach: int = 1
    depth: int = field(init=False)
    # How far before each point a window starts.
    lookbehind: dict[Term, int] = field(init=False)

    def __post_init__(self) -> None:
        self.depth = max([part.depth + 1 for part in self.parts], default=0)
        self.lookbehind = {self.value[0]: max(0, -self.value[1])} if self.op == "window" else {}
        for part in self.parts:
            for point, distance in part.lookbehind.items():
                self.lookbehind[point] = max(distance, self.lookbehind.get(point, 0))


def _reach_of_threshold(n: int) -> int:
    """From this size on, the sign of d decides whether d >= n."""
    return max(n, 1 - n)


def _join(op: str, parts: list[PositionFormula], bound: Term | None = None) -> PositionFormula:
    points = dict.fromkeys(p for part in parts for p in part.points if p is not bound)
    reach = max([part.reach for part in parts], default=1)
    # Shallow parts come first, so that a guard which fails spares the rest.
    ordered = tuple(sorted(parts, key=lambda part: part.depth))
    return PositionFormula(op, ordered, bound, tuple(points), reach if bound is None else 2 * reach)


def _not(formula: PositionFormula) -> PositionFormula:
    return formula.parts[0] if formula.op == "not" else _join("not", [formula])


def _or(parts: list[PositionFormula]) -> PositionFormula:
    return _not(_join("and", [_not(part) for part in parts]))


def _ite(
    condition: PositionFormula, then: PositionFormula, otherwise: PositionFormula
) -> PositionFormula:
    return _or([_join("and", [condition, then]), _join("and", [_not(condition), otherwise])])


class PositionReader:
    """`formula` is the result, and `subject` the string that it reads, if any."""

    def __init__(self, root: Term, languages: Languages) -> None:
        self.subject: Term | None = None
        self._languages = languages
        self._known: dict[tuple[Term, frozenset[Term]], PositionFormula] = {}
        self.formula = self._quantified(root, frozenset())

    def _quantified(self, term: Term, scope: frozenset[Term]) -> PositionFormula:
        for variable in term.args[:-1]:
            if variable.sort not in (INT, BOOL):
                raise Unsupported(f"a quantifier ranges over {variable.sort}, not over positions")
        body = self._read(term.args[-1], scope.union(term.args[:-1]))
        body = _not(body) if term.op == "forall" else body
        for variable in reversed(term.args[:-1]):
            body = _join("exists", [body], variable) if variable in body.points else body
        return _not(body) if term.op == "forall" else body

    def _read(self, term: Term, scope: frozenset[Term]) -> PositionFormula:
        scope = scope.intersection(free_variables(term))
        if (term, scope) not in self._known:
            self._languages.budget.spend(STEPS_TO_BUILD_TERM)
            self._known[term, scope] = self._connective(term, scope)
        return self._known[term, scope]

    def _connective(self, term: Term, scope: frozenset[Term]) -> PositionFormula:
        op = term.op
        if term is TRUE or term is FALSE:
            return _join("and", []) if term is TRUE else _or([])
        if not scope or op == "bound":
            return PositionFormula("flag", value=term, points=(term,))
        if is_quantifier(term):
            return self._quantified(term, scope)
        choice = None if term.args[-1].sort == BOOL else self._choice_in(term, scope)
        if choice is not None:
            cases = [substitute(term, {choice: branch}) for branch in choice.args[1:]]
            return _ite(*[self._read(part, scope) for part in (choice.args[0], *cases)])
        if op == "distinct":
            pairs = combinations(term.args, 2)
            return _not(_or([self._relation("=", *pair, scope) for pair in pairs]))
        if op == "str.is_digit":
            digit = make("re.range", string("0"), string("9"))
            return self._test(make("str.in_re", term.args[0], digit), scope)
        if op not in ("not", "and", "or", "=>", "xor", "ite"):
            if op == "apply":
                raise Unsupported("a function is applied to a quantified variable")
            return self._relation(op, term.args[0], term.args[1], scope)
        parts = [self._read(arg, scope) for arg in term.args]
        if op == "not":
            return _not(parts[0])
        if op in ("and", "or"):
            return _join("and", parts) if op == "and" else _or(parts)
        if op == "=>":
            return _or([_not(parts[0]), parts[1]])
        return _ite(*parts) if op == "ite" else _ite(parts[0], _not(parts[1]), parts[1])

    def _choice_in(self, atom: Term, scope: frozenset[Term]) -> Term | None:
        """An `ite` of strings or integers that has to be taken out of an atom."""
        inner = postorder(atom.args, (), lambda term: () if term.sort == BOOL else term.args)
        for term in reversed(inner):
            is_compared = term.sort == STRING and term in atom.args
            if term.op == "ite" and (is_compared or mentions(term, scope)):
                return term
        return None

    def _relation(self, op: Op, left: Term, right: Term, scope: frozenset[Term]) -> PositionFormula:
        if not mentions(left, scope) and not mentions(right, scope):
            closed = make(op, left, right)
            return PositionFormula("flag", value=closed, points=(closed,))
        if left.sort == BOOL:
            other = self._read(right, scope)
            return _ite(self._read(left, scope), other, _not(other))
        if op == "str.<=":
            return _not(self._test(make("str.<", right, left), scope))
        if left.sort != INT:
            return self._test(make(op, left, right), scope)
        if op == "=":
            return _join("and", [self._relation(side, left, right, scope) for side in ("<=", ">=")])
        low, high = (left, right) if op in ("<", "<=") else (right, left)
        gap = difference(high, low)
        return self._at_least(gap.coefficients, (op in ("<", ">")) - gap.constant, scope)

    def _at_least(
        self, terms: dict[Term, int], least: int, scope: frozenset[Term]
    ) -> PositionFormula:
        if len(terms) == 1:
            ((term, factor),) = terms.items()
            if term.op in _MEASURES and mentions(term, scope):
                if factor < 0:
                    return self._test(at_most(term, integer(least // factor)), scope)
                return self._test(at_most(integer(-(-least // factor)), term), scope)
        low, high = self._difference(terms, scope)
        return PositionFormula(
            "apart", (), (low, high, least), (low, high), _reach_of_threshold(least)
        )

    def _difference(self, terms: dict[Term, int], scope: frozenset[Term]) -> tuple[Term, Term]:
        """The points (low, high) of which a sum is `high - low`."""
        closed = {t: factor for t, factor in terms.items() if not mentions(t, scope)}
        sides = {factor: term for term, factor in terms.items() if term not in closed}
        if len(sides) + len(closed) == len(terms) and scope.issuperset(sides.values()):
            if closed:
                sign = -1 if 1 in sides else 1
                summands = sorted(closed, key=lambda term: term.id)
                sides.setdefault(sign, total([scaled(sign * closed[t], t) for t in summands]))
            bound = len(terms) - len(closed)
            if set(sides) <= {1, -1} and len(sides) == bound + bool(closed):
                return sides.get(-1, ZERO), sides.get(1, ZERO)
        raise Unsupported(
            "arithmetic on quantified positions goes beyond order and constant offsets"
        )

    def _test(self, atom: Term, scope: frozenset[Term]) -> PositionFormula:
        found = membership(self._languages, atom)
        if found is None:
            raise Unsupported("under a quantifier, a string is not compared with a literal")
        window, regex = found
        width = integer(1) if window.op == "str.at" else None
        width = window.args[2] if window.op == "str.substr" else width
        if width is None or width.op != "int" or mentions(window.args[0], scope):
            raise Unsupported("a quantified position is not read by str.at or a fixed-width substr")
        if self.subject not in (None, window.args[0]):
            raise Unsupported("one quantifier reads the positions of two strings")
        self.subject = window.args[0]
        index = linear_form(window.args[1])
        low, point = self._difference(index.coefficients, scope)
        if low is not ZERO:
            raise Unsupported("an index is not a quantified position plus a constant")
        value = point, index.constant, max(0, width.number), regex
        return PositionFormula("window", (), value, (point,), _reach_of_threshold(-index.constant))

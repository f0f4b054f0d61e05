"""Reasoning from the asserted bounds on single integer terms and lengths."""

from __future__ import annotations

from smtlib_frontend.build import EMPTY_STRING, ZERO, at_most, atom_of, equal, negate
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import FALSE, TRUE, Term, integer, make
from strsolve.languages.regex.node import UNBOUNDED
from strsolve.solver.rewrite.conjunction import Conjunction, Refuted
from strsolve.solver.rewrite.entailment import Entailment
from strsolve.solver.rewrite.ranges import ANY_INTEGER, Range, Ranges
from strsolve.solver.rewrite.survey import Survey


class _Stated:
    """What assertions say of one integer term by comparing it with numerals."""

    def __init__(self) -> None:
        self.assertions: list[Term] = []
        self.range = ANY_INTEGER
        self.excluded: dict[int, None] = {}

    def within(self, implied: Range) -> Range:
        found = self.range.meet(implied)
        low, high = found.low, found.high
        while low is not None and low in self.excluded:
            low += 1
        while high is not None and high in self.excluded:
            high -= 1
        if Range(low, high).is_empty():
            raise Refuted
        return Range(low, high)

    def restated(self, subject: Term, implied: Range) -> list[Term]:
        """The fewest comparisons that say as much, beyond what is implied anyway."""
        found = self.within(implied)
        formulas = [
            negate(equal(subject, integer(value)))
            for value in self.excluded
            if not found.excludes(value)
        ]
        if found.low is not None and not implied.at_least(found.low):
            formulas.append(at_most(integer(found.low), subject))
        if found.high is not None and not implied.at_most(found.high):
            formulas.append(at_most(subject, integer(found.high)))
        if formulas and found.low is not None and found.low == found.high:
            return [equal(subject, integer(found.low))]
        return formulas


def tighten_bounds(conjunction: Conjunction, survey: Survey) -> bool:
    """Merges the bounds on each term, and decides the comparisons that they settle.

    A bound is dropped only for bounds on its proper subterms, so none can justify itself.
    """
    rewriter = conjunction.rewriter
    stated = _stated_bounds(survey.assertions)
    assumed = _implied_bounds(survey.assertions, rewriter.entailment)
    if not stated and not assumed:
        return False
    for subject, bounds in stated.items():
        known = assumed.get(subject, ANY_INTEGER).meet(rewriter.entailment.range(subject))
        assumed[subject] = bounds.within(known)
    ranges = Ranges(rewriter.languages, assumed)
    removed: list[Term] = []
    added: list[Term] = []
    for subject, bounds in stated.items():
        restated = bounds.restated(subject, ranges.from_arguments(subject))
        if {rewriter.rewrite(formula) for formula in restated} != set(bounds.assertions):
            removed += bounds.assertions
            added += restated
    kept = {atom_of(a) for b in stated.values() for a in b.assertions}
    replacements: dict[Term, Term] = {}
    for term in survey.subterms:
        value = None if term in kept or term in stated else _forced_value(term, ranges)
        if value is not None:
            replacements[term] = value
    if any(replacements.get(assertion) is FALSE for assertion in survey.assertions):
        raise Refuted
    return conjunction.change(removed, added, replacements)


def _stated_bounds(assertions: list[Term]) -> dict[Term, _Stated]:
    stated: dict[Term, _Stated] = {}
    for assertion in assertions:
        atom, positive = atom_of(assertion), assertion.op != "not"
        if atom.op != "<=" and (positive or atom.op != "="):
            continue
        subject, bound = atom.args
        if bound is EMPTY_STRING:
            subject, bound = make("str.len", subject), ZERO
        if bound.op != "int":
            continue
        bounds = stated.setdefault(subject, _Stated())
        bounds.assertions.append(assertion)
        if atom.op == "=":
            bounds.excluded[bound.number] = None
        else:
            side = Range(None, bound.number) if positive else Range(bound.number + 1, None)
            bounds.range = bounds.range.meet(side)
    return stated


def _implied_bounds(assertions: list[Term], known: Entailment) -> dict[Term, Range]:
    """From assertions that this pass leaves as they are."""
    implied = _room_for_parts(assertions)
    for assertion in assertions:
        atom = atom_of(assertion)
        if atom.op == "str.contains":
            subject = make("str.indexof", atom.args[0], atom.args[1], ZERO)
            bounds = Range(0, None) if atom is assertion else Range(-1, -1)
        elif assertion.op == "str.in_re" and known.is_ground(atom.args[1]):
            subject, node = make("str.len", atom.args[0]), known.languages.of(atom.args[1])
            longest = None if node.max_length == UNBOUNDED else node.max_length
            bounds = Range(node.min_length, longest)
        elif assertion.op == "=" and atom.args[0].op == "str.len":
            subject, bounds = atom.args[0], known.range(atom.args[1])
        else:
            continue
        implied[subject] = bounds.meet(implied.get(subject, ANY_INTEGER))
        if implied[subject].is_empty():
            raise Refuted
    return implied


def _room_for_parts(assertions: list[Term]) -> dict[Term, Range]:
    """A string has each letter at least as often as any one literal that it contains."""
    needed: dict[Term, dict[str, int]] = {}
    for assertion in assertions:
        if assertion.op == "str.contains" and assertion.args[1].op == "string":
            most = needed.setdefault(make("str.len", assertion.args[0]), {})
            seen: dict[str, int] = {}
            for letter in assertion.args[1].text:
                seen[letter] = seen.get(letter, 0) + 1
                most[letter] = max(most.get(letter, 0), seen[letter])
    return {size: Range(sum(most.values()), None) for size, most in needed.items()}


def _forced_value(term: Term, ranges: Ranges) -> Term | None:
    if term.op == "str.indexof":
        return integer(-1) if ranges.of(term).at_most(-1) else None
    if (term.op != "=" and term.op != "<=") or term.args[0].sort not in (INT, STRING):
        return None
    gap = ranges.of(term.args[0]).plus(ranges.of(term.args[1]), -1)
    if term.op == "=":
        return FALSE if gap.excludes(0) else None
    return TRUE if gap.at_most(0) else FALSE if gap.at_least(1) else None

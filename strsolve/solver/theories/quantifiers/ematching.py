"""E-matching: values for variables that make a trigger equal to a term at hand.

After Detlefs, Nelson and Saxe (2005), with two additions. A linear integer argument is solved for
its variable, and a read matches every position that the problem looks at.
"""

from __future__ import annotations

from smtlib_frontend.hints import Iterator
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import free_variables, mentions, substitute
from strsolve.base.budget import STEPS_TO_BUILD, Budget
from strsolve.base.linear.forms import difference
from strsolve.solver.theories.quantifiers.assignment import Assignment
from strsolve.solver.theories.quantifiers.formulas import head_of, is_select
from strsolve.solver.theories.quantifiers.reads import Reads, is_read
from strsolve.solver.theories.quantifiers.solved_forms import root_of

Binding = dict[Term, Term]


class Matcher:
    def __init__(self, assignment: Assignment, budget: Budget) -> None:
        self.class_of = assignment.class_of
        self._assignment = assignment
        self._budget = budget
        self._reads: Reads | None = None
        self._by_head: dict[object, list[Term]] = {}
        for term in assignment.terms:
            self._by_head.setdefault(head_of(term), []).append(term)

    def reads(self) -> Reads:
        if self._reads is None:
            self._reads = Reads(self._assignment, self._budget)
        return self._reads

    def matches(
        self, trigger: tuple[Term, ...], variables: tuple[Term, ...], binding: Binding
    ) -> Iterator[tuple[Binding, list[Term]]]:
        """Extensions of the binding to all variables, each with the terms that it stems from."""
        if not trigger:
            if len(binding) == len(variables):
                yield binding, []
            return
        for pairs, origin in self._targets(trigger[0], variables):
            for extended in self._solve(pairs, variables, binding):
                for complete, origins in self.matches(trigger[1:], variables, extended):
                    yield complete, [origin, *origins]

    def _targets(
        self, pattern: Term, variables: tuple[Term, ...]
    ) -> Iterator[tuple[list[tuple[Term, Term]], Term]]:
        """For each term that the pattern may match, the pairs of arguments that must."""
        if is_read(pattern):
            text, index = pattern.args[:2]
            is_open = mentions(text, variables)
            for subject, position, origin in self.reads().of(None if is_open else text):
                yield [(text, subject), (index, position)], origin
        # An index of one array is one of those that it is stored into, or made from.
        skipped = int(is_select(pattern) and not mentions(pattern.args[0], variables))
        for term in self._by_head.get(head_of(pattern), []):
            yield list(zip(pattern.args, term.args))[skipped:], term

    def _solve(
        self, pairs: list[tuple[Term, Term]], variables: tuple[Term, ...], binding: Binding
    ) -> Iterator[Binding]:
        """Arithmetic comes last, when the other variables in it have values."""
        self._budget.spend(STEPS_TO_BUILD)
        if not pairs:
            yield binding
            return
        (pattern, term), *rest = sorted(pairs, key=lambda pair: pair[0].op in ("+", "-", "*"))
        unbound = [v for v in free_variables(pattern) if v in variables and v not in binding]
        if pattern.sort != term.sort:
            return
        if not unbound:
            if self.class_of(substitute(pattern, binding)) == self.class_of(term):
                yield from self._solve(rest, variables, binding)
            return
        value = term if pattern in variables else None
        if value is None and pattern.sort == INT and len(unbound) == 1:
            gap = difference(substitute(pattern, binding), term)
            value = root_of(gap, unbound[0])
        if value is not None:
            yield from self._solve(rest, variables, {**binding, unbound[0]: value})
            return
        for other in self._by_head.get(head_of(pattern), []):
            self._budget.spend()
            if self.class_of(other) == self.class_of(term):
                yield from self._solve([*zip(pattern.args, other.args), *rest], variables, binding)

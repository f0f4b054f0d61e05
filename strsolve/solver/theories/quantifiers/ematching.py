"""E-matching: values for variables that make a trigger equal to a term at hand.

After Detlefs, Nelson and Saxe (2005), with two additions. A linear integer argument is solved for
its variable, and a read matches every position that the problem looks at.
"""

from __future__ import annotations

from smtlib_frontend.hints import Iterator
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import free_variables, substitute
from strsolve.base.budget import STEPS_TO_BUILD, Budget
from strsolve.base.linear.forms import difference
from strsolve.solver.core.candidate import Candidate
from strsolve.solver.theories.quantifiers.formulas import head_of, is_select
from strsolve.solver.theories.quantifiers.model_values import ModelValues
from strsolve.solver.theories.quantifiers.reads import Reads, is_read
from strsolve.solver.theories.quantifiers.solved_forms import root_of

Binding = dict[Term, Term]


class Matcher:
    """The ground `terms` come youngest last, and the `literals` hold in the `view`."""

    def __init__(
        self, terms: list[Term], literals: list[Term], view: Candidate | ModelValues, budget: Budget
    ) -> None:
        self.class_of = view.class_of
        self._ground = terms, literals, view
        self._reads: Reads | None = None
        self._budget = budget
        self._by_head: dict[object, list[Term]] = {}
        for term in terms:
            self._by_head.setdefault(head_of(term), []).append(term)

    def reads(self) -> Reads:
        self._reads = self._reads or Reads(*self._ground, self._budget)
        return self._reads

    def matches(
        self, trigger: tuple[Term, ...], variables: tuple[Term, ...], binding: Binding
    ) -> Iterator[tuple[Binding, list[Term]]]:
        """Extensions of the binding to all variables, each with the terms that it stems from."""
        if not trigger:
            if len(binding) == len(variables):
                yield binding, []
            return
        for pairs, origin in self._targets(trigger[0]):
            for extended in self._solve(pairs, binding):
                for complete, origins in self.matches(trigger[1:], variables, extended):
                    yield complete, [origin, *origins]

    def _targets(self, pattern: Term) -> Iterator[tuple[list[tuple[Term, Term]], Term]]:
        """For each term that the pattern may match, the pairs of arguments that must."""
        if is_read(pattern):
            text, index = pattern.args[:2]
            reads = self.reads().of(None if free_variables(text) else text)
            for subject, position, origin in reads:
                yield [(text, subject), (index, position)], origin
        # An index of one array is one of those that it is stored into, or made from.
        skipped = int(is_select(pattern) and not free_variables(pattern.args[0]))
        for term in self._by_head.get(head_of(pattern), []):
            yield list(zip(pattern.args, term.args))[skipped:], term

    def _solve(self, pairs: list[tuple[Term, Term]], binding: Binding) -> Iterator[Binding]:
        """Arithmetic comes last, when the other variables in it have values."""
        self._budget.spend(STEPS_TO_BUILD)
        if not pairs:
            yield binding
            return
        (pattern, term), *rest = sorted(pairs, key=lambda pair: pair[0].op in ("+", "-", "*"))
        unbound = [v for v in free_variables(pattern) if v not in binding]
        if pattern.sort != term.sort:
            return
        if not unbound:
            if self.class_of(substitute(pattern, binding)) == self.class_of(term):
                yield from self._solve(rest, binding)
            return
        value = term if pattern.op == "bound" else None
        if value is None and pattern.sort == INT and len(unbound) == 1:
            gap = difference(substitute(pattern, binding), term)
            value = root_of(gap, unbound[0])
        if value is not None:
            yield from self._solve(rest, {**binding, unbound[0]: value})
            return
        for other in self._by_head.get(head_of(pattern), []):
            self._budget.spend()
            if self.class_of(other) == self.class_of(term):
                yield from self._solve([*zip(pattern.args, other.args), *rest], binding)

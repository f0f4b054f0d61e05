"""Values for all subterms of some assertions, kept up to date as variables change."""

from __future__ import annotations

from _heapq import heappop, heappush

from smtlib_frontend.hints import Iterable
from smtlib_frontend.terms import Term
from smtlib_frontend.trail import Trail
from smtlib_frontend.walk import postorder
from strsolve.base.budget import ITEMS_PER_STEP, Unsupported
from strsolve.base.model import Model, Value
from strsolve.languages.regex.languages import Languages
from strsolve.solver.rewrite.concrete import operate

Changes = dict[Term, Value]


class Assignment:
    """Any method may be cut short by a limit, and called again. Variables start as in `model`."""

    def __init__(self, model: Model, languages: Languages) -> None:
        self.languages = languages
        self.values: dict[Term, Value] = {}
        # The terms in which a variable occurs.
        self.movable: set[Term] = set()
        self.assertions: dict[Term, None] = {}
        self.violated: list[Term] = []
        self._model = model
        self.users: dict[Term, list[Term]] = {}

    def add(self, assertion: Term, trail: Trail) -> None:
        """Precondition: it is new."""
        values, users, size = self.values, self.users, len(self.values)
        trail.on_pop(lambda: self._remove(assertion, size))
        for term in postorder([assertion], values):
            self.languages.budget.spend()
            values[term] = operate(
                term, [values[a] for a in term.args], self._model, self.languages
            )
            users[term] = []
            for arg in term.args:
                users[arg].append(term)
            if term.op == "var" or not self.movable.isdisjoint(term.args):
                self.movable.add(term)
        self.assertions[assertion] = None
        if not values[assertion]:
            self.violated.append(assertion)

    def _remove(self, assertion: Term, size: int) -> None:
        if assertion in self.assertions:
            del self.assertions[assertion]
            if not self.values[assertion]:
                self.violated.remove(assertion)
        while len(self.values) > size:
            term = self.values.popitem()[0]
            del self.users[term]
            self.movable.discard(term)
            for arg in term.args:
                self.users[arg].pop()

    def consequences(self, chosen: Changes) -> Changes:
        """All that changes with these variables; nothing, if some value would be out of reach."""
        try:
            return self.evaluated(chosen, chosen)
        except Unsupported:
            return {}

    def evaluated(self, terms: Iterable[Term], chosen: Changes) -> Changes:
        """Evaluates the terms again, and those above what changes, by id: arguments first."""
        values = self.values
        changes: Changes = {}
        waiting = {term.id: term for term in terms}
        queue = sorted(waiting)
        while queue:
            term = waiting[heappop(queue)]
            self.languages.budget.spend(1 + len(term.args) // ITEMS_PER_STEP)
            value = chosen.get(term)
            if value is None:
                arguments = [changes[a] if a in changes else values[a] for a in term.args]
                value = operate(term, arguments, self._model, self.languages)
            if value != values[term]:
                changes[term] = value
                for user in self.users[term]:
                    if user.id not in waiting:
                        waiting[user.id] = user
                        heappush(queue, user.id)
        return changes

    def commit(self, changes: Changes) -> None:
        for term, value in changes.items():
            if term in self.assertions and value != self.values[term]:
                if value:
                    self.violated.remove(term)
                else:
                    self.violated.append(term)
            self.values[term] = value

"""Values for all subterms of some assertions, kept up to date as variables change."""

from __future__ import annotations

from _heapq import heappop, heappush

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term
from strsolve.base.budget import (
    ITEMS_PER_STEP,
    STEPS_TO_VISIT,
    Unsupported,
)
from strsolve.base.model import Model, Value
from strsolve.languages.regex.languages import Languages
from strsolve.solver.operators.regex_sampler import RegexSampler
from strsolve.solver.operators.sampler import Sampler
from strsolve.solver.procedures.local_search.inverse_values import InverseValues
from strsolve.solver.rewrite.concrete import operate

_GOALS_PER_PROPOSAL: Final = 300


class Assignment:
    """The state changes only in `commit`, so all else may be cut short anywhere.

    `subterms` has arguments first. `towards` needs that no variable is a `RegLan`.
    """

    def __init__(
        self,
        assertions: list[Term],
        subterms: list[Term],
        languages: Languages,
        start: Model | None = None,
    ) -> None:
        self.sampler = Sampler(subterms, languages.alphabet)
        self.variables = [term for term in subterms if term.op == "var"]
        self._languages = languages
        self._assertions = set(assertions)
        regex_sampler = RegexSampler(assertions, self.sampler, languages)
        if start is None:
            start = Model({v: regex_sampler.first(v) for v in self.variables if v.sort == STRING})
        self._start = start
        self.values: dict[Term, Value] = {}
        self._users: dict[Term, list[Term]] = {}
        for term in subterms:
            languages.budget.spend()
            self.values[term] = operate(term, [self.values[a] for a in term.args], start, languages)
            varying = [arg for arg in term.args if arg in self._users]
            for arg in varying:
                self._users[arg].append(term)
            if varying or term.op == "var":
                self._users[term] = []
        self.violated = [
            assertion for assertion in dict.fromkeys(assertions) if not self.values[assertion]
        ]
        self._inverse_values = InverseValues(
            self.values, set(self._users), self.sampler, regex_sampler
        )

    def model(self) -> Model:
        return Model({variable: self.values[variable] for variable in self.variables})

    def any_violated(self) -> Term:
        return self.violated[self.sampler.below(len(self.violated))]

    def towards(self, root: Term, value: Value) -> dict[Term, Value]:
        """The consequences of one random attempt to give a term this value."""
        chosen: dict[Term, Value] = {}
        goals: list[tuple[Term, Value]] = [(root, value)] if root in self._users else []
        for _ in range(_GOALS_PER_PROPOSAL):
            self._languages.budget.spend(STEPS_TO_VISIT)
            if not goals:
                break
            term, target = goals.pop()
            if term.op != "var":
                goals += self._inverse_values.goals(term, target)
            elif term not in chosen or self.sampler.one_in(2):
                chosen[term] = target
        return self.consequences(chosen)

    def consequences(self, chosen: dict[Term, Value]) -> dict[Term, Value]:
        """The terms whose values would change, visited by id: arguments first."""
        values = self.values
        changes: dict[Term, Value] = {}
        waiting = {variable.id: variable for variable in chosen}
        queue = sorted(waiting)
        while queue:
            term = waiting[heappop(queue)]
            self._languages.budget.spend(1 + len(term.args) // ITEMS_PER_STEP)
            value = chosen.get(term)
            if value is None:
                arguments = [changes[a] if a in changes else values[a] for a in term.args]
                try:
                    value = operate(term, arguments, self._start, self._languages)
                except Unsupported:
                    return {}
            if value != values[term]:
                changes[term] = value
                for user in self._users[term]:
                    if user.id not in waiting:
                        waiting[user.id] = user
                        heappush(queue, user.id)
        return changes

    def commit(self, changes: dict[Term, Value]) -> None:
        for term, value in changes.items():
            if term in self._assertions and value != self.values[term]:
                if value:
                    self.violated.remove(term)
                else:
                    self.violated.append(term)
            self.values[term] = value

"""Changing a model so that calls of a function with equal arguments have equal results."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.budget import Budget
from strsolve.model import Value
from strsolve.procedures.local_search.assignment import Assignment

_TRIES_PER_CALL: Final = 24
_REPAIRS_PER_TRY: Final = 4


class CongruenceRepair:
    """Keeps a change only if all assertions still hold and fewer pairs of calls clash."""

    def __init__(self, state: Assignment, results: dict[Term, Term], budget: Budget) -> None:
        self._state = state
        self._results = results
        self._budget = budget
        self._calls_on: dict[Term, list[Term]] = {}
        # For a function and the values of its arguments, how many calls have each result.
        self._tables: dict[tuple[Value, ...], dict[Value, int]] = {}
        self._clashes = 0
        for call, result in results.items():
            for term in (*call.args, result):
                self._calls_on.setdefault(term, []).append(call)
            self._count(call, 1)

    def run(self) -> None:
        for call in self._results:
            for _ in range(_TRIES_PER_CALL):
                if len(self._row(call)) == 1:
                    break
                self._try_to_repair(call)

    def clashing_calls(self) -> list[Term]:
        return [call for call in self._results if len(self._row(call)) > 1]

    def _try_to_repair(self, call: Term) -> None:
        state, sampler, clashes = self._state, self._state.sampler, self._clashes
        if sampler.one_in(4):
            changes = state.towards(self._results[call], next(iter(self._row(call))))
        else:
            arg = call.args[sampler.below(len(call.args))]
            changes = state.towards(arg, sampler.scattered(state.values[arg], len(self._results)))
        former = self._commit(changes)
        for _ in range(_REPAIRS_PER_TRY):
            if state.violated:
                former = {**self._commit(state.towards(state.any_violated(), True)), **former}
        if state.violated or self._clashes >= clashes:
            self._commit(former)

    def _commit(self, changes: dict[Term, Value]) -> dict[Term, Value]:
        """Returns the changes that undo these."""
        former = {term: self._state.values[term] for term in changes}
        calls = {call: None for term in changes for call in self._calls_on.get(term, ())}
        for call in calls:
            self._count(call, -1)
        self._state.commit(changes)
        for call in calls:
            self._count(call, 1)
        return former

    def _count(self, call: Term, step: int) -> None:
        row, result = self._row(call), self._state.values[self._results[call]]
        self._budget.spend(4 + len(row) // 16)
        agreeing = row.pop(result, 0) + step
        self._clashes += step * sum(row.values())
        if agreeing:
            row[result] = agreeing

    def _row(self, call: Term) -> dict[Value, int]:
        key: list[Value] = [call.text]
        key += [self._state.values[arg] for arg in call.args]
        return self._tables.setdefault(tuple(key), {})

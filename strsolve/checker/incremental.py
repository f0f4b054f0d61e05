"""A model under a stack of assertions, checked at a cost that follows what has changed."""

from __future__ import annotations

from _weakref import ref

from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.budget import Budget, Unsupported
from strsolve.checker.evaluate import Evaluator
from strsolve.checker.patterns import Pattern
from strsolve.checker.ropes import Rope
from strsolve.long_arithmetic import LongInteger
from strsolve.model import (
    DIV_BY_ZERO,
    MOD_BY_ZERO,
    Answer,
    Model,
    Value,
    default_value,
    unspecified,
)

_BY_ZERO: Final = {"div": DIV_BY_ZERO, "mod": MOD_BY_ZERO}


class _ForgetfulEvaluator(Evaluator):
    """It may make terms of its own. Nobody knows what those depend on, so they never last."""

    def __init__(
        self,
        model: Model,
        budget: Budget,
        solve: Callable[[list[Term]], Answer] | None,
        watched: dict[Term, list[Term]],
        last_character: int,
    ) -> None:
        super().__init__(model, budget, solve, last_character)
        self._watched = watched
        self._unwatched: list[Term] = []

    def forget(self, terms: list[Term]) -> None:
        # What was found out about quantifiers may rest on any value.
        self._for_quantifiers = None
        known = self._known
        for term in terms:
            if term in known:
                del known[term]
        if self._unwatched:
            unwatched, self._unwatched = self._unwatched, []
            self.discard(unwatched)

    def discard(self, terms: list[Term]) -> None:
        self.forget(terms)
        for term in terms:
            self._dependencies.pop(term, None)

    def _apply(self, term: Term) -> Value | LongInteger | Rope | Pattern:
        if term not in self._watched:
            self._unwatched.append(term)
        return super()._apply(term)


class WatchedModel:
    """Each term knows its users, so a change of a value reaches only the assertions above it.

    A limit on steps or time may end `violated` and `value`, and loses nothing.
    """

    def __init__(
        self,
        budget: Budget,
        solve: Callable[[list[Term]], Answer] | None,
        last_character: int = MAX_CHAR,
    ) -> None:
        self.model = Model()
        self._last_character = last_character
        # For every subterm of the assertions, oldest first, the terms that it is an argument of.
        self.users: dict[Term, list[Term]] = {}
        # The terms that read each function's table.
        self.calls: dict[str, list[Term]] = {}
        # How often each assertion is on the stack.
        self.assertions: dict[Term, int] = {}
        self._budget = budget
        self._solve = solve
        self._stack: list[tuple[Term, int]] = []
        self._unchecked: dict[Term, None] = {}
        self._violated: dict[Term, None] = {}
        self._evaluator = _ForgetfulEvaluator(self.model, budget, solve, self.users, last_character)
        self._snapshot: ref[Model] | None = None

    def push(self, assertion: Term) -> list[Term]:
        """Returns the subterms that are new."""
        users = self.users
        terms = postorder([assertion], users)
        self._stack.append((assertion, len(users)))
        for term in terms:
            users[term] = []
            for arg in term.args:
                users[arg].append(term)
            if _reads_a_table(term):
                self.calls.setdefault(_function(term), []).append(term)
        self.assertions[assertion] = self.assertions.get(assertion, 0) + 1
        self._unchecked[assertion] = None
        self._budget.spent += len(terms)
        return terms

    def pop(self) -> list[Term]:
        """Returns the subterms that are gone."""
        assertion, size = self._stack.pop()
        self.assertions[assertion] -= 1
        if not self.assertions[assertion]:
            del self.assertions[assertion]
            self._unchecked.pop(assertion, None)
            self._violated.pop(assertion, None)
        terms = []
        while len(self.users) > size:
            term = self.users.popitem()[0]
            terms.append(term)
            for arg in term.args:
                self.users[arg].pop()
            if _reads_a_table(term):
                self._drop_call(_function(term))
        self._evaluator.discard(terms)
        return terms

    def violated(self) -> list[Term]:
        """The assertions that are false, or whose value cannot be found."""
        unchecked = self._unchecked
        for assertion in list(unchecked):
            try:
                holds = self._evaluator.value(assertion) is True
            except Unsupported:
                holds = False
            if holds:
                self._violated.pop(assertion, None)
            else:
                self._violated[assertion] = None
            del unchecked[assertion]
        return list(self._violated)

    def value(self, term: Term) -> Value:
        return self._evaluator.value(term)

    def update(self, changes: Model) -> None:
        """Takes over values and rows. Precondition: no quantifier or definition reads them."""
        self.model.witnesses = changes.witnesses or self.model.witnesses
        self.assign(changes.values)
        for name, rows in changes.functions.items():
            table = self.model.functions.get(name, {})
            if name in self.calls and any(table.get(row) != rows[row] for row in rows):
                self._detach()
                self.model.functions.setdefault(name, {}).update(rows)
                self._touch(list(self.calls[name]))

    def assign(self, values: dict[Term, Value]) -> None:
        changed = []
        for variable, value in values.items():
            if variable in self.users and value != self.variable(variable):
                self._detach()
                self.model.values[variable] = value
                changed.append(variable)
        self._touch(changed)

    def variable(self, variable: Term) -> Value:
        value = self.model.values.get(variable)
        return default_value(variable.sort) if value is None else value

    def replace(self, model: Model) -> None:
        self.model, self._snapshot = model.copy(), None
        self._evaluator = _ForgetfulEvaluator(
            self.model, self._budget, self._solve, self.users, self._last_character
        )
        self._unchecked = dict.fromkeys(self.assertions)

    def snapshot(self) -> Model:
        """A model that never changes. It is copied only if it is still held when this one does."""
        snapshot = None if self._snapshot is None else self._snapshot()
        if snapshot is None:
            model, snapshot = self.model, Model(self.model.values)
            snapshot.functions, snapshot.definitions = model.functions, model.definitions
            snapshot.sizes, snapshot.witnesses = model.sizes, model.witnesses
            self._snapshot = ref(snapshot)
        return snapshot

    def has_leftovers(self) -> bool:
        """Whether a table or a definition is about a symbol that no assertion has any more."""
        model = self.model
        names = [*model.definitions, *model.functions]
        if any(name[:1] != "|" and name not in self.calls for name in names):
            return True
        for term in postorder([function.body for function in model.definitions.values()]):
            if term.op == "var" and not term.number and term not in self.users:
                return True
            if term.args and _reads_a_table(term) and _function(term) not in self.calls:
                return True
        return False

    def _detach(self) -> None:
        if self._snapshot is not None:
            if self._snapshot() is not None:
                model, copy = self.model, self.model.copy()
                model.values, model.functions = copy.values, copy.functions
                model.definitions = copy.definitions
            self._snapshot = None

    def _drop_call(self, function: str) -> None:
        """A function's name may have other sorts when it is next used."""
        self.calls[function].pop()
        if not self.calls[function]:
            del self.calls[function]
            if function in self.model.functions:
                self._detach()
                del self.model.functions[function]

    def _touch(self, changed: list[Term]) -> None:
        """Extends the list to all terms above."""
        seen = set(changed)
        for term in changed:
            if term in self.assertions:
                self._unchecked[term] = None
            for user in self.users[term]:
                if user not in seen:
                    seen.add(user)
                    changed.append(user)
        self._budget.spent += len(changed)
        self._evaluator.forget(changed)


def _reads_a_table(term: Term) -> bool:
    op = term.op
    return op in _BY_ZERO or op == "apply" or op == "selector" or op == "foreign"


def _function(call: Term) -> str:
    if call.op == "apply":
        return call.text
    return _BY_ZERO.get(call.op) or unspecified(call)

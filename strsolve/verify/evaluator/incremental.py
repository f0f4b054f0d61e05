"""A model under a stack of assertions, checked at a cost that follows what has changed."""

from __future__ import annotations

from _weakref import ref

from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.terms import Term
from smtlib_frontend.trail import Trail
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.long_arithmetic import LongInteger
from strsolve.base.model import (
    Answer,
    Model,
    Value,
    default_value,
    table_read_by,
)
from strsolve.verify.evaluator.evaluate import Evaluator
from strsolve.verify.evaluator.patterns import Pattern
from strsolve.verify.evaluator.ropes import Rope

_GARBAGE_ALLOWED: Final = 20_000
_WITNESSES_KEPT: Final = 100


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

    def is_blank(self) -> bool:
        return not self._known and not self._unfoldings and self._for_quantifiers is None

    def forget(self, terms: list[Term]) -> None:
        # What was found out about quantifiers may rest on any value.
        self._for_quantifiers = None
        known = self._known
        for term in terms:
            if term in known:
                del known[term]
            if term.op == "apply":
                self._unfoldings.pop(term, None)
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

    A limit on steps or time may end `violated`, and loses nothing.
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
        self.assertions: dict[Term, None] = {}
        self._budget = budget
        self._solve = solve
        self._unchecked: dict[Term, None] = {}
        self._violated: dict[Term, None] = {}
        # Those of either kind that are out of focus.
        self._aside: dict[Term, None] = {}
        self._changed: dict[Term, None] = {}
        self._garbage = 0
        self._evaluator = self._new_evaluator()
        self._snapshot: ref[Model] | None = None

    def push(self, assertion: Term, trail: Trail) -> None:
        """Precondition: it is not on the stack."""
        users, size = self.users, len(self.users)
        for term in postorder([assertion], users):
            users[term] = []
            for arg in term.args:
                users[arg].append(term)
            if table_read_by(term):
                self.calls.setdefault(table_read_by(term), []).append(term)
        self.assertions[assertion] = self._unchecked[assertion] = None
        if trail.level:
            trail.on_pop(lambda: self._pop(size))

    def _pop(self, size: int) -> None:
        assertion = self.assertions.popitem()[0]
        for listed in (self._unchecked, self._violated, self._aside):
            listed.pop(assertion, None)
        terms = []
        while len(self.users) > size:
            term = self.users.popitem()[0]
            terms.append(term)
            self._changed.pop(term, None)
            for arg in term.args:
                self.users[arg].pop()
            if table_read_by(term):
                self._drop_call(table_read_by(term))
            elif term.op == "var" and isinstance(self.model.values.get(term), Term):
                self._detach()  # The value may be beyond the size that its sort has next.
                del self.model.values[term]
        self._evaluator.discard(terms)
        self._garbage += len(terms)

    def collect_garbage(self, with_values: bool) -> None:
        """Drops the checker's regexes, and the values of popped variables, once they outweigh."""
        if self._garbage > _GARBAGE_ALLOWED + len(self.users):
            self._garbage = 0
            self._detach()
            values = self.model.values
            for variable in [v for v in values if with_values and v not in self.users]:
                del values[variable]
            self._evaluator = self._new_evaluator()
            self._unchecked = dict(self.assertions)

    def unconfirmed(self) -> list[Term]:
        """The assertions that are not known to hold."""
        return list({**self._violated, **self._aside, **self._unchecked})

    def focus(self, is_wanted: Callable[[Term], bool]) -> None:
        """Until the next focus, `violated` passes over the assertions that are not wanted."""
        unconfirmed = self.unconfirmed()
        self._violated, self._unchecked, self._aside = {}, {}, {}
        for assertion in unconfirmed:
            (self._unchecked if is_wanted(assertion) else self._aside)[assertion] = None

    def first_violated(self) -> Term | None:
        """Among all assertions. Raises `Unsupported` if the value of one cannot be found."""
        for assertion in self.unconfirmed():
            if self._evaluator.value(assertion) is not True:
                return assertion
        self._violated, self._unchecked, self._aside = {}, {}, {}
        return None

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

    def take_changed(self) -> list[Term]:
        """The variables and calls whose values may have changed since this was last asked."""
        changed, self._changed = self._changed, {}
        return list(changed)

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
        return _value(self.model, variable)

    def adopt(self, part: Model, terms: list[Term], is_own: Callable[[str], bool]) -> None:
        """Takes over a model of some assertions. Those of their `terms` that it omits are reset."""
        model, calls = self.model, self.calls
        self._clear_tables([table_read_by(term) for term in terms], is_own)
        if part.definitions or part.sizes:
            self._detach()
            model.definitions.update(part.definitions)
            model.sizes.update(part.sizes)
            model.values.update({v: x for v, x in part.values.items() if v not in self.users})
            self._touch(list(terms))
        for name, table in part.functions.items():
            if name in calls or part.definitions:
                self._detach()
                model.functions[name] = table
                self._touch(list(calls.get(name, [])))
        model.witnesses = part.witnesses + model.witnesses[:_WITNESSES_KEPT]
        self.assign({t: _value(part, t) for t in terms if t.op == "var"} if terms else part.values)

    def drop(self, part: Model, terms: list[Term]) -> None:
        """Takes back what was adopted."""
        self._detach()
        model = self.model
        for name in part.definitions:
            model.definitions.pop(name, None)
        for sort in part.sizes:
            model.sizes.pop(sort, None)
        for variable in part.values:
            if variable not in self.users:
                model.values.pop(variable, None)
        self._clear_tables(list(part.functions), lambda name: True)
        self._touch([term for term in terms if term in self.users])

    def _clear_tables(self, names: list[str], is_own: Callable[[str], bool]) -> None:
        for name in names:
            if name in self.model.functions and is_own(name):
                self._detach()
                del self.model.functions[name]
                self._touch(list(self.calls.get(name, [])))

    def snapshot(self) -> Model:
        """A model that never changes. It is copied only if it is still held when this one does."""
        snapshot = None if self._snapshot is None else self._snapshot()
        if snapshot is None:
            model, snapshot = self.model, Model(self.model.values)
            snapshot.functions, snapshot.definitions = model.functions, model.definitions
            snapshot.sizes, snapshot.witnesses = model.sizes, model.witnesses
            self._snapshot = ref(snapshot)
        return snapshot

    def _new_evaluator(self) -> _ForgetfulEvaluator:
        return _ForgetfulEvaluator(
            self.model, self._budget, self._solve, self.users, self._last_character
        )

    def _detach(self) -> None:
        if self._snapshot is not None:
            if self._snapshot() is not None:
                model, copy = self.model, self.model.copy()
                model.values, model.functions = copy.values, copy.functions
                model.definitions, model.sizes = copy.definitions, copy.sizes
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
        self._changed.update(dict.fromkeys(changed))
        if len(self._unchecked) == len(self.assertions) and self._evaluator.is_blank():
            return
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


def _value(model: Model, variable: Term) -> Value:
    value = model.values.get(variable)
    return default_value(variable.sort) if value is None else value

"""The routes that go on from earlier checks: with the last model, and with a core that was kept."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Final
from smtlib_frontend.terms import Term
from strsolve.base.budget import Unsupported
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat, Value
from strsolve.solver.components import Component
from strsolve.solver.dialogue.history import History, demanded_by
from strsolve.solver.dialogue.repair import Follower, Repair

if TYPE_CHECKING:
    from strsolve.solver.core.search import Search
    from strsolve.solver.dialogue.mirror import Mirror

_STEPS_TO_TRY_A_MODEL: Final = 100_000
_STEPS_TO_TRY_A_MODEL_PER_TERM: Final = 20
# A repair may take this long, and longer where a search would.
_STEPS_TO_REPAIR: Final = 2_000
_REPAIR_STEPS_PER_TERM: Final = 2
_REPAIRS_IN_VAIN: Final = 8
_MOST_FOLLOWERS: Final = 8
# The alternative is z3's tactics, which take about this long to start.
_STEPS_BEFORE_TACTICS: Final = 20_000
_STEPS_BEFORE_TACTICS_PER_TERM: Final = 20
_NEIGHBOURHOOD_STEPS_PER_TERM: Final = 20

_NOT_FOUND: Final = Unknown("")


class Resumption:
    """One goal's use of the history. A `sat` with the history's own model has mended that."""

    def __init__(self, history: History, component: Component) -> None:
        self._history = history
        self._component = component
        self._census = component.census
        self._model = history.model
        self._budget = history.context.budget
        # What the last model violates, if that is known and it may be mended.
        self._violated: list[Term] | None = None
        # What the moves of the repair violated.
        self._broken: dict[Term, None] = {}
        self._mirror: Mirror | None = None
        self._search: Search | None = None

    def evaluate(self) -> Answer:
        self._history.focus_on(self._component)
        steps = _STEPS_TO_TRY_A_MODEL + _STEPS_TO_TRY_A_MODEL_PER_TERM * self._census.size
        with self._budget.at_most(steps):
            violated = self._model.violated()
            if not violated:
                return Sat(self._model.model)
            self._violated = violated if self._history.can_mend(self._component) else None
        return _NOT_FOUND

    def repair(self) -> Answer:
        """Where a search is cheap and repairs keep failing, one is tried only now and then."""
        history, census = self._history, self._census
        history.checks_since_repair += 1
        count = history.checks_since_repair
        is_due = count <= _REPAIRS_IN_VAIN or not count % _REPAIRS_IN_VAIN or census.is_large()
        if self._violated is None or not is_due:
            return _NOT_FOUND
        try:
            changes = self._repairing(self._violated)
        except Unsupported:
            return _NOT_FOUND
        model = self._model
        former = {variable: model.variable(variable) for variable in changes}
        history.focus_on(self._component)
        model.assign(changes)
        if not changes or model.violated():
            model.assign(former)
            return _NOT_FOUND
        history.checks_since_repair = 0
        return Sat(model.model)

    def _repairing(self, violated: list[Term]) -> dict[Term, Value]:
        history, size, follower = self._history, self._census.size, self._follower()
        with self._budget.at_most(_STEPS_TO_TRY_A_MODEL + _STEPS_TO_TRY_A_MODEL_PER_TERM * size):
            follower.catch_up(history.context.languages)
            if all(formula in follower.state.assertions for formula in violated):
                demands = {v: x for formula in violated for v, x in demanded_by(formula).items()}
                with self._budget.at_most(_STEPS_TO_REPAIR + _REPAIR_STEPS_PER_TERM * size):
                    return Repair(follower.state, history.fixed, self._broken).run(demands)
        return {}

    def _follower(self) -> Follower:
        """Those of small components make way first, since they are soon made again."""
        followers, component = self._history.followers, self._component
        changed = self._model.take_changed()
        for each in followers.values():
            each.note(changed)
        follower = followers.pop(component, None)
        if len(followers) >= _MOST_FOLLOWERS:
            del followers[min(followers, key=lambda other: other.census.is_large())]
        languages = self._history.context.languages
        followers[component] = follower or Follower(component.log, self._model.model, languages)
        return followers[component]

    def search_briefly(self) -> Answer:
        steps = _STEPS_BEFORE_TACTICS + _STEPS_BEFORE_TACTICS_PER_TERM * self._census.size
        self._started()
        with self._budget.at_most(steps):
            return self.search()
        return _NOT_FOUND

    def search_nearby(self) -> Answer:
        from strsolve.solver.dialogue.neighbourhood import Neighbourhood

        if self._violated is not None:
            self._history.focus_on(self._component)
            with self._budget.at_most(_NEIGHBOURHOOD_STEPS_PER_TERM * self._census.size):
                answer = Neighbourhood(self._history, self._census).run(list(self._broken))
                return _NOT_FOUND if isinstance(answer, Unknown) else answer
        return _NOT_FOUND

    def search(self) -> Answer:
        """Reads only as much of z3's model as mends the last one, if there is one."""
        search = self._started()
        self._history.focus_on(self._component)
        answer = search.run()
        if isinstance(answer, Unsat):
            self._history.conflicting = search.conflicting
        is_mended = isinstance(answer, Sat) and self._violated is not None
        return Sat(self._model.model) if is_mended else answer

    def close(self) -> None:
        if self._search is not None:
            self._search.close()
        if self._mirror is not None:
            self._history.mirrors.append(self._mirror)

    def _started(self) -> Search:
        from strsolve.solver.dialogue.mirror import take_mirror

        if self._search is None:
            history, component = self._history, self._component
            if self._mirror is None:
                self._mirror = take_mirror(
                    history.mirrors, component.log, self._census, history.context
                )
            assumptions = history.assumptions_in(component)
            self._search = self._mirror.search(component.formulas, assumptions)
            if self._violated is not None:
                self._search.start_from(self._violated, self._violated_after)
        return self._search

    def _violated_after(self, changes: Model) -> list[Term]:
        self._model.update(changes)
        return self._model.violated()

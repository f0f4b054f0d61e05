"""The checks of one assertion stack: the last model, then a repair of it, then a search."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Final
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder, variables
from strsolve.checker.incremental import WatchedModel
from strsolve.dialogue.repair import Repair, demanded_by
from strsolve.engine import Engine, rejected
from strsolve.model import Answer, Model, Sat, Unknown, Unsat, Value, default_value
from strsolve.routing import Census

if TYPE_CHECKING:
    from strsolve.dialogue.mirror import Mirror

_STEPS_TO_TRY_A_MODEL: Final = 100_000
_STEPS_TO_TRY_A_MODEL_PER_TERM: Final = 20
# A repair may take this long, and longer where a search would.
_STEPS_TO_REPAIR: Final = 2_000
_REPAIR_STEPS_PER_TERM: Final = 2
_REPAIRS_IN_VAIN: Final = 8
# With half a step for each term besides.
_STEPS_TO_REFUTE: Final = 3_000
_NEIGHBOURHOOD_STEPS_PER_TERM: Final = 20
# Values of variables that were popped, and the checker's regexes, are dropped after so many
# popped terms more than there are on the stack.
_GARBAGE_ALLOWED: Final = 20_000


class Dialogue:
    """After `unsat`, `conflicting` are assumptions that suffice for it."""

    def __init__(self, engine: Engine, first_guess: Model) -> None:
        self.conflicting: list[Term] = []
        self._engine = engine
        self._context = engine.context
        self._formulas: list[Term] = []
        self._levels: list[int] = []
        # A function's name may have other sorts by now.
        self._start_afresh(Model(first_guess.values))

    def _start_afresh(self, model: Model) -> None:
        self._mirror: Mirror | None = None
        self._scratch: Mirror | None = None
        self._model = WatchedModel(self._context.budget, None, self._context.last_character)
        self._model.replace(model)
        self._census = Census([])
        # The formulas that the model watches: the first `_intact` are still on the stack.
        self._watched: list[Term] = []
        self._intact = 0
        self._fixed: dict[Term, list[Value]] = {}
        self._garbage = 0
        self._checks_since_repair = 0
        self._mishaps = self._engine.mishaps

    def add(self, formula: Term, level: int) -> None:
        self._formulas.append(formula)
        self._levels.append(level)

    def pop_to(self, level: int) -> None:
        while self._levels and self._levels[-1] > level:
            self._levels.pop()
            self._formulas.pop()
        self._intact = min(self._intact, len(self._formulas))
        if self._mirror is not None and self._mishaps == self._engine.mishaps:
            self._mirror.pop_to(level)

    def check(self, assumptions: list[Term], timeout: float | None) -> Answer:
        self.conflicting = assumptions
        return self._engine.guarded(lambda: self._check(assumptions), timeout)

    def _check(self, assumptions: list[Term]) -> Answer:
        self._watch(assumptions)
        census, model, context = self._census, self._model, self._context
        violated = None
        steps = _STEPS_TO_TRY_A_MODEL + _STEPS_TO_TRY_A_MODEL_PER_TERM * census.size
        with context.budget.at_most(steps):
            violated = model.violated()
        if violated == []:
            context.count("answered-by-last-model")
            return Sat(model.snapshot())
        if violated is None or census.extended:
            return self._solve_whole(assumptions)
        if self._is_repaired():
            context.count("answered-by-repair")
            return Sat(model.snapshot())
        if census.suits_core():
            answer = self._search(assumptions, violated)
        else:
            answer = self._solve_component(violated)
        if not isinstance(answer, Sat):
            return answer
        violated = model.violated()
        if violated and model.value(violated[0]) is not True:
            return rejected(violated[0], model.model)
        return Sat(model.snapshot())

    def _is_repaired(self) -> bool:
        """Where a search is cheap and repairs keep failing, one is tried only now and then."""
        self._checks_since_repair += 1
        count, census = self._checks_since_repair, self._census
        if count > _REPAIRS_IN_VAIN and count % _REPAIRS_IN_VAIN and not census.suits_core():
            return False
        steps = _STEPS_TO_REPAIR + _REPAIR_STEPS_PER_TERM * census.size
        if not Repair(self._model, self._context, self._fixed).run(steps):
            return False
        self._checks_since_repair = 0
        return True

    def _solve_whole(self, assumptions: list[Term]) -> Answer:
        formulas = self._formulas + assumptions
        census = self._census
        if (
            census.quantifiers
            or census.recursions
            or census.converts_strings()
            or census.is_plain()
        ):
            answer = self._context.solve(formulas)
        else:
            answer = self._search(assumptions, None)
        if isinstance(answer, Sat):
            answer = self._engine.checked(answer, formulas)
        if isinstance(answer, Sat):
            self._model.replace(answer.model)
        return answer

    def _search(self, assumptions: list[Term], violated: list[Term] | None) -> Answer:
        """`sat` changes the watched model: given the `violated` assertions, only as it must."""
        from strsolve.core.search import Search
        from strsolve.dialogue.mirror import Mirror

        budget, size = self._context.budget, self._census.size
        if self._mirror is None or self._mirror.is_stale(self._census):
            self._mirror = Mirror(self._context, self._census)
        mirror = self._mirror
        mirror.catch_up(self._formulas, self._levels, assumptions)
        search = Search(mirror.abstraction, mirror.conjunctions, self._watched, assumptions)

        answers_of_core: list[Answer] = []

        def core() -> Answer:
            answer = search.run()
            answers_of_core.append(answer)
            if isinstance(answer, Unsat):
                self.conflicting = search.conflicting
            return answer

        try:
            if violated is not None:
                search.start_from(violated, self._violated_after)
            if violated is not None and self._census.is_large():
                # z3 finds most conflicts at once, but needs time for a model of the whole.
                answer: Answer | None = None
                with budget.at_most(_STEPS_TO_REFUTE + size // 2):
                    answer = core()
                answer = answer or self._search_nearby(size)
                if answer is not None and not isinstance(answer, Unknown):
                    return answer
            answer = self._engine.in_turns(core, self._watched, self._census)
            if isinstance(answer, Sat) and (violated is None or answer not in answers_of_core):
                self._model.replace(answer.model)
            return answer
        finally:
            search.close()

    def _search_nearby(self, size: int) -> Answer | None:
        from strsolve.dialogue.mirror import Mirror
        from strsolve.dialogue.neighbourhood import Neighbourhood

        if self._scratch is None or self._scratch.is_stale(self._census):
            self._scratch = Mirror(self._context, self._census)
        with self._context.budget.at_most(_NEIGHBOURHOOD_STEPS_PER_TERM * size):
            answer = Neighbourhood(self._model, self._scratch, self._fixed).run()
            if not isinstance(answer, Unknown):
                self._context.count("answered-by-neighbourhood")
                return answer
        return None

    def _solve_component(self, violated: list[Term]) -> Answer:
        component = self._connected_to(violated)
        answer: Answer | None = None
        if self._census.is_large():
            census = Census(postorder(component))
            answer = self._search_nearby(census.size) if census.is_large() else None
        if answer is None:
            answer = self._context.solve(component)
            if isinstance(answer, Sat):
                self._adopt(answer.model, component)
        return answer

    def _adopt(self, model: Model, formulas: list[Term]) -> None:
        """A model of all that is connected to these formulas. What it omits has its default."""
        if self._census.divisions:
            self._model.replace(model)
        else:
            changes = Model({v: default_value(v.sort) for v in variables(formulas)})
            changes.update(model)
            self._model.update(changes)

    def _violated_after(self, changes: Model) -> list[Term]:
        self._model.update(changes)
        return self._model.violated()

    def _connected_to(self, assertions: list[Term]) -> list[Term]:
        """The assertions that share variables with these, directly or through others."""
        users = self._model.users
        if self._census.divisions:
            return list(self._watched)
        below: set[Term] = set()
        above: set[Term] = set()
        found = dict.fromkeys(assertions)
        while assertions:
            terms = postorder(assertions, below)
            below.update(terms)
            ancestors = postorder([t for t in terms if t.op == "var"], above, users.__getitem__)
            above.update(ancestors)
            assertions = [t for t in ancestors if t in self._model.assertions and t not in found]
            found.update(dict.fromkeys(assertions))
        self._context.budget.spend(len(below))
        return sorted(found, key=lambda assertion: assertion.id)

    def _watch(self, assumptions: list[Term]) -> None:
        """Brings the watched formulas up to date. No limit cuts it short."""
        if self._mishaps != self._engine.mishaps:
            self._start_afresh(Model())
        elif self._garbage > _GARBAGE_ALLOWED + self._census.size:
            values, users = self._model.model.values, self._model.users
            mirror = self._mirror
            self._start_afresh(Model({v: value for v, value in values.items() if v in users}))
            self._mirror = mirror
        model, census = self._model, self._census
        was_extended = census.extended > 0
        while len(self._watched) > self._intact:
            gone = model.pop()
            census.count(gone, -1)
            self._garbage += len(gone)
            for variable in demanded_by(self._watched.pop()):
                self._fixed[variable].pop()
                if not self._fixed[variable]:
                    del self._fixed[variable]
        if was_extended:
            self._keep_only_what_is_used()
        for formula in self._formulas[self._intact :] + assumptions:
            census.count(model.push(formula), 1)
            self._watched.append(formula)
            for variable, value in demanded_by(formula).items():
                self._fixed.setdefault(variable, []).append(value)
        self._intact = len(self._formulas)

    def _keep_only_what_is_used(self) -> None:
        """A symbol that was popped loses its table, and its name may be reused."""
        model = self._model.model
        has_more = bool(model.definitions or model.sizes)
        if self._model.has_leftovers() or (has_more and not self._census.extended):
            self._model.replace(Model() if model.sizes else Model(model.values))

"""The plan of every check: split into components, then choose routes for each from one table."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Callable, Final
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.fragment import is_plain, is_string_operation
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.base.portfolio import Method, Portfolio, Run, failure_among
from strsolve.solver.census import DIVISION, QUANTIFIER, RECURSION, Census
from strsolve.solver.components import Component, Components, split
from strsolve.solver.dialogue.history import History
from strsolve.solver.pipeline import Pipeline

if TYPE_CHECKING:
    from strsolve.solver.dialogue.resumption import Resumption

# How a route shares the turns with those below it.
_FIRST: Final = 0  # They wait until it gives up.
_ONLY: Final = 1  # They are left out.
_IN_TURNS: Final = 2

# A route's steps in the first round are its share of this many, and more for a large goal.
_STEPS_OF_A_SHARE: Final = 50_000
_STEPS_OF_A_SHARE_PER_TERM: Final = 50
# Each goal has a price, such as a solver of z3. So small components of one kind share one.
_MOST_GOALS_OF_A_KIND: Final = 8


class Goal:
    """A component to solve. A check of the assertion stack has a `history`, a subquery has none."""

    def __init__(
        self,
        component: Component,
        components: Components,
        pipeline: Pipeline,
        history: History | None,
        is_lowered: bool,
    ) -> None:
        self.component = component
        self.census = component.census
        self.is_plain = self.census.is_plain()
        self.pipeline = pipeline
        self.context = pipeline.context
        self.history = history
        self.has_last_model = history is not None and history.has_model_near()
        self.is_mendable = history is not None and history.can_mend(component)
        self.is_lowered = is_lowered
        self._components = components
        self._resumption: Resumption | None = None

    def formulas(self) -> list[Term]:
        return self._components.in_order(self.component)

    def resumed(self) -> Resumption:
        from strsolve.solver.dialogue.resumption import Resumption

        assert self.history is not None
        self._resumption = self._resumption or Resumption(self.history, self.component)
        return self._resumption

    def close(self) -> None:
        if self._resumption is not None:
            self._resumption.close()


def _brief_core(goal: Goal) -> Run:
    return goal.resumed().search_briefly


def _neighbourhood(goal: Goal) -> Run:
    return goal.resumed().search_nearby


def _inlining(goal: Goal) -> Run:
    from strsolve.solver.theories.inlining import start_inlined

    def start(formulas: list[Term]) -> Run:
        return Plan(split(formulas), goal.pipeline, None, goal.is_lowered).run

    return start_inlined(goal.formulas(), goal.context, start)


def _z3(goal: Goal) -> Run:
    """The rewriter comes first where it can, since z3 writes nests of shared terms out in full."""

    def solve(formulas: list[Term]) -> Answer:
        from strsolve.solver.core.direct import solve_directly

        return solve_directly(formulas, goal.context)

    formulas = goal.formulas()
    if goal.census.is_plain() and not goal.census.has(DIVISION):
        return goal.pipeline.after_rewriting(formulas, solve)
    return lambda: solve(formulas)


def _codes(goal: Goal) -> Run:
    from strsolve.solver.theories.codes.lowering import lowered

    return Plan(split(lowered(goal.formulas())), goal.pipeline, None, True).run


def _recursion(goal: Goal) -> Run:
    from strsolve.solver.theories.recursion.solving import start_recursive

    return start_recursive(goal.formulas(), goal.census.converts_strings(), goal.context)


def _quantifiers(goal: Goal) -> Run:
    from strsolve.solver.theories.quantifiers.solving import start_quantified

    return start_quantified(goal.formulas(), goal.context)


def _core(goal: Goal) -> Run:
    from strsolve.solver.core.search import OneOffSearch

    if goal.history is not None:
        return goal.resumed().search
    return OneOffSearch(goal.formulas(), goal.context, goal.census.suits_tuning()).run


def _pipeline(goal: Goal) -> Run:
    return goal.pipeline.start(goal.formulas())


def _plain_part(goal: Goal) -> Run:
    """It can only refute, and only where the core is weak: with operations on strings."""
    formulas, has_strings = goal.formulas(), False
    others: set[Term] = set()
    for term in postorder(formulas):
        if not is_plain(term) or not others.isdisjoint(term.args):
            others.add(term)
        elif term.args and is_string_operation(term):
            has_strings = True
    run = goal.pipeline.start([f for f in formulas if f not in others] if has_strings else [])
    return lambda: Unsat() if isinstance(run(), Unsat) else Unknown("")


class Route:
    def __init__(
        self,
        name: str,
        applies: Callable[[Goal], bool],
        start: Callable[[Goal], Run],
        turns: int,
        share: int = 1,
    ) -> None:
        self.name = name
        self.applies = applies
        self.start = start
        self.turns = turns
        self.share = share

    def method(self, goal: Goal) -> Method:
        steps = self.share * (_STEPS_OF_A_SHARE + _STEPS_OF_A_SHARE_PER_TERM * goal.census.size)
        return Method(self.name, lambda: self.start(goal), steps, 0, self.turns != _IN_TURNS)


# The first four give up after a few steps. docs/core.md explains each row.
ROUTES: Final = [
    Route("last-model", lambda g: g.has_last_model, lambda g: g.resumed().evaluate, _FIRST, 3),
    Route("repair", lambda g: g.is_mendable, lambda g: g.resumed().repair, _FIRST),
    Route("brief-core", lambda g: g.is_mendable and g.census.suits_z3(), _brief_core, _FIRST, 6),
    Route("neighbourhood", lambda g: g.is_mendable and g.census.is_large(), _neighbourhood, _FIRST),
    Route("inlining", lambda g: g.census.may_have_chains(), _inlining, _FIRST, 6),
    Route("z3", lambda g: g.census.suits_z3(), _z3, _FIRST),
    Route("recursion", lambda g: g.census.has(RECURSION), _recursion, _ONLY),
    Route("codes", lambda g: g.census.converts_strings() and not g.is_lowered, _codes, _ONLY),
    Route("quantifiers", lambda g: g.census.has(QUANTIFIER), _quantifiers, _ONLY),
    Route("pipeline", lambda g: not g.census.suits_core(), _pipeline, _FIRST, 3),
    Route("core", lambda g: g.census.suits_core() or g.census.has(DIVISION), _core, _IN_TURNS, 6),
    Route("pipeline", lambda g: g.census.suits_core() and g.is_plain, _pipeline, _IN_TURNS, 3),
    Route("plain-part", lambda g: not g.is_plain, _plain_part, _IN_TURNS),
]


class Plan:
    """The goals of one check or query, each with the routes that apply to it."""

    def __init__(
        self,
        components: Components,
        pipeline: Pipeline,
        history: History | None = None,
        is_lowered: bool = False,
    ) -> None:
        self._components = components
        self._history = history
        open_formulas = list(components.places) if history is None else history.model.unconfirmed()
        self._goals = [
            Goal(component, components, pipeline, history, is_lowered)
            for component in _grouped(components.of(open_formulas), components)
        ]
        self._portfolios = [_portfolio(goal) for goal in self._goals]

    def run(self) -> Answer:
        """Goes on after `OutOfSteps`. With a history, that gets the model, and has to check it."""
        failure = failure_among(self._portfolios)
        model = Model()
        for goal, portfolio in zip(self._goals, self._portfolios):
            answer = portfolio.answer
            if self._history is not None:
                self._history.note(goal.component, answer)
            elif isinstance(answer, Sat):
                model.update(self._components.own_part(goal.component, answer.model))
        return failure or Sat(model)

    def close(self) -> None:
        for goal in self._goals:
            goal.close()


def _portfolio(goal: Goal) -> Portfolio:
    methods = []
    for route in ROUTES:
        if route.applies(goal):
            methods.append(route.method(goal))
            if route.turns == _ONLY:
                break
    return Portfolio(methods, goal.context.budget)


def _grouped(parts: list[Component], components: Components) -> list[Component]:
    """Smallest first. The pipeline splits again after rewriting, so its small parts go together."""
    if len(parts) <= 1:
        return parts
    goals: list[Component] = []
    for_pipeline: list[Component] = []
    by_kind: dict[int, list[Component]] = {}
    for part in parts:
        census = part.census
        if census.is_large() or census.suits_core() or census.suits_z3():
            by_kind.setdefault(census.features, []).append(part)
        else:
            for_pipeline.append(part)
    groups = [for_pipeline]
    for members in by_kind.values():
        members.sort(key=lambda component: component.census.size)
        goals += members[-_MOST_GOALS_OF_A_KIND:]
        groups.append(members[:-_MOST_GOALS_OF_A_KIND])
    goals += [components.merged(group, Census()) for group in groups if group]
    return sorted(goals, key=lambda component: component.census.size)

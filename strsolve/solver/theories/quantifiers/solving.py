"""Assertions with quantifiers: three methods, cheapest first, take turns with growing shares."""

from __future__ import annotations

from smtlib_frontend.binders import outermost_quantifiers
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term, fresh
from smtlib_frontend.walk import substitute
from strsolve.base.model import Answer, Model, Sat, Unknown
from strsolve.base.portfolio import Method, Portfolio, Run
from strsolve.solver.context import Context
from strsolve.solver.core.search import OneOffSearch
from strsolve.solver.rewrite.nests import junction_operands
from strsolve.solver.theories.quantifiers.elimination import Eliminator
from strsolve.solver.theories.quantifiers.macros import Macros
from strsolve.solver.theories.quantifiers.miniscoping import Miniscoper
from strsolve.solver.theories.quantifiers.skolem import skolemised
from strsolve.verify.evaluator.evaluate import Evaluator


def start_quantified(assertions: list[Term], context: Context) -> Run:
    macros = Macros(junction_operands(assertions, True), context.budget)
    solve = _Methods(macros.assertions, context).start()

    def run() -> Answer:
        answer = solve()
        if isinstance(answer, Sat):
            answer = Sat(answer.model.copy())
            macros.extend(answer.model)
        return answer

    return run


class _Methods:
    """Keeps what each method has prepared, since it may be cut short and called again."""

    def __init__(self, assertions: list[Term], context: Context) -> None:
        self._context = context
        self._assertions = assertions
        self._skolemised = [skolemised(assertion) for assertion in assertions]
        self._miniscoper = Miniscoper(context.budget)
        self._abstraction: list[Term] | None = None
        self._ground_model: Model | None = None
        self._searches: dict[frozenset[Term], OneOffSearch] = {}
        self._eliminator: Eliminator | None = None

    def start(self) -> Run:
        if not outermost_quantifiers(self._skolemised):
            return lambda: self._context.solve(self._skolemised)
        methods = [
            Method("quantifiers-left-out", lambda: self._refute_ground_part, 100_000),
            Method("quantifiers-eliminated", lambda: self._eliminate, 300_000),
            Method("quantifiers-instantiated", lambda: self._instantiate, 300_000),
        ]
        return Portfolio(methods, self._context.budget).run

    def _refute_ground_part(self) -> Answer:
        """Quantifiers count as Boolean variables. A model may happen to satisfy them too."""
        context = self._context
        if self._ground_model is None:
            if self._abstraction is None:
                formulas = junction_operands(self._skolemised, True)
                formulas = [formula for formula in formulas if formula.op != "forall"]
                flags = {q: fresh("quantifier", BOOL) for q in outermost_quantifiers(formulas)}
                self._abstraction = [substitute(formula, flags) for formula in formulas]
            answer = context.solve(self._abstraction)
            if not isinstance(answer, Sat):
                return answer
            self._ground_model = answer.model
        evaluator = Evaluator(self._ground_model, context.budget, context.solve)
        if all(evaluator.value(formula) is True for formula in self._skolemised[::-1]):
            return Sat(self._ground_model)
        return Unknown("the quantifiers matter")

    def _eliminate(self) -> Answer:
        """Alternation is best eliminated whole: that leaves one regex, and a witness many cases."""
        if self._eliminator is None:
            self._eliminator = Eliminator(self._assertions, self._context.languages)
        formulas, has_gained = [], False
        for assertion, opened in zip(self._assertions, self._skolemised):
            simple = self._miniscoper.simplified(opened)
            is_alternating = opened is not assertion and outermost_quantifiers([simple])
            reduced = self._eliminator.reduced(assertion) if is_alternating else simple
            if outermost_quantifiers([reduced]):
                reduced = self._eliminator.reduced(simple)
            has_gained = has_gained or reduced is not simple
            formulas.append(reduced)
        return self._in_core(formulas) if has_gained else Unknown("no quantifier can be eliminated")

    def _instantiate(self) -> Answer:
        formulas = [self._miniscoper.simplified(formula) for formula in self._skolemised]
        return self._in_core(junction_operands(formulas, True))

    def _in_core(self, formulas: list[Term]) -> Answer:
        if not outermost_quantifiers(formulas):
            return self._context.solve(formulas)
        key = frozenset(junction_operands(formulas, True))
        if key not in self._searches:
            self._searches[key] = OneOffSearch(formulas, self._context)
        return self._searches[key].run()

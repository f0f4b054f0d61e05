"""pySMT's solver and model interfaces, on the assertion stack."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from pysmt.decorators import clear_pending_pop
from pysmt.environment import Environment
from pysmt.exceptions import (
    PysmtTypeError,
    PysmtValueError,
    SolverReturnedUnknownResultError,
    SolverStatusError,
)
from pysmt.fnode import FNode
from pysmt.logics import Logic
from pysmt.solvers.options import SolverOptions
from pysmt.solvers.smtlib import SmtLibBasicSolver, SmtLibIgnoreMixin
from pysmt.solvers.solver import IncrementalTrackingSolver, Model, UnsatCoreSolver

from smtlib_frontend.terms import Term
from smtlib_frontend.walk import substitute
from strsolve.api.solver import checked_timeout
from strsolve.base import model as internal
from strsolve.base.budget import Unsupported
from strsolve.pysmt.conversion import element_of, to_node, to_term
from strsolve.session.stack import AssertionStack, values_in

LOGIC = Logic(
    name="AUFBVSNIRA",
    description="Strings, arithmetic, bit-vectors, arrays, declared sorts and functions.",
    arrays=True,
    arrays_const=True,
    bit_vectors=True,
    custom_type=True,
    real_arithmetic=True,
    integer_arithmetic=True,
    linear=False,
    uninterpreted=True,
    strings=True,
)


class StrsolveModel(Model):  # type: ignore[misc]
    def __init__(self, environment: Environment, model: internal.Model, roots: list[FNode]) -> None:
        super().__init__(environment)
        self._model = model
        symbols = {symbol for root in roots for symbol in environment.fvo.get_free_variables(root)}
        constants = [symbol for symbol in symbols if not symbol.symbol_type().is_function_type()]
        self._symbols = dict.fromkeys(sorted(constants, key=FNode.node_id))

    def get_value(self, formula: FNode, model_completion: bool = True) -> FNode:
        elements: dict[Term, Term] = {}
        for symbol in self.environment.fvo.get_free_variables(formula):
            if symbol not in self._symbols and not symbol.symbol_type().is_function_type():
                if (element := element_of(symbol)) is not None:
                    elements[to_term(symbol)] = element
                elif not model_completion:
                    raise PysmtTypeError(f"the model has no value for {symbol}")
        return _value(self._model, formula, self.environment, elements)

    def satisfies(self, formula: FNode, solver: object = None) -> bool:
        return bool(self.get_value(formula).is_true())

    def iterator_over(self, language: Iterable[FNode]) -> Iterator[tuple[FNode, FNode]]:
        return ((symbol, self.get_value(symbol)) for symbol in language)

    def __iter__(self) -> Iterator[tuple[FNode, FNode]]:
        return self.iterator_over(self._symbols)

    def __contains__(self, symbol: FNode) -> bool:
        return symbol in self._symbols


class _StrsolveOptions(SolverOptions):  # type: ignore[misc]
    def __call__(self, solver: StrsolveSolver) -> None:
        for name, value in self.solver_options.items():
            if name != "timeout":
                raise PysmtValueError(f"strsolve has no option '{name}'")
            solver.timeout = checked_timeout(value / 1000) if value else None


class StrsolveSolver(
    IncrementalTrackingSolver,  # type: ignore[misc]
    UnsatCoreSolver,  # type: ignore[misc]
    SmtLibBasicSolver,  # type: ignore[misc]
    SmtLibIgnoreMixin,  # type: ignore[misc]
):
    """Under `unsat_cores_mode`, an assertion's name on the stack is its place there."""

    LOGICS = (LOGIC,)
    OptionsClass = _StrsolveOptions

    def __init__(self, environment: Environment, logic: Logic, **options: Any) -> None:
        IncrementalTrackingSolver.__init__(self, environment, logic, **options)
        self.pending_pop: bool = False
        self.timeout: float | None = None
        self.options(self)
        self._stack = AssertionStack()
        self._names: list[str | None] = []
        self._assumptions: list[FNode] = []

    def get_model(self) -> StrsolveModel:
        roots = self._assertion_stack + self._assumptions
        return StrsolveModel(self.environment, self._model(), roots)

    def get_value(self, formula: FNode) -> FNode:
        self._assert_no_function_type(formula)
        symbols = self.environment.fvo.get_free_variables(formula)
        if any(element_of(symbol) is not None for symbol in symbols):
            return self.get_model().get_value(formula)
        return _value(self._model(), formula, self.environment, {})

    def print_model(self, name_filter: str | None = None) -> None:
        """`name_filter` is a prefix of the names to leave out, as in pySMT's z3 solver."""
        for symbol, value in self.get_model():
            if name_filter is None or not symbol.symbol_name().startswith(name_filter):
                print(f"{symbol.symbol_name()} = {value}")

    def get_unsat_core(self) -> set[FNode]:
        return set(self.get_named_unsat_core().values())

    def get_named_unsat_core(self) -> dict[str, FNode]:
        self._check_unsat_core_config()
        places, assumed = self._stack.core(True, self.timeout)
        members = [
            (self._names[int(p)] or f"_a_{p}", self._assertion_stack[int(p)]) for p in places
        ]
        members += [(f"_assumption_{place}", self._assumptions[place]) for place in assumed]
        core: dict[str, FNode] = {}
        for name, formula in members:
            # Keeping only one of two formulas with the same name could make the core satisfiable.
            shared = core.get(name)
            manager = self.environment.formula_manager
            core[name] = formula if shared is None else manager.And(shared, formula)
        return core

    @clear_pending_pop  # type: ignore[untyped-decorator]
    def _add_assertion(self, formula: FNode, named: str | None = None) -> FNode:
        term = self._formula_term(formula)
        place = len(self._stack.assertions)
        is_tracked = named is not None or self.options.unsat_cores_mode == "all"
        self._stack.add(term, str(place) if is_tracked else None)
        self._names[place:] = [named]
        return formula

    @clear_pending_pop  # type: ignore[untyped-decorator]
    def _solve(self, assumptions: Iterable[FNode] | None = None) -> bool:
        self._assumptions = list(assumptions or ())
        terms = [self._formula_term(formula) for formula in self._assumptions]
        answer = self._stack.check(terms, self.timeout)
        if isinstance(answer, internal.Unknown):
            raise SolverReturnedUnknownResultError(answer.reason)
        return isinstance(answer, internal.Sat)

    def is_sat(self, formula: FNode) -> bool:
        """It leaves its formula asserted, so that its model can be read, until the next change."""
        level = self._stack.level - self.pending_pop
        try:
            return bool(super().is_sat(formula))
        finally:
            # pySMT leaves its own `push` in place if the check raises.
            self.pending_pop = self._stack.level > level

    @clear_pending_pop  # type: ignore[untyped-decorator]
    def _push(self, levels: int = 1) -> None:
        self._stack.push(levels)

    @clear_pending_pop  # type: ignore[untyped-decorator]
    def _pop(self, levels: int = 1) -> None:
        if not 0 <= levels <= self._stack.level:
            raise PysmtValueError("pop without a matching push")
        self._stack.pop(levels)

    def _reset_assertions(self) -> None:
        self.pending_pop = False
        self._backtrack_points: list[int] = []
        self._stack.clear()

    def _exit(self) -> None:
        self._stack = AssertionStack()

    def _formula_term(self, formula: FNode) -> Term:
        if not self.environment.stc.get_type(formula).is_bool_type():
            raise PysmtTypeError("Argument must be boolean.")
        return to_term(formula)

    def _model(self) -> internal.Model:
        if self._stack.model is None:
            raise SolverStatusError(
                "there is no model: the last step was not a check that gave sat"
            )
        return self._stack.model


def _value(
    model: internal.Model, formula: FNode, environment: Environment, elements: dict[Term, Term]
) -> FNode:
    """`elements` are what the symbols stand for that the model itself gave as values."""
    try:
        value = values_in(model, [substitute(to_term(formula), elements)], None)[0]
    except Unsupported as error:
        raise SolverReturnedUnknownResultError(str(error)) from None
    return to_node(value, environment.stc.get_type(formula), environment.formula_manager)

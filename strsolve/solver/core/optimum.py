"""z3's optimum of a linear objective, while every operation on strings keeps its value."""

from __future__ import annotations

from smtlib_frontend.build import equal
from smtlib_frontend.decimal import from_decimal, to_decimal
from smtlib_frontend.hints import Final, Sequence
from smtlib_frontend.operators import INT, REGLAN
from smtlib_frontend.terms import Term, application, integer
from smtlib_frontend.values import parts
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget, OutOfTime, Unsupported
from strsolve.base.fragment import (
    is_binder,
    is_from_integer,
    is_string_operation,
    may_divide_by_zero,
)
from strsolve.base.model import Model, as_term
from strsolve.bridge.library import allocated, declare
from strsolve.bridge.session import CHARACTER, is_opaque
from strsolve.bridge.translation import is_risky
from strsolve.solver.census import has_no_strings
from strsolve.solver.context import Context
from strsolve.solver.core.direct import read_model
from strsolve.solver.core.translation import OpaqueTranslation, is_wide_distinct
from strsolve.verify.evaluator.evaluate import Evaluator

_LONGEST_MILLISECONDS: Final = 0xFFFFFFFF

declare(
    {
        "mk_optimize": "pp",
        **dict.fromkeys(["optimize_inc_ref", "optimize_dec_ref"], "vpp"),
        **dict.fromkeys(["optimize_assert", "optimize_set_params"], "vppp"),
        "optimize_maximize": "uppp",
        "optimize_assert_soft": "upppsp",
        "optimize_check": "ippup",
        "optimize_get_model": "ppp",
        "optimize_get_upper_as_vector": "pppu",
    }
)


class Optimum:
    """`bound` is a numerator and a denominator, or None if there is no bound.

    There is a `model` only if z3 has understood the whole problem. It has not been checked.
    """

    def __init__(self, bound: tuple[int, int] | None, is_attained: bool) -> None:
        self.bound = bound
        self.is_attained = is_attained
        self.model: Model | None = None


class Z3Optimiser:
    """Any solution that it finds extends to a model of the formulas, but there may be better."""

    def __init__(self, context: Context, formulas: list[Term], model: Model) -> None:
        self._context = context
        self._formulas = formulas
        self._model = model

    def maximum(self, gain: Term, clock: Budget) -> Optimum | None:
        """Of an integer, real or bit-vector. None if z3 cannot tell."""
        return self._optimum(gain, [], clock)

    def fewest_false(self, soft: Sequence[tuple[Term, int]], clock: Budget) -> Optimum | None:
        """Of formulas with weights. The bound is the weight of the false ones."""
        return self._optimum(None, soft, clock)

    def _optimum(
        self, gain: Term | None, soft: Sequence[tuple[Term, int]], clock: Budget
    ) -> Optimum | None:
        subterms = postorder([*self._formulas, *([gain] if gain else []), *[f for f, _ in soft]])
        if any(is_binder(term) for term in subterms) or not _is_linear(subterms):
            return None
        try:
            self._session = self._context.z3_session(any(map(is_risky, subterms)))
            self._session.z3.budget = clock
            try:
                return self._optimise(gain, soft, subterms, clock)
            finally:
                self._session.z3.budget = self._context.budget
        except (OutOfTime, Unsupported, MemoryError):
            return None

    def _optimise(
        self,
        gain: Term | None,
        soft: Sequence[tuple[Term, int]],
        subterms: list[Term],
        clock: Budget,
    ) -> Optimum | None:
        session, z3, context = self._session, self._session.z3, self._session.context
        translation = OpaqueTranslation(session, clock)
        optimiser = allocated(z3.mk_optimize(context))
        z3.optimize_inc_ref(context, optimiser)
        try:
            fixed = self._fixed_terms(subterms, clock)
            for formula in self._formulas + fixed:
                z3.optimize_assert(context, optimiser, translation.of(formula))
            group = z3.mk_string_symbol(context, b"soft")
            for formula, weight in soft:
                text = to_decimal(weight).encode()
                z3.optimize_assert_soft(context, optimiser, translation.of(formula), text, group)
            if gain is not None:
                z3.optimize_maximize(context, optimiser, translation.of(gain))
            is_exact = not translation.obstacle and not translation.may_refute_wrongly()
            if not is_exact or not self._check(optimiser, clock):
                return None
            optimum = self._bound(optimiser)
            if not fixed and has_no_strings(subterms):
                optimum.model = self._read_model(optimiser, translation, subterms)
            return optimum
        finally:
            z3.optimize_dec_ref(context, optimiser)
            session.release(translation.owned())

    def _fixed_terms(self, subterms: list[Term], clock: Budget) -> list[Term]:
        """Equations that leave z3 no freedom in what it does not understand."""
        fixed: dict[Term, None] = {}
        for term in subterms:
            if _is_ours(term):
                fixed.update(dict.fromkeys([term, *term.args]))
        evaluator = Evaluator(self._model, clock, None, self._context.last_character)
        values = {term: as_term(evaluator.value(term)) for term in fixed if term.sort != REGLAN}
        formulas = [equal(term, value) for term, value in values.items()]
        by_sort: dict[str, list[Term]] = {}
        for value in postorder(values.values(), (), parts):
            if is_opaque(value.sort):
                by_sort.setdefault(value.sort, []).append(value)
        for group in by_sort.values():
            formulas += [
                equal(application("|number", INT, [v]), integer(i)) for i, v in enumerate(group)
            ]
        return formulas

    def _check(self, optimiser: int, clock: Budget) -> bool:
        z3, context = self._session.z3, self._session.context
        parameters = self._session.parameters({"ctrl_c": False})
        z3.optimize_set_params(context, optimiser, parameters)
        z3.params_dec_ref(context, parameters)
        seconds = clock.seconds_left()
        self._session.limit(
            0, 0 if seconds is None else min(int(seconds * 1000) + 1, _LONGEST_MILLISECONDS)
        )
        try:
            return bool(z3.optimize_check(context, optimiser, 0, None) > 0)
        finally:
            self._session.limit(0, 0)

    def _bound(self, optimiser: int) -> Optimum:
        z3, context = self._session.z3, self._session.context
        vector = allocated(z3.optimize_get_upper_as_vector(context, optimiser, 0))
        z3.ast_vector_inc_ref(context, vector)
        infinite, finite, infinitesimal = [
            z3.get_numeral_string(context, z3.ast_vector_get(context, vector, place)).decode()
            for place in range(3)
        ]
        z3.ast_vector_dec_ref(context, vector)
        above, _, below = finite.partition("/")
        bound = (from_decimal(above), from_decimal(below or "1")) if infinite == "0" else None
        return Optimum(bound, infinite == "0" and infinitesimal == "0")

    def _read_model(
        self, optimiser: int, translation: OpaqueTranslation, terms: list[Term]
    ) -> Model:
        z3, context = self._session.z3, self._session.context
        model = allocated(z3.optimize_get_model(context, optimiser))
        z3.model_inc_ref(context, model)
        try:
            return read_model(translation, model, terms)
        finally:
            z3.model_dec_ref(context, model)


def _is_ours(term: Term) -> bool:
    """Whether z3 is told less than the term means."""
    if term.sort in (CHARACTER, REGLAN) or any(arg.sort == REGLAN for arg in term.args):
        return True
    if is_string_operation(term) or is_from_integer(term) or is_wide_distinct(term):
        return True
    return term.op.startswith(("seq.", "char.", "_size"))


def _is_linear(subterms: list[Term]) -> bool:
    """z3's optima are not to be trusted otherwise."""
    unknown: set[Term] = set()
    for term in subterms:
        places = [place for place, arg in enumerate(term.args) if arg in unknown]
        if places or term.op == "var" or term.op == "apply" or may_divide_by_zero(term):
            unknown.add(term)
        name = term.text if term.op == "foreign" else term.op
        if name == "^" or (name == "*" and len(places) > 1):
            return False
        if name in ("/", "div", "mod") and 1 in places:
            return False
    return True

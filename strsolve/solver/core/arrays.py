"""What z3 is told of constant arrays, where it misjudges the size of a sort of indices."""

from __future__ import annotations

from smtlib_frontend.build import any_of, equal, negate
from smtlib_frontend.hints import Any
from smtlib_frontend.sorts import arguments, closure
from smtlib_frontend.terms import Term, application, foreign
from smtlib_frontend.walk import postorder
from strsolve.bridge.index_sorts import SOME, all_indices, fewest_indices
from strsolve.bridge.session import is_opaque
from strsolve.bridge.solver import ArithSolver
from strsolve.solver.context import Context
from strsolve.solver.core.translation import OpaqueTranslation


class _Relaxation(OpaqueTranslation):
    """A constant array that stores might cover is an uninterpreted function of its element."""

    def build(self, term: Term, args: list[int]) -> Any:
        return self.uninterpreted(term, args) if _is_relaxed(term) else super().build(term, args)


def _is_relaxed(term: Term) -> bool:
    if term.op != "foreign" or term.text != "const" or all_indices(term.sort):
        return False
    return fewest_indices(term.sort) is not None


def without_constant_arrays(
    formulas: list[Term], assumptions: list[Term], context: Context
) -> tuple[OpaqueTranslation, ArithSolver]:
    """A solver that holds the formulas. Its `unsat` is right, and its models need a check.

    It knows a constant array at the indices that have names, and at one where each two arrays
    differ (Bradley, Manna, Sipma, "What's Decidable About Arrays?", 2006).
    """
    translation = _Relaxation(context.z3_session(True), context.budget)
    solver = ArithSolver(translation.session, context.budget, translation)
    solver.accepts_doubt = True
    terms = postorder(formulas + assumptions, (), translation.arguments)
    constants = [term for term in terms if _is_relaxed(term)]
    lemmas: list[Term] = []
    for sort in dict.fromkeys([constant.sort for constant in constants]):
        indices = [term for term in terms if term.sort == arguments(sort)[0]]
        indices += all_indices(sort, SOME)
        for a, b in [t.args for t in terms if t.op == "=" and t.args[0].sort == sort]:
            indices.append(application(f"|difference {sort}", arguments(sort)[0], [a, b]))
            agree = equal(_select(a, indices[-1]), _select(b, indices[-1]))
            lemmas.append(any_of([equal(a, b), negate(agree)]))
        for constant in [each for each in constants if each.sort == sort]:
            context.budget.spend(len(indices))
            lemmas += [equal(_select(constant, index), constant.args[0]) for index in indices]
    for formula in formulas + lemmas:
        solver.add(formula)
    return translation, solver


def _select(array: Term, index: Term) -> Term:
    return foreign("select", arguments(array.sort)[1], array, index)


def default_lemmas(arrays: list[Term]) -> list[Term]:
    """That an opaque sort of indices is infinite, in the sorts that have several constant arrays.

    z3 does not know it of a sort that it cannot interpret. A default element says so. An index
    that nothing is stored at would not do: a quantifier could be instantiated with it.
    """
    constants = [array.sort for array in arrays if array.text == "const"]
    sorts = {s for s in set(constants) if constants.count(s) > 1 and _may_seem_finite(s)}
    return [_keeps_default(a) for a in arrays if a.sort in sorts]


def _may_seem_finite(array_sort: str) -> bool:
    index_sort = arguments(array_sort)[0]
    return any(map(is_opaque, closure(index_sort))) and fewest_indices(array_sort) is None


def _keeps_default(array: Term) -> Term:
    below = array.args[0]
    return equal(_default(array), _default(below) if array.text == "store" else below)


def _default(array: Term) -> Term:
    return application(f"|default {array.sort}", arguments(array.sort)[1], [array])

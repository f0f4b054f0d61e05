"""That a sort of indices is infinite, which z3 does not know of one that it cannot interpret.

No chain of stores can then turn one constant array into another. A default element, which a store
keeps, says so (de Moura and Bjørner, "Generalized, Efficient Array Decision Procedures", 2009). An
index that nothing is stored at would not do: a quantifier could be instantiated with it.
"""

from __future__ import annotations

from smtlib_frontend.build import equal
from smtlib_frontend.sorts import arguments, cardinality, closure, kind
from smtlib_frontend.terms import Term, application
from strsolve.arith.session import is_opaque
from strsolve.core.extension import Lemma


def default_lemmas(arrays: list[Term]) -> list[Lemma]:
    """About stores and constant arrays, in the sorts that have several of the latter."""
    constants = [array.sort for array in arrays if array.text == "const"]
    sorts = {s for s in set(constants) if constants.count(s) > 1 and _may_seem_finite(s)}
    return [Lemma("array-default", _keeps_default(a)) for a in arrays if a.sort in sorts]


def _may_seem_finite(array_sort: str) -> bool:
    index_sort = arguments(array_sort)[0]
    sorts = closure(index_sort)
    least_sizes = {sort: 1 for sort in sorts if kind(sort) == "declared"}
    return any(map(is_opaque, sorts)) and cardinality(index_sort, least_sizes) is None


def _keeps_default(array: Term) -> Term:
    below = array.args[0]
    return equal(_default(array), _default(below) if array.text == "store" else below)


def _default(array: Term) -> Term:
    return application(f"|default {array.sort}", arguments(array.sort)[1], [array])

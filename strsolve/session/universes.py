"""The elements of declared sorts that a printed model declares.

A reader takes them for all that there are. A sort without a size is infinite in the model that was
checked, so it is cut off where the formulas can no longer tell: unnamed elements are all alike,
and a formula sees one for each of its bound variables, and one under an array's default.
"""

from __future__ import annotations

from smtlib_frontend.build import is_quantifier
from smtlib_frontend.sorts import arguments, closure, kind
from smtlib_frontend.terms import Term
from smtlib_frontend.values import element
from smtlib_frontend.walk import postorder
from strsolve.base.model import Model


def elements_to_declare(model: Model, shown: list[Term], formulas: list[Term]) -> list[Term]:
    values = postorder([value for value in [*shown, *model.listed()] if isinstance(value, Term)])
    elements = {term for term in values if term.op == "element"}
    for sort, count in _spare_counts(formulas).items():
        if sort not in model.sizes:
            # The first element is the sort's default, which is used without being listed.
            start = max([each.number for each in elements if each.sort == sort], default=0) + 1
            elements.update([element(sort, i) for i in (0, *range(start, start + count))])
    elements.update([element(s, i) for s, size in model.sizes.items() for i in range(size)])
    kept = [each for each in elements if each.number < model.sizes.get(each.sort, each.number + 1)]
    return sorted(kept, key=lambda term: (term.sort, term.number))


def _spare_counts(formulas: list[Term]) -> dict[str, int]:
    terms = postorder(formulas)
    bound = {variable for term in terms if is_quantifier(term) for variable in term.args[:-1]}
    sorts = {inner for sort in {term.sort for term in terms} for inner in closure(sort)}
    indices = {arguments(sort)[0] for sort in sorts if kind(sort) == "Array"}
    counts: dict[str, int] = {}
    for sort in [*indices, *[variable.sort for variable in bound]]:
        for inner in closure(sort):
            if kind(inner) == "declared":
                counts[inner] = counts.get(inner, 0) + 1
    return counts

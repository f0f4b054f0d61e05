"""The sorts of arrays on which z3 errs, because it misjudges how many indices there are.

z3 gives each array a default element, which a store keeps (de Moura and Bjørner, "Generalized,
Efficient Array Decision Procedures", 2009). That is wrong if the stores can cover all indices, and
z3 takes some finite sorts for infinite.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.sorts import arguments, cardinality, closure, kind
from smtlib_frontend.terms import Term
from smtlib_frontend.values import all_values

# A constant array with at most so many indices goes to z3 as a store at each.
_FEW: Final = 16
# A search may well run through so many.
SOME: Final = 1024


def all_indices(array_sort: str, most: int = _FEW) -> tuple[Term, ...]:
    """None if there are more than `most`, or they hold arrays, which z3 is slow to compare."""
    index_sort = arguments(array_sort)[0]
    size = cardinality(index_sort)
    if size is None or size > most or "Array" in map(kind, closure(index_sort)):
        return ()
    return tuple(all_values(index_sort))


def fewest_indices(array_sort: str) -> int | None:
    """None if they are infinitely many in every model."""
    sort = arguments(array_sort)[0]
    return cardinality(sort, {part: 1 for part in closure(sort) if kind(part) == "declared"})


def may_lose_default(array_sort: str, constants: int, stores: int) -> bool:
    """One default for the whole sort contradicts nothing, unless an element may hold the array."""
    size = fewest_indices(array_sort)
    if size is None or size > stores:
        return False
    return constants > 1 or array_sort in closure(arguments(array_sort)[1])


def may_have_wrong_values(sort: str) -> bool:
    """Whether z3's model may tell apart two values that are one in different forms."""
    for part in closure(sort):
        # Within another value NaN has many forms, and a datatype's "fresh" value may be taken.
        if part != sort and kind(part) in ("FloatingPoint", "datatype"):
            return True
        if kind(part) == "Array":
            size, held = fewest_indices(part), closure(arguments(part)[0])
            if (size is not None and size <= SOME) or "Array" in map(kind, held):
                return True
    return False

"""z3's sorts as ours."""

from __future__ import annotations

from collections.abc import Iterator

import z3

from smtlib_frontend import sorts
from smtlib_frontend.operators import BOOL, INT, REGLAN, STRING
from strsolve.base.budget import Unsupported

_PLAIN = {
    z3.Z3_BOOL_SORT: BOOL,
    z3.Z3_INT_SORT: INT,
    z3.Z3_REAL_SORT: sorts.REAL,
    z3.Z3_CHAR_SORT: sorts.CHAR,
    z3.Z3_ROUNDING_MODE_SORT: sorts.ROUNDING_MODE,
}


def component_sorts(sort: z3.SortRef) -> list[z3.SortRef]:
    """Of an array, its indices and then its element. Of a datatype, all its fields."""
    kind = sort.kind()
    if kind == z3.Z3_SEQ_SORT or kind == z3.Z3_RE_SORT:
        return [sort.basis()]
    if kind == z3.Z3_DATATYPE_SORT:
        constructors = map(sort.constructor, range(sort.num_constructors()))
        return [each.domain(place) for each in constructors for place in range(each.arity())]
    return [*_index_sorts(sort), sort.range()] if kind == z3.Z3_ARRAY_SORT else []


def sorts_within(roots: list[z3.SortRef]) -> Iterator[z3.SortRef]:
    """The roots, their components, and so on, each once."""
    seen, pending = set(), list(roots)
    while pending:
        sort = pending.pop()
        if sort.get_id() not in seen:
            seen.add(sort.get_id())
            yield sort
            pending += component_sorts(sort)


def _index_sorts(array: z3.SortRef) -> list[z3.SortRef]:
    # Old versions of z3 cannot be asked for an array's arity.
    indices: list[z3.SortRef] = []
    try:
        while True:
            indices.append(array.domain_n(len(indices)))
    except z3.Z3Exception:
        return indices


def _signature(datatype: z3.SortRef) -> list[z3.FuncDeclRef]:
    functions = []
    for index in range(datatype.num_constructors()):
        functions.append(datatype.constructor(index))
        functions += [datatype.accessor(index, place) for place in range(functions[-1].arity())]
    return functions


class SeenDatatypes:
    """A datatype that is declared again under its name keeps its id, and changes its meaning."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[z3.SortRef, list[z3.FuncDeclRef]]] = {}

    def note(self, sort: z3.SortRef) -> None:
        if sort.kind() == z3.Z3_DATATYPE_SORT and sort.get_id() not in self._seen:
            self._seen[sort.get_id()] = sort, _signature(sort)

    def have_changed(self) -> bool:
        return any(
            [each.get_id() for each in _signature(sort)] != [each.get_id() for each in functions]
            for sort, functions in self._seen.values()
        )


class SortReader:
    def __init__(self) -> None:
        self.datatypes = SeenDatatypes()
        # Holding a sort keeps its id from being reused.
        self._known: dict[int, tuple[z3.SortRef, str]] = {}

    def read(self, sort: z3.SortRef) -> str:
        if sort.get_id() not in self._known:
            self._declare_datatypes(sort)
            self._known[sort.get_id()] = sort, self._convert(sort, {})
        return self._known[sort.get_id()][1]

    def _convert(self, sort: z3.SortRef, siblings: dict[int, str]) -> str:
        kind, number = sort.kind(), sort.get_id()
        if kind in _PLAIN:
            return _PLAIN[kind]
        if kind == z3.Z3_DATATYPE_SORT:
            return siblings.get(number) or self._known[number][1]
        if kind == z3.Z3_BV_SORT:
            return sorts.bit_vector_sort(sort.size())
        if kind == z3.Z3_FLOATING_POINT_SORT:
            return sorts.float_sort(sort.ebits(), sort.sbits())
        if kind == z3.Z3_UNINTERPRETED_SORT:
            return sorts.declare_sort(str(sort.name()))
        parts = [self._convert(part, siblings) for part in component_sorts(sort)]
        if kind == z3.Z3_SEQ_SORT:
            return sorts.sequence_sort(parts[0])
        if kind == z3.Z3_RE_SORT and parts == [STRING]:
            return REGLAN
        if kind == z3.Z3_ARRAY_SORT and len(parts) == 2:
            return sorts.array_sort(*parts)
        raise Unsupported(f"the sort {sort.sexpr()} is not supported")

    def _declare_datatypes(self, root: z3.SortRef) -> None:
        """All new datatypes under `root` as one group, since they may be mutually recursive."""
        new = [sort for sort in sorts_within([root]) if sort.get_id() not in self._known]
        group = [sort for sort in new if sort.kind() == z3.Z3_DATATYPE_SORT]
        if not group:
            return
        siblings = {sort.get_id(): sorts.sibling(place) for place, sort in enumerate(group)}
        # The instances of a parametric datatype share their name, and so it gets the id.
        heads = sorts.declare_datatypes(
            [(f"{s.name()}!{s.get_id()}", 0, self._constructors(s, siblings)) for s in group]
        )
        for sort, head in zip(group, heads):
            self._known[sort.get_id()] = sort, head
            self.datatypes.note(sort)

    def _constructors(
        self, sort: z3.SortRef, siblings: dict[int, str]
    ) -> list[tuple[str, list[tuple[str, str]]]]:
        constructors = []
        for index in range(sort.num_constructors()):
            constructor = sort.constructor(index)
            selectors = [sort.accessor(index, place) for place in range(constructor.arity())]
            fields = [(symbol_name(s), self._convert(s.range(), siblings)) for s in selectors]
            constructors.append((symbol_name(constructor), fields))
        return constructors


def symbol_name(function: z3.FuncDeclRef) -> str:
    """With the id, since z3 tells apart functions that share a name."""
    return f"{function.name()}!{function.get_id() & 0x7FFFFFFF}"

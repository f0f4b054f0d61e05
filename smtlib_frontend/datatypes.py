"""The terms of datatypes, with their sorts checked."""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.build import ite
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final, Sequence
from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.sorts import (
    CHAR,
    REAL,
    Constructor,
    arguments,
    constructors,
    constructors_by_name,
    declare_datatypes,
    generic_constructors,
    head_of,
    instantiate,
    kind,
    parameter,
    sibling,
)
from smtlib_frontend.spelling import print_sort, symbol_name
from smtlib_frontend.terms import Term, operation


def construct(sort: str, name: str, args: Sequence[Term]) -> Term:
    call = Call(name, list(args), [], None)
    call.check(*[field for _, field in constructor_named(sort, name).fields])
    return operation("constructor", sort, call.args, name)


def select(name: str, arg: Term) -> Term:
    case, place = field_named(arg.sort, name)
    return operation("selector", case.fields[place][1], [arg], name)


def is_constructor(name: str, arg: Term) -> Term:
    constructor_named(arg.sort, name)
    return operation("tester", BOOL, [arg], name)


def constructor_named(sort: str, name: str) -> Constructor:
    case = constructors_by_name(sort).get(name) if kind(sort) == "datatype" else None
    if case is None:
        raise SortError(f"{print_sort(sort)} has no constructor {name}")
    return case


def field_named(sort: str, name: str) -> tuple[Constructor, int]:
    """A selector's constructor, and its place there."""
    for case in constructors(sort) if kind(sort) == "datatype" else []:
        for place, (selector, _) in enumerate(case.fields):
            if selector == name:
                return case, place
    raise SortError(f"{print_sort(sort)} has no selector {name}")


def needs_its_sort(term: Term) -> bool:
    """Whether the arguments of a constructor leave a parameter of its datatype open."""
    count = len(arguments(term.sort))
    return count > 0 and len(_inferred(head_of(term.sort), term.text, term.args)) < count


class DatatypeFunctions:
    """The meanings of the names that one datatype brings. None is left to another datatype."""

    def __init__(self, head: str, arity: int) -> None:
        self._head = head
        self._arity = arity

    def constructor(self, call: Call) -> Term | None:
        name, sort = symbol_name(call.name), call.sort
        if sort is None:
            found = _inferred(self._head, name, call.args)
            if len(found) < self._arity:
                raise SortError(f"the sort of {call.name} is ambiguous: write (as {call.name} S)")
            sort = instantiate(self._head, [found[parameter(i)] for i in range(self._arity)])
        return construct(sort, name, call.args) if head_of(sort) == self._head else None

    def selector(self, call: Call) -> Term | None:
        return select(symbol_name(call.name), call.args[0]) if self._is_subject(call) else None

    def tester(self, call: Call) -> Term | None:
        """Before SMT-LIB 2.6, `(_ is nil)` was `is-nil`."""
        name = symbol_name(call.name).removeprefix("is-")
        return is_constructor(name, call.args[0]) if self._is_subject(call) else None

    def _is_subject(self, call: Call) -> bool:
        return len(call.args) == 1 and head_of(call.args[0].sort) == self._head


def _inferred(head: str, name: str, args: Sequence[Term]) -> dict[str, str]:
    """The parameters of a datatype that follow from the arguments of a constructor."""
    fields = next(case.fields for case in generic_constructors(head) if case.name == name)
    found: dict[str, str] = {}
    pairs = [(field, arg.sort) for (_, field), arg in zip(fields, args)]
    for pattern, sort in pairs:
        if pattern.startswith("#p"):
            if pattern not in found or (found[pattern] == INT and sort == REAL):
                found[pattern] = sort
        elif head_of(pattern) == "Seq" and sort == STRING:
            pairs.append((arguments(pattern)[0], CHAR))
        elif head_of(pattern) == head_of(sort):
            pairs.extend(zip(arguments(pattern), arguments(sort)))
    return found


def _named_by_index(call: Call, count: int) -> str:
    sorts = [call.sort_of(0, "datatype", "of a datatype"), *[arg.sort for arg in call.args[1:]]]
    call.check(*(sorts * count)[:count], indices=1)
    return symbol_name(str(call.indices[0]))


def _tester(call: Call) -> Term:
    return is_constructor(_named_by_index(call, 1), call.args[0])


def _update(call: Call) -> Term:
    """With another constructor, the subject stays as it is."""
    name = _named_by_index(call, 2)
    subject, new = call.args
    case, place = field_named(subject.sort, name)
    fields = [select(selector, subject) for selector, _ in case.fields]
    fields[place] = new
    return ite(
        is_constructor(case.name, subject), construct(subject.sort, case.name, fields), subject
    )


def _size(call: Call) -> Term:
    call.check(call.sort_of(0, "datatype", "of a datatype"))
    return operation("_size", INT, call.args)


def built_in_list() -> str:
    """The head of the one datatype that z3 has without a declaration."""
    fields = [("head", parameter(0)), ("tail", instantiate(sibling(0), [parameter(0)]))]
    return declare_datatypes([("List", 1, [("nil", []), ("insert", fields)])])[0]


def _on_lists(call: Call) -> Term | None:
    functions = DatatypeFunctions(built_in_list(), 1)
    if call.name in ("nil", "insert"):
        return functions.constructor(call)
    return functions.tester(call) if call.name.startswith("is-") else functions.selector(call)


OPERATORS: Final[dict[str, Builder]] = {
    "is": _tester,
    "_size": _size,
    **dict.fromkeys(["update", "update-field"], _update),
    **dict.fromkeys(["nil", "insert", "head", "tail", "is-nil", "is-insert"], _on_lists),
}

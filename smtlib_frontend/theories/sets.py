"""The sets of cvc5 as z3 has them: arrays to Bool. One of two operands must be written out."""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.build import all_of, any_of, implies, negate
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.sorts import arguments, array_sort, kind
from smtlib_frontend.terms import FALSE, TRUE, Term, foreign


def _set_sort(call: Call, place: int) -> str:
    return array_sort(arguments(call.sort_of(place, "Array", "a set"))[0], BOOL)


def _has(members: Term, element: Term) -> Term:
    return foreign("select", BOOL, members, element)


def _written(members: Term) -> list[Term] | None:
    """The only elements that a set can have, if it is written as a list."""
    elements = []
    while members.op == "foreign" and members.text == "store":
        members, element, _ = members.args
        elements.append(element)
    return elements if members is foreign("const", members.sort, FALSE) else None


def _empty(call: Call) -> Term:
    call.check()
    if call.sort is None or kind(call.sort) != "Array" or arguments(call.sort)[1] != BOOL:
        raise SortError("the empty set is written (as set.empty (Set T))")
    return foreign("const", call.sort, FALSE)


def _singleton(call: Call) -> Term:
    call.check(call.args[0].sort if call.args else "an element")
    sort = array_sort(call.args[0].sort, BOOL)
    return foreign("store", sort, foreign("const", sort, FALSE), call.args[0], TRUE)


def _insert(call: Call) -> Term:
    count = max(1, len(call.args) - 1)
    sort = _set_sort(call, count)
    call.check(*[arguments(sort)[0]] * count, sort)
    *elements, result = call.args
    for element in elements:
        result = foreign("store", sort, result, element, TRUE)
    return result


def _member(call: Call) -> Term:
    sort = _set_sort(call, 1)
    call.check(arguments(sort)[0], sort)
    return _has(call.args[1], call.args[0])


def _binary(call: Call) -> Term:
    sort, name = _set_sort(call, 0), call.name
    call.check(sort, sort)
    left, right = call.args
    if name in ("set.union", "set.inter") and _written(right) is None:
        left, right = right, left
    place, elements = (
        ("first", _written(left)) if name == "set.subset" else ("second", _written(right))
    )
    if elements is None:
        raise SortError(f"{name} is supported only if its {place} set is written out")
    if name == "set.subset":
        return all_of([implies(_has(left, element), _has(right, element)) for element in elements])
    result = foreign("const", sort, FALSE) if name == "set.inter" else left
    for element in elements:
        in_left, in_right = _has(left, element), _has(right, element)
        tests = [in_left, negate(in_right) if name == "set.minus" else in_right]
        is_member = any_of(tests) if name == "set.union" else all_of(tests)
        result = foreign("store", sort, result, element, is_member)
    return result


OPERATORS: Final[dict[str, Builder]] = {
    "set.empty": _empty,
    "set.singleton": _singleton,
    "set.insert": _insert,
    "set.member": _member,
    **dict.fromkeys(["set.union", "set.inter", "set.minus", "set.subset"], _binary),
}

"""z3's `seq.map` and `seq.foldl`, with and without an index, and the `lambda` that they take.

A lambda's parameters are numbered down from -1, below those of the lambdas in its body. So two
lambdas that differ only in names are one term.
"""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final, Sequence
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.sorts import arguments, sequence_sort
from smtlib_frontend.terms import (
    Term,
    bound_by,
    bound_variable,
    foreign,
    make,
    operation,
)
from smtlib_frontend.walk import postorder, substitute

_INDEXED: Final = ("seq.mapi", "seq.foldli", "seq.fold_lefti")


def abstraction(variables: Sequence[Term], body: Term) -> Term:
    lowest = min([0] + [t.number for t in postorder([body]) if t.op == "bound"])
    names = {v: operation("bound", v.sort, (), "p", lowest - i) for i, v in enumerate(variables, 1)}
    return make("lambda", *names.values(), substitute(body, names))


def applied(function: Term, args: Sequence[Term]) -> Term:
    return substitute(function.args[-1], dict(zip(bound_by(function), args)))


def _function(call: Call, sorts: list[str]) -> Term:
    """The first argument, as a lambda on these sorts. It may be an array, too."""
    function = call.args[0]
    if function.op != "lambda":
        index, element = arguments(call.sort_of(0, "Array", "a lambda or an array"))
        variable = bound_variable("index", index)
        function = abstraction([variable], foreign("select", element, function, variable))
    if [parameter.sort for parameter in function.args[:-1]] != sorts:
        raise SortError(f"the parameters of the function do not fit the arguments of {call.name}")
    return function


def _map_or_fold(call: Call) -> Term:
    is_fold = "fold" in call.name
    sorts = [INT] if call.name in _INDEXED else []
    subject = call.sort_of(1 + len(sorts) + is_fold, "Seq", "a sequence other than a string")
    if is_fold:
        sorts.append(call.args[1 + len(sorts)].sort)
    call.check(call.args[0].sort, *sorts, subject)
    function = _function(call, [*sorts, *arguments(subject)])
    result, args = function.args[-1].sort, [function, *call.args[1:]]
    if not is_fold and sequence_sort(result) != STRING:
        return operation("seq.map", sequence_sort(result), args, call.name)
    if not is_fold or result != sorts[-1]:
        raise SortError(f"the result of the function has the wrong sort for {call.name}")
    return operation("seq.fold", result, args, "seq.foldli" if sorts[1:] else "seq.foldl")


OPERATORS: Final[dict[str, Builder]] = dict.fromkeys(
    ["seq.map", "seq.foldl", "seq.fold_left", *_INDEXED], _map_or_fold
)

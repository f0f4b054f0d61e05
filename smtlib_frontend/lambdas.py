"""z3's `seq.map` and `seq.foldl`, with and without an index, and the `lambda` that they take.

A lambda's `args` are its parameters and its body. A parameter is no variable, so nothing gives it
a value by mistake. It is numbered above all parameters in the body, so it captures none of them.
To z3 a lambda is an unknown integer, which leaves it free to differ from every other.
"""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final, Sequence
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.sorts import arguments, sequence_sort
from smtlib_frontend.terms import Term, foreign, fresh, operation, with_args
from smtlib_frontend.walk import postorder, substitute

_INDEXED: Final = ("seq.mapi", "seq.foldli", "seq.fold_lefti")


def abstraction(variables: Sequence[Term], body: Term) -> Term:
    first = 1 + max([0] + [t.number for t in postorder([body]) if t.op == "parameter"])
    parameters = [
        operation("parameter", variable.sort, (), f"p!{number}", number)
        for number, variable in enumerate(variables, first)
    ]
    closed = substitute(body, dict(zip(variables, parameters)))
    return operation("lambda", INT, [*parameters, closed])


def applied(function: Term, args: Sequence[Term]) -> Term:
    """Precondition: the arguments leave no parameter open."""
    *parameters, body = function.args
    return _with_values(body, dict(zip(parameters, args)))


def _with_values(body: Term, values: dict[Term, Term]) -> Term:
    def is_shadowing(term: Term) -> bool:
        """A lambda that a definition brought in may have the same parameters."""
        return term.op == "lambda" and any(p in values for p in term.args[:-1])

    results = dict(values)
    for term in postorder([body], results, lambda t: () if is_shadowing(t) else t.args):
        if is_shadowing(term):
            *own, inner = term.args
            visible = {p: value for p, value in values.items() if p not in own}
            results[term] = with_args(term, [*own, _with_values(inner, visible)])
        else:
            results[term] = with_args(term, [results[arg] for arg in term.args])
    return results[body]


def _function(call: Call, sorts: list[str]) -> Term:
    """The first argument, as a lambda on these sorts. It may be an array, too."""
    function = call.args[0]
    if function.op != "lambda":
        index, element = arguments(call.sort_of(0, "Array", "a lambda or an array"))
        variable = fresh("index", index)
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

"""The operators of z3 and cvc5 on sequences. cvc5 also lets `str.` stand for `seq.`."""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.characters import code_of, text_of
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, MORE, STRING, Op
from smtlib_frontend.sorts import CHAR, arguments, kind, sequence_sort
from smtlib_frontend.terms import Term, integer, operation, string

# In a signature: the sort of the first argument.
_SEQ: Final = "sequence"

_SIGNATURES: Final[dict[Op, tuple[tuple[str, ...], str]]] = {
    "seq.++": ((_SEQ, MORE), _SEQ),
    "seq.len": ((_SEQ,), INT),
    "seq.extract": ((_SEQ, INT, INT), _SEQ),
    "seq.update": ((_SEQ, INT, _SEQ), _SEQ),
    "seq.contains": ((_SEQ, _SEQ), BOOL),
    "seq.prefixof": ((_SEQ, _SEQ), BOOL),
    "seq.suffixof": ((_SEQ, _SEQ), BOOL),
    "seq.indexof": ((_SEQ, _SEQ, INT), INT),
    "seq.last_indexof": ((_SEQ, _SEQ), INT),
    "seq.replace": ((_SEQ, _SEQ, _SEQ), _SEQ),
    "seq.replace_all": ((_SEQ, _SEQ, _SEQ), _SEQ),
    "seq.rev": ((_SEQ,), _SEQ),
}
_SPELLINGS: Final[dict[str, Op]] = {
    **{prefix + op[3:]: op for op in _SIGNATURES for prefix in ("seq", "str")},
    **dict.fromkeys(["str.substr", "seq.at", "str.at"], "seq.extract"),
    "seq.reverse": "seq.rev",
}
del _SPELLINGS["str.extract"]  # That is OSTRICH's name for a group of a match.


def _listed(call: Call) -> Term | None:
    if not call.args or kind(call.args[0].sort) != "Seq":
        return None
    op, sort = _SPELLINGS[call.name], call.args[0].sort
    if call.name.endswith(".at"):
        call.check(sort, INT)
        call.args.append(integer(1))
    elif op == "seq.indexof" and len(call.args) == 2:
        call.args.append(integer(0))
    parameters, result = _SIGNATURES[op]
    call.check(*[sort if parameter == _SEQ else parameter for parameter in parameters])
    if op == "seq.++" and len(call.args) == 1:
        return call.args[0]
    return operation(op, sort if result == _SEQ else result, call.args)


def _nth(call: Call) -> Term:
    if call.args and call.args[0].sort == STRING:
        call.check(STRING, INT)
        return operation("char.nth", CHAR, call.args, "seq.nth")
    sort = call.sort_of(0, "Seq", "a sequence")
    call.check(sort, INT)
    return operation("seq.nth", arguments(sort)[0], call.args)


def _unit(call: Call) -> Term:
    call.check(call.args[0].sort if call.args else "an element")
    element = call.args[0]
    if element.sort != CHAR:
        return operation("seq.unit", sequence_sort(element.sort), call.args)
    return text_of(code_of(element))


def _empty(call: Call) -> Term:
    call.check()
    if call.sort == STRING:
        return string("")
    if call.sort is None or kind(call.sort) != "Seq":
        raise SortError("the empty sequence is written (as seq.empty (Seq T))")
    return operation("seq.empty", call.sort)


OPERATORS: Final[dict[str, Builder]] = {
    **dict.fromkeys(_SPELLINGS, _listed),
    # z3 writes `seq.nth_i` where it knows the index to be in range, and `seq.nth_u` where not.
    **dict.fromkeys(["seq.nth", "seq.nth_i", "seq.nth_u"], _nth),
    "seq.unit": _unit,
    "seq.empty": _empty,
}

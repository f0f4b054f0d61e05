"""The meaning of constructors, selectors, testers and sizes, and of a declared sort's elements."""

from __future__ import annotations

from smtlib_frontend.datatypes import field_named
from smtlib_frontend.terms import Term, with_args
from smtlib_frontend.walk import postorder
from strsolve.base.model import Value, as_term, as_value
from strsolve.verify.evaluator.operations import Operations


def evaluate(term: Term, evaluator: Operations) -> Value:
    args = [as_term(evaluator.argument(arg)) for arg in term.args]
    if term.op == "_size":
        return _constructors_in(args[0])
    if term.op == "tester":
        return args[0].text == term.text
    if term.op != "selector":
        return with_args(term, args)
    case, place = field_named(args[0].sort, term.text)
    return (
        as_value(args[0].args[place]) if case.name == args[0].text else evaluator.unspecified(term)
    )


def _constructors_in(value: Term) -> int:
    sizes: dict[Term, int] = {}
    for part in postorder([value]):
        sizes[part] = 1 + sum([sizes[arg] for arg in part.args]) if part.op == "constructor" else 0
    return sizes[value]

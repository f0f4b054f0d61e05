"""The meaning of constructors, selectors and testers, and of a declared sort's elements."""

from __future__ import annotations

from smtlib_frontend.datatypes import field_named
from smtlib_frontend.hints import TYPE_CHECKING
from smtlib_frontend.terms import Term, with_args
from strsolve.base.model import Value, as_term, as_value

if TYPE_CHECKING:
    from strsolve.verify.evaluator.evaluate import Evaluator


def evaluate(term: Term, evaluator: Evaluator) -> Value:
    args = [as_term(evaluator.argument(arg)) for arg in term.args]
    if term.op == "tester":
        return args[0].text == term.text
    if term.op != "selector":
        return with_args(term, args)
    case, place = field_named(args[0].sort, term.text)
    return (
        as_value(args[0].args[place]) if case.name == args[0].text else evaluator.unspecified(term)
    )

"""The meaning of a recursive definition, and of the size of a datatype's value."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Sequence
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.model import Value, as_term

if TYPE_CHECKING:
    from strsolve.verify.evaluator.evaluate import Evaluator


def inputs(term: Term) -> Sequence[Term]:
    return () if term.op == "define-rec" else term.args


def evaluate(term: Term, evaluator: Evaluator) -> Value:
    """A definition holds if it is all that the model says of its function.

    That some function satisfies it cannot be seen in a model: the solver proves it beforehand.
    """
    if term.op == "_size":
        return _constructors_in(as_term(evaluator.argument(term.args[0])))
    call, body = term.args
    definition = evaluator.model.definitions.get(call.text)
    if definition is None or evaluator.model.functions.get(call.text):
        return False
    return tuple(definition.parameters) == call.args and definition.body is body


def _constructors_in(value: Term) -> int:
    sizes: dict[Term, int] = {}
    for part in postorder([value]):
        sizes[part] = 1 + sum([sizes[arg] for arg in part.args]) if part.op == "constructor" else 0
    return sizes[value]

"""The core's extensions, each imported when a term first needs it."""

from __future__ import annotations

from smtlib_frontend.build import is_quantifier
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.base.fragment import is_conversion
from strsolve.solver.context import Context, Registration


def _sequences(context: Context, assertions: list[Term]) -> object:
    from strsolve.solver.theories.sequences.extension import SequenceTheory

    return SequenceTheory(context, assertions)


def _codes(context: Context, assertions: list[Term]) -> object:
    from strsolve.solver.theories.codes.extension import Codes

    return Codes(context, assertions)


def _unfolding(context: Context, assertions: list[Term]) -> object:
    from strsolve.solver.theories.recursion.unfolding import Unfolding

    return Unfolding(context, assertions)


def _instantiation(context: Context, assertions: list[Term]) -> object:
    from strsolve.solver.theories.quantifiers.instantiation import Instantiation

    return Instantiation(context, assertions)


def _is_sequence_sort(sort: str) -> bool:
    return sort.startswith("(Seq ")


def _is_about_sequences(term: Term) -> bool:
    return _is_sequence_sort(term.sort) or term.op.startswith("seq.") or term.op == "lambda"


EXTENSIONS: Final[list[Registration]] = [
    # These two complete the model, so they come before those that evaluate in it.
    Registration("SequenceTheory", _sequences, _is_about_sequences, _is_sequence_sort),
    Registration("Codes", _codes, is_conversion),
    Registration("Unfolding", _unfolding, lambda term: term.op == "define-rec"),
    Registration("Instantiation", _instantiation, is_quantifier),
]

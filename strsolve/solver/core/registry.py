"""The core's extensions, each imported when a term first needs it."""

from __future__ import annotations

from smtlib_frontend.build import is_quantifier
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.native import load
from smtlib_frontend.terms import Term
from strsolve.base.fragment import is_conversion
from strsolve.solver.context import Context
from strsolve.solver.core.extension import Extension


class Registration:
    """`needed_by` is asked only about terms that the string procedures do not know."""

    def __init__(
        self,
        name: str,
        module: str,
        needed_by: Callable[[Term], bool],
        owns_sort: Callable[[str], bool] | None = None,
    ) -> None:
        self.name = name
        self.module = module
        self.needed_by = needed_by
        self.owns_sort = owns_sort

    def start(self, context: Context, assertions: list[Term]) -> Extension:
        extension: Extension = getattr(load(self.module), self.name)(context, assertions)
        return extension


def _is_sequence_sort(sort: str) -> bool:
    return sort.startswith("(Seq ")


def _is_about_sequences(term: Term) -> bool:
    return _is_sequence_sort(term.sort) or term.op.startswith("seq.") or term.op == "lambda"


EXTENSIONS: Final[list[Registration]] = [
    # These two complete the model, so they come before those that evaluate in it.
    Registration(
        "SequenceTheory",
        "strsolve.solver.theories.sequences.extension",
        _is_about_sequences,
        _is_sequence_sort,
    ),
    Registration("Codes", "strsolve.solver.theories.codes.extension", is_conversion),
    Registration(
        "Unfolding",
        "strsolve.solver.theories.recursion.unfolding",
        lambda term: term.op == "define-rec",
    ),
    Registration(
        "Instantiation", "strsolve.solver.theories.quantifiers.instantiation", is_quantifier
    ),
]

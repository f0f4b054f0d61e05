"""What a check gives back."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, Literal, NoReturn, Self, overload

from smtlib_frontend.operators import MAX_CODE_POINT
from smtlib_frontend.spelling import print_sort
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import variables
from strsolve.api.expressions import Bool, Int, String, Symbolic, term_of
from strsolve.base import model as internal
from strsolve.base.budget import Unsupported
from strsolve.session.stack import AssertionStack, values_in


class UndecidedError(Exception):
    """The solver could not tell. The message is the reason."""


class Model(Mapping[str, Any]):
    """The values of the variables, by name. Indexing with any term gives that term's value."""

    def __init__(self, model: internal.Model, terms: list[Term]) -> None:
        self._model = model
        self._terms = terms

    @cached_property
    def _variables(self) -> dict[str, Term]:
        named = [term for term in variables(self._terms) if not term.number]
        uses = Counter(term.text for term in named)
        return {
            t.text if uses[t.text] == 1 else f"{t.text}: {print_sort(t.sort)}": t for t in named
        }

    @overload
    def __getitem__(self, key: Bool) -> bool: ...
    @overload
    def __getitem__(self, key: Int) -> int: ...
    @overload
    def __getitem__(self, key: String) -> str: ...
    @overload
    def __getitem__(self, key: str) -> Any: ...
    def __getitem__(self, key: Symbolic | str) -> Any:
        term = term_of(key) if isinstance(key, Symbolic) else self._variables[key]
        try:
            value = values_in(self._model, [term], None, MAX_CODE_POINT)[0]
        except Unsupported as error:
            raise UndecidedError(str(error)) from None
        if not isinstance(value, Term):
            return value
        from strsolve.api.values import python_value

        return python_value(value)

    def __iter__(self) -> Iterator[str]:
        return iter(self._variables)

    def __len__(self) -> int:
        return len(self._variables)

    def __repr__(self) -> str:
        return f"Model({dict(self)!r})"

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> NoReturn:
        # A variable is known by its identity, so its copy would silently have no value.
        raise TypeError("a model cannot be pickled: pickle dict(model)")


class Result:
    """`reason` says why the `status` is "unknown", and is empty otherwise."""

    def __init__(self, answer: internal.Answer, model: Model | None) -> None:
        self.status: Literal["sat", "unsat", "unknown"] = "unknown"
        self.reason = ""
        if isinstance(answer, internal.Unknown):
            self.reason = answer.reason
        else:
            self.status = "sat" if isinstance(answer, internal.Sat) else "unsat"
        self._model = model

    @property
    def model(self) -> Model:
        """After "sat"; or after an optimisation was cut short, the best one found."""
        if self._model is None:
            raise ValueError(f"there is no model: the answer is {self.status}")
        return self._model

    def __bool__(self) -> bool:
        """Whether there is a solution. "unknown" raises, so that it is never taken for "no"."""
        if self.status == "unknown":
            raise UndecidedError(self.reason)
        return self.status == "sat"

    def __eq__(self, other: object) -> bool:
        """A result equals its status."""
        return self.status == other if isinstance(other, str) else self is other

    def __hash__(self) -> int:
        return hash(self.status)

    def __str__(self) -> str:
        return self.status

    def __repr__(self) -> str:
        return f"<Result {self.status}{': ' if self.reason else ''}{self.reason}>"


def last_result(stack: AssertionStack, terms: list[Term]) -> Result:
    """Of the check that was just made. Its model lists the variables of `terms`."""
    answer = stack.answer
    assert answer is not None
    if any(objective.outcome == "unbounded" for objective in stack.objectives):
        answer = internal.Unknown("an objective is unbounded")
    return Result(answer, None if stack.model is None else Model(stack.model, terms))

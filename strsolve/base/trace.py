"""`--trace`: the solver's reasoning, a line at a time, on standard error.

The methods do nothing while the trace is off. Test `is_on` first if their arguments take work.
"""

from __future__ import annotations

import sys

from smtlib_frontend.hints import Final
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import Term
from strsolve.base.budget import UNLIMITED
from strsolve.base.model import Answer, Sat, Unknown

_LONGEST_LINE: Final = 400
_MOST_FORMULAS: Final = 40
_MOST_NAMES: Final = 8


class Trace:
    """Lines are indented by the turns that they fall in."""

    def __init__(self) -> None:
        self.is_on = False
        self._depth = 0

    def note(self, text: str) -> None:
        if self.is_on:
            line = text if len(text) <= _LONGEST_LINE else text[:_LONGEST_LINE] + " ..."
            print("; " + "  " * self._depth + line, file=sys.stderr, flush=True)

    def lemma(self, name: str, formula: Term) -> None:
        """A formula that the rule called `name` has derived."""
        if self.is_on:
            self.note(f"lemma {name}: {print_term(formula)}")

    def inference(self, name: str, detail: str = "") -> None:
        """A step of the rule called `name` whose result is no formula."""
        if self.is_on:
            self.note(f"inference {name}: {detail}" if detail else f"inference {name}")

    def formulas(self, title: str, formulas: list[Term]) -> None:
        if self.is_on:
            self.note(f"{title}:" if formulas else f"{title}: nothing")
            for formula in formulas[:_MOST_FORMULAS]:
                self.note("  " + print_term(formula))
            if len(formulas) > _MOST_FORMULAS:
                self.note(f"  and {len(formulas) - _MOST_FORMULAS} more")

    def begin_turn(self, procedure: str, round_number: int, steps: int) -> None:
        if self.is_on:
            limit = "no limit" if steps == UNLIMITED else f"{steps} steps"
            self.note(f"{procedure} takes its turn in round {round_number}, with {limit}")
            self._depth += 1

    def end_turn(self, procedure: str, answer: Answer | None, steps: int) -> None:
        if self.is_on:
            self._depth -= 1
            self.note(f"{procedure} {_outcome(answer)} ({steps} steps)")


def names_of(variables: list[Term]) -> str:
    names = [variable.text for variable in variables[:_MOST_NAMES]]
    if len(variables) > _MOST_NAMES:
        names.append(f"and {len(variables) - _MOST_NAMES} more")
    return ", ".join(names) or "no variables"


def _outcome(answer: Answer | None) -> str:
    if answer is None:
        return "has not finished"
    if isinstance(answer, Unknown):
        return f"gives up: {answer.reason}" if answer.reason else "gives up"
    return "answers sat" if isinstance(answer, Sat) else "answers unsat"


TRACE: Final = Trace()

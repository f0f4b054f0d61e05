"""The variables that temporal formulas speak of: reading atoms, and writing traces."""

from __future__ import annotations

import re

from smtlib_frontend.errors import ParseError
from smtlib_frontend.operators import BOOL
from smtlib_frontend.parser import parse_term
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import Term, variable
from smtlib_frontend.walk import variables
from strsolve.base.model import Model, as_term, default_value
from strsolve.languages.automata.buchi_emptiness import Lasso
from strsolve.logics.syntax import FormulaError, Place

NAME = re.compile(r"[A-Za-z_][\w.]*", re.ASCII)

# A name that would be read as an operator without its quotes.
_LOOKS_LIKE_AN_OPERATOR = re.compile(r"[FGX](\D.*)?|[URWMV]|xor|(?i:true|false)")


class Vocabulary:
    """A name that is not declared is a proposition."""

    def __init__(self, sorts: dict[str, str]) -> None:
        self._declared = {name: variable(name, sort) for name, sort in sorts.items()}
        self._used: dict[Term, None] = {}
        self._atoms: dict[str, Term] = {}

    def read_atom(self, text: str, place: Place) -> Term:
        if text not in self._atoms:
            self._atoms[text] = self._new_atom(text, place)
        return self._atoms[text]

    def _new_atom(self, text: str, place: Place) -> Term:
        if NAME.fullmatch(text) and text not in ("true", "false"):
            atom = self._declared.get(text) or variable(text, BOOL)
        else:
            try:
                atom = parse_term(text, self._declared)
            except ParseError as error:
                reason = str(error).partition(": ")[2]
                raise FormulaError(f"in this SMT-LIB predicate: {reason}", place) from None
        if atom.sort != BOOL:
            raise FormulaError(f"an atom must have the sort Bool, not {atom.sort}", place)
        self._used.update({used: None for used in variables([atom]) if not used.number})
        return atom

    def trace_text(self, trace: Lasso | list[Model]) -> str:
        """In Spot's syntax for words, with `name = value` for a variable that is not Boolean."""
        if isinstance(trace, list):
            return "; ".join(map(self._letter_text, trace))
        prefix = [self._letter_text(letter) for letter in trace.prefix]
        cycle = [self._letter_text(letter) for letter in trace.cycle]
        while prefix and prefix[-1] == cycle[-1]:
            prefix.pop()
            cycle.insert(0, cycle.pop())
        return "; ".join([*prefix, f"cycle{{{'; '.join(cycle)}}}"])

    def _letter_text(self, letter: Model) -> str:
        parts = []
        for used in sorted(self._used, key=lambda term: term.text):
            value = letter.values.get(used, default_value(used.sort))
            if used.sort != BOOL:
                parts.append(f"{used.text} = {print_term(as_term(value))}")
                continue
            name = f'"{used.text}"' if _LOOKS_LIKE_AN_OPERATOR.fullmatch(used.text) else used.text
            parts.append(name if value else f"!{name}")
        return " & ".join(parts) or "1"

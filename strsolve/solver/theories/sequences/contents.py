"""The elements of a candidate's sequences, once its reads agree."""

from __future__ import annotations

from smtlib_frontend.terms import Term
from strsolve.base.budget import COPIES_PER_STEP, MAX_SEQUENCE_LENGTH, Budget, Unsupported
from strsolve.solver.theories.sequences.layout import Layout
from strsolve.solver.theories.sequences.vocabulary import is_sequence


class Contents:
    """A cell that no read reaches holds the *filler* of its sort, so linked cells still agree."""

    def __init__(self, layout: Layout, fillers: dict[str, Term], budget: Budget) -> None:
        self.layout = layout
        self.fillers = fillers
        self._budget = budget
        self._origins: dict[int, dict[int, Term]] = {}
        self._inner: dict[tuple[str, str], Term] = {}
        self._texts: dict[int, str] = {}
        for (sequence_class, index), arrival in layout.arrivals.items():
            self._origins.setdefault(sequence_class, {})[index] = arrival.origin

    def text(self, sequence: Term) -> str:
        """A character for each element, with its number as the code, for `str`'s fast searches."""
        layout = self.layout
        key = layout.class_of(sequence)
        if key not in self._texts:
            size = layout.length_of(sequence)
            if size > MAX_SEQUENCE_LENGTH:
                raise Unsupported(f"a model needs more than {MAX_SEQUENCE_LENGTH} elements")
            self._budget.spend(1 + size // COPIES_PER_STEP)
            characters = [self._character(self.fillers[sequence.sort])] * size
            for index, origin in self._origins.get(key, {}).items():
                characters[index] = self._character(origin)
            self._texts[key] = "".join(characters)
        return self._texts[key]

    def _character(self, element: Term) -> str:
        """Inner sequences with the same elements are the same, whatever z3's classes say."""
        if is_sequence(element):
            element = self._inner.setdefault((element.sort, self.text(element)), element)
        return chr(self.layout.number_of(element))

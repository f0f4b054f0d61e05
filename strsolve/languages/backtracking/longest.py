"""The transducers of OSTRICH's replacements of the leftmost, longest match."""

from __future__ import annotations

from typing import Any, Final

from intervals.charset import CharSet
from smtlib_frontend.terms import Term
from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.languages.algebra.characters import codes_of
from strsolve.languages.automata.sfa import Numbering
from strsolve.languages.automata.sft import COPY, SFT, Output
from strsolve.languages.backtracking.editing import compacted
from strsolve.languages.regex.derivatives import derivative
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import EMPTY, Node

# In place of what a match still needs: before a match, and after the only one.
_SCANNING: Final = "scanning"
_COPYING: Final = "copying"


def of_longest_replacement(languages: Languages, term: Term) -> SFT | None:
    """Guesses where each match starts and ends.

    A state holds what no non-empty prefix of the rest may be: a match from a position that was
    passed over, or more of a match that was ended. So a wrong guess dies.
    """
    if term.args[2].op != "string":
        return None
    regex, written = languages.of(term.args[1]), tuple(codes_of(term.args[2].text))
    every = term.op == "str.replace_re_longest_all"
    may_be_empty = regex.nullable and not every
    states = Numbering()
    states.of((_SCANNING, languages.empty))
    edges: list[list[tuple[CharSet, Output, int]]] = []
    final: dict[int, list[Output]] = {}

    def add(guard: CharSet, output: Output, mode: Any, forbidden: Node, more: Node) -> None:
        for label, rest in derivative(languages, forbidden):
            languages.budget.spend(STEPS_TO_BUILD)
            if not rest.nullable and guard & label:
                target = states.of((mode, languages.union([rest, more])))
                edges[-1].append((guard & label, output, target))

    for mode, forbidden in states.items:
        edges.append([])
        if mode is _COPYING or mode is _SCANNING:
            passed = forbidden if mode is _COPYING else languages.union([forbidden, regex])
            is_match = mode is _SCANNING and may_be_empty
            before = written if is_match else ()
            final[len(edges) - 1] = [before]
            following = _COPYING if is_match else mode
            add(languages.algebra.top, (*before, COPY), following, passed, languages.empty)
        if mode is not _COPYING:
            for guard, needed in derivative(languages, regex if mode is _SCANNING else mode):
                if needed.kind != EMPTY:
                    add(guard, (), needed, forbidden, languages.empty)
                if needed.nullable:
                    add(guard, written, _SCANNING if every else _COPYING, forbidden, needed)
    return compacted(SFT(edges, [0], final), languages.budget)

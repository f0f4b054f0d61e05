"""String functions as transducers, and the image of a language under one.

A transducer reads a letter at each move. It copies the letter, or writes any word of a language
in its place. For each input, some run from `start` to a state that accepts writes the function's
value. So an image holds every value, which is all that soundness needs.
"""

from __future__ import annotations

from smtlib_frontend.hints import Any, Callable, TypeAlias
from strsolve_check.languages import ANY_LETTER, Language, LanguageTable

# The letters read, what is written (None for the letter itself), and the next state.
Rewrite: TypeAlias = "tuple[int, Language | None, object]"


class LetterTransducer:
    """`expand(state)` says whether the state accepts, and gives its moves."""

    def __init__(self, start: object, expand: Callable[[Any], tuple[bool, list[Rewrite]]]) -> None:
        self.start = start
        self.expand = expand


def replacement(
    table: LanguageTable, pattern: Language, written: Language, every: bool
) -> LetterTransducer:
    """Replaces the leftmost shortest match that is not empty, or `every` one in turn.

    A state is what the match under way still needs, what the remaining input must be so that no
    match was passed over, and whether matches are still sought.
    """
    matches = table.difference(pattern, table.epsilon)
    no_match_here = table.complement(table.concat(matches, table.everything))

    def expand(state: tuple[Language | None, Language, bool]) -> tuple[bool, list[Rewrite]]:
        needed, promised, seeking = state
        moves: list[Rewrite] = []
        if needed is None:
            passing = table.intersection([promised, no_match_here]) if seeking else promised
            moves += [(a, None, (None, rest, seeking)) for a, rest in table.moves(passing)]
        if seeking:
            output = written if needed is None else table.epsilon
            for a, lacking in table.partition(needed or matches):
                for b, rest in table.moves(promised):
                    if a & b and lacking.shortest == 0:
                        moves.append((a & b, output, (None, rest, every)))
                    elif a & b and lacking is not table.nothing:
                        moves.append((a & b, output, (lacking, rest, True)))
        return needed is None and promised.shortest == 0, moves

    return LetterTransducer((None, table.everything, True), expand)


def case_change(table: LanguageTable, first: str, becomes: str) -> LetterTransducer:
    """Shifts the 26 letters from `first` on to those from `becomes` on."""
    code = ord(first)
    moves: list[Rewrite] = [(ANY_LETTER & ~table.letter_range(code, code + 25), None, 0)]
    moves += [(1 << (code + i), table.word(chr(ord(becomes) + i)), 0) for i in range(26)]
    return LetterTransducer(0, lambda _: (True, moves))


def image(table: LanguageTable, transducer: LetterTransducer, source: Language) -> Language:
    """All that the transducer may write on a word of `source`.

    A state is the transducer's, what remains to be read, and what remains to be written first.
    """
    expanded: dict[object, tuple[bool, list[Rewrite]]] = {}

    def expand(start: tuple[object, Language, Language]) -> tuple[bool, list[tuple[int, object]]]:
        accepts = False
        moves: list[tuple[int, object]] = []
        # The states that are reached without writing.
        closure, seen = [start], {start}
        for state, unread, unwritten in closure:
            moves += [(a, (state, unread, rest)) for a, rest in table.moves(unwritten)]
            if unwritten.shortest:
                continue
            if state not in expanded:
                expanded[state] = transducer.expand(state)
            is_final, rewrites = expanded[state]
            accepts = accepts or (is_final and unread.shortest == 0)
            for a, rest in table.moves(unread):
                table.spend(1 + len(rewrites))
                for b, output, after in rewrites:
                    if output is None:
                        moves.append((a & b, (after, rest, table.epsilon)))
                    elif a & b and (after, rest, output) not in seen:
                        seen.add((after, rest, output))
                        closure.append((after, rest, output))
        return accepts, moves

    return table.automaton((transducer.start, source, table.epsilon), expand)

"""Exact transducers for the replace functions and the case maps. Each is a total function."""

from __future__ import annotations

from intervals.charset import CharSet, from_ranges, single
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.base.budget import COPIES_PER_STEP, STEPS_TO_VISIT, Budget
from strsolve.languages.algebra.characters import ALL_CHARS, LOWER_CASE, UPPER_CASE, codes_of
from strsolve.languages.automata.sfa import Numbering
from strsolve.languages.automata.sft import COPY, SFT, Output
from strsolve.languages.regex.derivatives import derivative
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import EMPTY, Node

_CASE_OFFSET: Final = ord("a") - ord("A")

_SCANNING: Final = 0
_MATCHING: Final = 1
_COPYING: Final = 2


def of_case_map(languages: Languages, term: Term) -> SFT:
    if term.op == "str.to_lower":
        return shifting(UPPER_CASE, _CASE_OFFSET)
    return shifting(LOWER_CASE, -_CASE_OFFSET)


def of_replacement(languages: Languages, term: Term) -> SFT | None:
    _, pattern, replacement = term.args
    if replacement.op != "string":
        return None
    every, longest = term.op.endswith("_all"), "longest" in term.op
    if pattern.op == "string":
        return replacing_word(pattern.text, replacement.text, every, languages.budget)
    return replacing_regex(languages, languages.of(pattern), replacement.text, every, longest)


def shifting(moved: CharSet, offset: int) -> SFT:
    return SFT([[(moved, (COPY + offset,), 0), (ALL_CHARS - moved, (COPY,), 0)]], [0], {0: [()]})


def prepending(text: str) -> SFT:
    prefix = tuple(codes_of(text))
    return SFT(
        [[(ALL_CHARS, (*prefix, COPY), 1)], [(ALL_CHARS, (COPY,), 1)]], [0], {0: [prefix], 1: [()]}
    )


def replacing_word(pattern: str, replacement: str, every: bool, budget: Budget) -> SFT:
    """Deterministic, after Knuth, Morris and Pratt: state k holds back the first k characters."""
    if not pattern:
        return prepending("" if every else replacement)
    codes = tuple(codes_of(pattern))
    size = len(codes)
    # For each state, the characters after which something is held back, and how much.
    held: list[dict[int, int]] = []
    fallback = 0
    edges: list[list[tuple[CharSet, Output, int]]] = []
    for state, expected in enumerate(codes):
        held.append({**held[fallback], expected: state + 1} if state else {expected: 1})
        if state:
            fallback = held[fallback].get(expected, 0)
        budget.spend(len(held[state]) * (STEPS_TO_VISIT + state // COPIES_PER_STEP))
        others = ALL_CHARS - from_ranges([(code, code) for code in held[state]])
        row: list[tuple[CharSet, Output, int]] = [(others, (*codes[:state], COPY), 0)]
        for code, kept in held[state].items():
            if kept == size:
                row.append((single(code), tuple(codes_of(replacement)), 0 if every else size))
            else:
                row.append((single(code), codes[: state + 1 - kept], kept))
        edges.append(row)
    final: dict[int, list[Output]] = {state: [codes[:state]] for state in range(size)}
    if not every:
        edges.append([(ALL_CHARS, (COPY,), size)])
        final[size] = [()]
    return SFT(edges, [0], final)


def replacing_regex(
    languages: Languages, pattern: Node, replacement: str, every: bool, longest: bool = False
) -> SFT:
    """Guesses where each leftmost match starts. It ends as early as possible, or else as late.

    A state is (mode, what the match still needs, what no non-empty prefix of the rest may be). The
    last holds the derivatives of the pattern from every position that was passed over, and what
    would make a `longest` match longer. So a wrong guess dies, and each input has one run.
    """
    may_be_empty = pattern.nullable and not every
    if may_be_empty and not longest:
        return prepending(replacement)
    empty, written = languages.empty, tuple(codes_of(replacement))
    after_match = _SCANNING if every else _COPYING
    states = Numbering()
    states.of((_SCANNING, empty, empty))
    edges: list[list[tuple[CharSet, Output, int]]] = []
    final: dict[int, list[Output]] = {}
    for mode, needed, forbidden in states.items:
        row: list[tuple[CharSet, Output, int]] = []
        if mode != _MATCHING:
            before: Output = written if may_be_empty and mode == _SCANNING else ()
            following = _COPYING if may_be_empty else mode
            final[len(edges)] = [before]
            passed = languages.union([forbidden, pattern]) if mode == _SCANNING else forbidden
            for guard, rest in _surviving(languages, passed):
                row.append((guard, (*before, COPY), states.of((following, empty, rest))))
        for match_guard, match in derivative(languages, pattern if mode == _SCANNING else needed):
            goes_on = match.kind != EMPTY and (longest or not match.nullable)
            for guard, rest in _surviving(languages, forbidden):
                both = guard & match_guard
                if both and match.nullable:
                    later = languages.union([rest, match]) if longest else rest
                    row.append((both, written, states.of((after_match, empty, later))))
                if both and goes_on and match is not rest:
                    row.append((both, (), states.of((_MATCHING, match, rest))))
        edges.append(row)
    return SFT(edges, [0], final)


def _surviving(languages: Languages, forbidden: Node) -> list[tuple[CharSet, Node]]:
    moves = derivative(languages, forbidden)
    languages.budget.spend(STEPS_TO_VISIT * len(moves))
    return [(guard, rest) for guard, rest in moves if not rest.nullable]

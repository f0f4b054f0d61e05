"""The few letters that stand for all characters.

A renaming of characters that commutes with every stage keeps equations, memberships and lengths.
Characters that stages shift into one another form an orbit, such as {A, a}, and are renamed
together. A disequation rests on one pair of characters, so of each kind of orbit k + 1 are enough
to keep k pairs apart.
"""

from __future__ import annotations

from intervals.charset import EMPTY, CharSet, from_ranges, single
from smtlib_frontend.hints import Final
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Budget, Unsupported
from strsolve.base.union_find import UnionFind
from strsolve.languages.algebra.base import set_bits
from strsolve.languages.algebra.characters import ALL_CHARS, CHARS
from strsolve.languages.automata.sfa import Numbering
from strsolve.languages.automata.sft import COPY, SFT, Output

_MAX_SHIFTED_CHARACTERS: Final = 20_000

# An edge but for its label and its shift: (stage, source, target, output with a plain `COPY`).
_Move = tuple[int, int, int, Output]


class _Minterm:
    """Characters on which the stages make the same `moves`, each with the same shift."""

    def __init__(self, chars: CharSet, edges: list[tuple[_Move, int]], moves: Numbering) -> None:
        self.chars = chars
        edges.sort()
        self.moves = moves.of(tuple([move for move, _ in edges]))
        self.shifts = [shift for _, shift in edges]


def representatives(
    transducers: list[SFT], disequations: int, budget: Budget, alphabet: CharSet = ALL_CHARS
) -> list[str]:
    """Letters that suffice for a solution, if there is one."""
    written = _constants(transducers)
    minterms = _minterms(transducers)
    shifted = EMPTY
    for minterm in minterms:
        for shift in set(minterm.shifts) - {0}:
            shifted = shifted | minterm.chars | minterm.chars.shifted(shift)
    if len(shifted) > _MAX_SHIFTED_CHARACTERS:
        raise Unsupported("the transducers shift too many characters")
    budget.spend(STEPS_TO_BUILD_TERM * len(shifted))
    codes = _codes(written - shifted)
    for minterm in minterms:
        plain = (minterm.chars & alphabet) - shifted - written
        for _ in range(min(disequations + 1, len(plain))):
            codes.append(CHARS.pick(plain))
            plain = plain - single(codes[-1])
    minterm_of = {code: m for m in minterms for code in _codes(m.chars & shifted)}
    kinds: dict[object, int] = {}
    for orbit in _orbits(minterm_of):
        kind = _kind_of(orbit, minterm_of)
        is_fixed = any(code in written for code in orbit)
        if is_fixed or kinds.setdefault(kind, 0) <= disequations:
            codes += orbit
            kinds[kind] = kinds.get(kind, 0) + (not is_fixed)
    return sorted([chr(code) for code in sorted(codes)], key=lambda char: not char.isprintable())


def _constants(transducers: list[SFT]) -> CharSet:
    """The characters that some stage writes whatever it reads, which no renaming may move."""
    outputs = [output for sft in transducers for row in sft.edges for _, output, _ in row]
    outputs += [end for sft in transducers for ends in sft.final.values() for end in ends]
    codes = {code for output in outputs for code in output if code >= 0}
    return from_ranges([(code, code) for code in codes])


def _minterms(transducers: list[SFT]) -> list[_Minterm]:
    by_label: dict[CharSet, list[tuple[_Move, int]]] = {}
    for stage, transducer in enumerate(transducers):
        for source, row in enumerate(transducer.edges):
            for label, output, target in row:
                shift = sum([function - COPY for function in output if function < 0])
                unshifted = tuple([COPY if function < 0 else function for function in output])
                by_label.setdefault(label, []).append(((stage, source, target, unshifted), shift))
    edges, moves = list(by_label.values()), Numbering()
    return [
        _Minterm(chars, [edge for index in set_bits(mask) for edge in edges[index]], moves)
        for chars, mask in CHARS.minterms(list(by_label))
    ]


def _orbits(minterm_of: dict[int, _Minterm]) -> list[list[int]]:
    """Each is sorted by the moves on its characters, so that orbits of one kind line up."""
    forest = UnionFind()
    for code, minterm in minterm_of.items():
        for shift in set(minterm.shifts):
            forest.union(code, code + shift)
    orbits: dict[int, list[int]] = {}
    for code in sorted(minterm_of):
        orbits.setdefault(forest.find(code), []).append(code)
    return [sorted(orbit, key=lambda code: minterm_of[code].moves) for orbit in orbits.values()]


def _kind_of(orbit: list[int], minterm_of: dict[int, _Minterm]) -> object:
    """The same for two orbits only if renaming one to the other commutes with every stage."""
    places = {code: place for place, code in enumerate(orbit)}
    return tuple(
        [
            (minterm_of[code].moves, tuple([places[code + s] for s in minterm_of[code].shifts]))
            for code in orbit
        ]
    )


def _codes(chars: CharSet) -> list[int]:
    return [code for low, high in chars.ranges() for code in range(low, high + 1)]

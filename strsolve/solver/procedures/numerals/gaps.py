"""The neighbours of a number among those that the paths of an automaton spell."""

from __future__ import annotations

from strsolve.solver.procedures.numerals.bit_parallel import BitParallelNFA
from strsolve.solver.procedures.numerals.words import ten_to


def find_gap(
    nfa: BitParallelNFA, useful: list[int], digits: list[int], places: int
) -> tuple[int, int] | None:
    """None if a path spells the first `places` digits; else the nearest numbers that paths spell.

    These have as many digits, or else are -1 and the next power of ten. After i + 1 digits a path
    is in a state of useful[i]. Precondition: from there it can go on to one of useful[i + 1].
    """
    path = [nfa.initial]
    while path[-1]:
        place = len(path) - 1
        if place == min(places, len(digits)):
            return None
        path.append(nfa.after(path[-1], 1 << digits[place]) & useful[place])
    return _nearest(nfa, useful, digits, path, -1), _nearest(nfa, useful, digits, path, 1)


def _nearest(
    nfa: BitParallelNFA, useful: list[int], digits: list[int], path: list[int], direction: int
) -> int:
    """Leave the path as late and by as little as possible, then keep as close as possible."""
    closest_first = list(range(10))[::direction]
    for fork in range(len(path) - 2, -1, -1):
        states, spelled = path[fork], digits[:fork]
        choices = closest_first[closest_first.index(digits[fork]) + 1 :]
        for place in range(fork, len(digits)):
            usable = nfa.between(states, useful[place])
            choices = [digit for digit in choices if usable >> digit & 1]
            if not choices:
                break
            spelled.append(choices[0])
            states = nfa.after(states, 1 << choices[0]) & useful[place]
            choices = closest_first
        if len(spelled) == len(digits):
            return sum([digit * ten_to(place) for place, digit in enumerate(spelled[::-1])])
    return ten_to(len(digits)) if direction > 0 else -1

"""From an automaton to a regex, by solving its equations."""

from __future__ import annotations

from strsolve.automata.operations import trim
from strsolve.automata.sfa import SFA
from strsolve.regex.builder import RegexBuilder
from strsolve.regex.elimination import least_solution
from strsolve.regex.node import Node


def regex_of(regexes: RegexBuilder, sfa: SFA) -> Node:
    useful = trim(sfa, regexes.budget)
    solutions = least_solution(
        regexes,
        useful.initial,
        lambda state: [(regexes.letter(label), target) for label, target in useful.edges[state]],
        lambda state: regexes.epsilon if state in useful.final else regexes.empty,
    )
    return regexes.union(solutions)

"""From an automaton to a regex, by solving its equations."""

from __future__ import annotations

from strsolve.languages.automata.operations import trim
from strsolve.languages.automata.sfa import SFA
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.elimination import least_solution
from strsolve.languages.regex.node import Node


def regex_of(regexes: RegexBuilder, sfa: SFA) -> Node:
    useful = trim(sfa, regexes.budget)
    solutions = least_solution(
        regexes,
        useful.initial,
        lambda state: [(regexes.letter(label), target) for label, target in useful.edges[state]],
        lambda state: regexes.epsilon if state in useful.final else regexes.empty,
    )
    return regexes.union(solutions)

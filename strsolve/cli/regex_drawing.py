"""The automata that `strsolve-regex draw` can show."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from strsolve.base.budget import Budget
from strsolve.languages.automata.alternating import (
    SAFA,
    complement,
    from_sfa,
    intersection,
    normalise,
    prune,
    reverse_sfa,
    union,
)
from strsolve.languages.automata.alternating_regex import alternating_from_regex
from strsolve.languages.automata.atomic import Atoms
from strsolve.languages.automata.covers import minimal_nfa
from strsolve.languages.automata.dot import safa_to_dot, sfa_to_dot
from strsolve.languages.automata.minimal import minimal_dfa, minimal_dfa_by_reversal
from strsolve.languages.automata.operations import determinise, trim
from strsolve.languages.automata.sfa import SFA, crawl, from_regex
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.node import COMPLEMENT, INTERSECTION, UNION, Node
from strsolve.languages.regex.python_syntax_classes import class_text
from strsolve.pattern import Regex, workspace

_FROM_THE_NFA: Final[dict[str, Callable[[SFA, Budget], SFA]]] = {
    "nfa": trim,
    "dfa": determinise,
    "min-dfa": minimal_dfa,
    "double-reversal": minimal_dfa_by_reversal,
    "atomaton": lambda nfa, budget: Atoms(nfa, budget).atomaton(),
    "rfsa": lambda nfa, budget: Atoms(nfa, budget).residual_automaton(),
}
AUTOMATA: Final = (*_FROM_THE_NFA, "min-nfa", "afa", "normal-afa", "reverse-dfa")


def drawing(regex: Regex, kind: str, steps: int, timeout: float | None) -> str:
    """DOT text. States that no accepted string passes through are left out."""
    with workspace(regex, timeout) as (regexes, node):
        budget = regexes.budget
        nfa = None
        with budget.at_most(steps):
            if kind == "afa":
                return safa_to_dot(prune(alternating_from_regex(regexes, node)), class_text)
            if kind == "normal-afa":
                return safa_to_dot(prune(normalise(_combined_nfas(regexes, node))), class_text)
            if kind == "reverse-dfa":
                return _dot(reverse_sfa(alternating_from_regex(regexes, node)), budget)
            nfa = trim(from_regex(regexes, node), budget)
            if kind != "min-nfa":
                return _dot(_FROM_THE_NFA[kind](nfa, budget), budget)
        if nfa is not None and kind == "min-nfa":
            return _dot(minimal_nfa(nfa, budget, steps), budget)
    raise ValueError(f"the automaton is too large to build in {steps} steps; see --steps")


def _combined_nfas(regexes: RegexBuilder, node: Node) -> SAFA:
    """The outermost Boolean operators, applied to the automata of their operands."""
    if node.is_plain or node.kind not in (UNION, INTERSECTION, COMPLEMENT):
        return from_sfa(from_regex(regexes, node), regexes.budget)
    parts = [_combined_nfas(regexes, part) for part in node.parts]
    if node.kind == COMPLEMENT:
        return complement(parts[0])
    return union(parts) if node.kind == UNION else intersection(parts)


def _dot(sfa: SFA, budget: Budget) -> str:
    useful = trim(sfa, budget)
    in_reading_order = crawl(
        sfa.algebra, useful.initial, useful.edges.__getitem__, useful.final.__contains__, budget
    )
    return sfa_to_dot(in_reading_order, class_text)

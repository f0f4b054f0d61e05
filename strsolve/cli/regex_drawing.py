"""The automata that `strsolve-regex draw` can show."""

from __future__ import annotations

from typing import Final

from strsolve.base.budget import Budget
from strsolve.languages.automata.alternating import prune
from strsolve.languages.automata.alternating_regex import alternating_from_regex
from strsolve.languages.automata.atomic import Atoms
from strsolve.languages.automata.covers import minimal_nfa
from strsolve.languages.automata.dot import safa_to_dot, sfa_to_dot
from strsolve.languages.automata.minimal import minimal_dfa
from strsolve.languages.automata.operations import determinise, trim
from strsolve.languages.automata.sfa import SFA, crawl, from_regex
from strsolve.languages.regex.python_syntax_classes import class_text
from strsolve.pattern import Regex, workspace

AUTOMATA: Final = ("nfa", "dfa", "min-dfa", "atomaton", "rfsa", "min-nfa", "afa")


def drawing(regex: Regex, kind: str, steps: int, timeout: float | None) -> str:
    """DOT text. States that no accepted string passes through are left out."""
    with workspace(regex, timeout) as (regexes, node):
        budget = regexes.budget
        nfa = None
        with budget.at_most(steps):
            if kind == "afa":
                return safa_to_dot(prune(alternating_from_regex(regexes, node)), class_text)
            nfa = trim(from_regex(regexes, node), budget)
            if kind != "min-nfa":
                return _dot(_construct(kind, nfa, budget), budget)
        if nfa is not None and kind == "min-nfa":
            return _dot(minimal_nfa(nfa, budget, steps), budget)
    raise ValueError(f"the automaton is too large to build in {steps} steps; see --steps")


def _construct(kind: str, nfa: SFA, budget: Budget) -> SFA:
    if kind == "nfa":
        return nfa
    if kind == "dfa":
        return determinise(nfa, budget)
    if kind == "min-dfa":
        return minimal_dfa(nfa, budget)
    atoms = Atoms(nfa, budget)
    return atoms.atomaton() if kind == "atomaton" else atoms.residual_automaton()


def _dot(sfa: SFA, budget: Budget) -> str:
    useful = trim(sfa, budget)
    in_reading_order = crawl(
        sfa.algebra, useful.initial, useful.edges.__getitem__, useful.final.__contains__, budget
    )
    return sfa_to_dot(in_reading_order, class_text)

"""Shrinking an automaton by forward simulation.

Bustan, Grumberg, "Simulation-Based Minimization", 2003: merge states that simulate each other,
and drop an edge where a sibling edge leads to a strictly greater state.
"""

from __future__ import annotations

from strsolve.base.budget import ITEMS_PER_STEP, STEPS_TO_VISIT, Budget
from strsolve.languages.algebra.base import Label, mask_of, set_bits
from strsolve.languages.automata.sfa import SFA, crawl


def simulators(sfa: SFA, budget: Budget) -> list[int]:
    """For each state, the mask of the states that simulate it: a greatest fixed point."""
    sources = _sources_by_minterm(sfa, budget)
    all_states = (1 << sfa.size()) - 1
    final_states = mask_of(sfa.final)
    above = [final_states if state in sfa.final else all_states for state in range(sfa.size())]
    pending = dict.fromkeys(range(sfa.size()))
    while pending:
        state = pending.popitem()[0]
        greater = set_bits(above[state])
        for minterm, own_sources in sources[state].items():
            budget.spend(STEPS_TO_VISIT + len(greater) // ITEMS_PER_STEP)
            can_follow = 0
            for other in greater:
                can_follow |= sources[other].get(minterm, 0)
            for source in set_bits(own_sources):
                if above[source] & ~can_follow:
                    above[source] &= can_follow
                    pending[source] = None
    return above


def reduce_by_simulation(sfa: SFA, budget: Budget) -> SFA:
    """An automaton of the same language, with no more states."""
    above = simulators(sfa, budget)
    # States simulate each other exactly when the same states simulate them.
    leaders: dict[int, int] = {}
    leader = [leaders.setdefault(mask, state) for state, mask in enumerate(above)]

    def successors(state: int) -> list[tuple[Label, int]]:
        kept = []
        for label, target in sfa.edges[state]:
            budget.spend(len(sfa.edges[state]) // ITEMS_PER_STEP)
            for other_label, other in sfa.edges[state]:
                if leader[other] != leader[target] and above[target] >> other & 1:
                    label = sfa.algebra.difference(label, other_label)
            if not sfa.algebra.is_empty(label):
                kept.append((label, leader[target]))
        return kept

    starts = [leader[state] for state in sfa.initial]
    return crawl(sfa.algebra, starts, successors, lambda state: state in sfa.final, budget)


def _sources_by_minterm(sfa: SFA, budget: Budget) -> list[dict[int, int]]:
    """For each state and minterm, the mask of the states with such an edge into it."""
    labels = list(dict.fromkeys([label for row in sfa.edges for label, _ in row]))
    masks = sfa.algebra.minterm_masks(labels)
    minterms_of = {label: set_bits(mask) for label, mask in masks.items()}
    sources: list[dict[int, int]] = [{} for _ in sfa.edges]
    for source, row in enumerate(sfa.edges):
        for label, target in row:
            budget.spend(len(minterms_of[label]) // ITEMS_PER_STEP + 1)
            for minterm in minterms_of[label]:
                sources[target][minterm] = sources[target].get(minterm, 0) | 1 << source
    return sources

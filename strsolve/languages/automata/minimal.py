"""The minimal deterministic automaton of a language, and its canonical minterms.

Minimal automata are complete, as in Tamm and Veanes, "Theoretical Aspects of Symbolic Automata".
"""

from __future__ import annotations

from smtlib_frontend.hints import Any
from strsolve.base.budget import STEPS_TO_VISIT, Budget
from strsolve.languages.algebra.base import Algebra, Label
from strsolve.languages.automata.operations import determinise, reverse
from strsolve.languages.automata.sfa import SFA, crawl


def minimal_dfa_by_reversal(sfa: SFA, budget: Budget) -> SFA:
    """Brzozowski's double reversal (Theorem 1). The middle automaton can be exponentially large."""
    return determinise(reverse(determinise(reverse(sfa), budget)), budget)


def minimal_dfa(sfa: SFA, budget: Budget) -> SFA:
    return minimise_hopcroft(determinise(sfa, budget), budget)


def minimise_hopcroft(dfa: SFA, budget: Budget) -> SFA:
    """Partition refinement, splitting by predicates instead of by letters.

    After D'Antoni and Veanes, "Minimization of Symbolic Automata" (2014). Precondition: the
    automaton is deterministic and complete.
    """
    incoming = reverse(dfa).edges
    partition = _StatePartition(dfa.size())
    partition.refine(dict.fromkeys(sorted(dfa.final), 1))
    while partition.splitters:
        entering: dict[int, Label] = {}
        for state in sorted(partition.blocks[partition.splitters.popitem()[0]]):
            budget.spend(1 + STEPS_TO_VISIT * len(incoming[state]))
            for label, source in incoming[state]:
                earlier = entering.get(source)
                entering[source] = label if earlier is None else dfa.algebra.join(earlier, label)
        partition.refine(_by_meaning(dfa.algebra, entering))
    block_of = partition.block_of
    member = [min(block, default=0) for block in partition.blocks]
    return crawl(
        dfa.algebra,
        [block_of[dfa.initial[0]]],
        lambda block: [(label, block_of[target]) for label, target in dfa.edges[member[block]]],
        lambda block: member[block] in dfa.final,
        budget,
    )


def minterms_of(sfa: SFA) -> list[Label]:
    """Of a minimal automaton: the classes of letters that its language cannot tell apart (§4)."""
    labels = dict.fromkeys([label for row in sfa.edges for label, _ in row])
    return [block for block, _ in sfa.algebra.minterms(list(labels))]


class _StatePartition:
    def __init__(self, size: int) -> None:
        self.blocks = [set(range(size))]
        self.block_of = [0] * size
        self.splitters: dict[int, None] = {}

    def refine(self, colours: dict[int, Any]) -> None:
        """Separate the states of different colours from each other and from the uncoloured."""
        groups: dict[int, dict[Any, list[int]]] = {}
        for state, colour in colours.items():
            groups.setdefault(self.block_of[state], {}).setdefault(colour, []).append(state)
        for block, by_colour in groups.items():
            pieces = [block]
            for states in by_colour.values():
                if len(states) < len(self.blocks[block]):
                    pieces.append(self._split_off(block, states))
            if block not in self.splitters:
                # What enters the largest piece follows from what enters the others.
                pieces.remove(max(pieces, key=lambda piece: len(self.blocks[piece])))
            self.splitters.update(dict.fromkeys(pieces))

    def _split_off(self, block: int, states: list[int]) -> int:
        self.blocks[block].difference_update(states)
        for state in states:
            self.block_of[state] = len(self.blocks)
        self.blocks.append(set(states))
        return len(self.blocks) - 1


def _by_meaning(algebra: Algebra, labels: dict[int, Label]) -> dict[int, Any]:
    """A colour for each state, the same for those whose labels hold the same letters."""
    if algebra.is_extensional or len(labels) <= 1:
        return labels
    masks = algebra.minterm_masks(list(dict.fromkeys(labels.values())))
    return {state: masks[label] for state, label in labels.items()}

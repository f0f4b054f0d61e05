"""What backward propagation asks of a term."""

from __future__ import annotations

from strsolve.languages.automata.cost_automata import CostAutomaton
from strsolve.languages.automata.sfa import SFA


class RegularConstraint:
    """A term's value is in `words`, and has a run in each automaton of `costs`.

    Bit n of `reasons` says that decision n of the search asked for part of this.
    """

    def __init__(self, words: SFA, costs: list[CostAutomaton], reasons: int = 0) -> None:
        self.words = words
        self.costs = costs
        self.reasons = reasons

"""Extended regexes as S-AFAs: the Boolean operators become formulas over partial derivatives."""

from __future__ import annotations

from strsolve.languages.algebra.base import Label
from strsolve.languages.automata.alternating import SAFA
from strsolve.languages.automata.bisimulation import BisimulationSearch, inclusion_goal
from strsolve.languages.automata.formulas import ALL, ANY, StateFormula, StateFormulas
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.derivatives import derivative, moves
from strsolve.languages.regex.node import COMPLEMENT, EMPTY, INTERSECTION, UNION, Node


class RegexStates:
    """A state is a regex with no Boolean operator on top, or the complement of one."""

    def __init__(self, regexes: RegexBuilder) -> None:
        self.formulas = StateFormulas(regexes.budget)
        self._regexes = regexes
        self._known: dict[tuple[Node, bool], StateFormula] = {}

    def automaton(self, initial: StateFormula) -> SAFA:
        return SAFA(self._regexes.algebra, self.formulas, initial, self._transitions)

    def formula(self, node: Node, positive: bool = True) -> StateFormula:
        known = self._known.get((node, positive))
        if known is None:
            known = self._known[node, positive] = self._translate(node, positive)
        return known

    def _translate(self, node: Node, positive: bool) -> StateFormula:
        if node.kind == COMPLEMENT:
            return self.formula(node.parts[0], not positive)
        if node.kind == UNION or node.kind == INTERSECTION:
            kind = ANY if (node.kind == UNION) == positive else ALL
            return self.formulas.combine(kind, [self.formula(p, positive) for p in node.parts])
        if node.kind == EMPTY or node is self._regexes.everything:
            return self.formulas.true if node.nullable == positive else self.formulas.false
        return self.formulas.state((node, positive), node.nullable == positive)

    def _transitions(self, state: tuple[Node, bool]) -> list[tuple[Label, StateFormula]]:
        node, positive = state
        edges = moves(self._regexes, node) if positive else derivative(self._regexes, node)
        return [(guard, self.formula(target, positive)) for guard, target in edges]


def alternating_from_regex(regexes: RegexBuilder, root: Node) -> SAFA:
    states = RegexStates(regexes)
    return states.automaton(states.formula(root))


def inclusion_search(regexes: RegexBuilder, claims: list[tuple[Node, Node]]) -> BisimulationSearch:
    """A bisimulation that proves each (smaller, larger), or finds a word in some difference.

    Unlike a test that the differences are empty, it needs no complemented states, and two
    opposite inclusions make one equivalence.
    """
    states = RegexStates(regexes)
    pairs = {(states.formula(smaller), states.formula(larger)): None for smaller, larger in claims}
    goals = []
    for smaller, larger in pairs:
        if (larger, smaller) not in pairs:
            goals.append(inclusion_goal(states.formulas, smaller, larger))
        elif smaller.id < larger.id:
            goals.append((smaller, larger))
    return BisimulationSearch(states.automaton(states.formulas.false), goals)

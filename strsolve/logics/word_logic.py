"""The connectives and quantifiers of MSO on finite words, as operations on regexes.

After Traytel and Nipkow, "A Verified Decision Procedure for MSO on Words Based on Derivatives of
Regular Expressions", §V, but a set of letters is one BDD rather than a sum over bit vectors.

A variable is a proposition of the letters. The first letter is a header that holds the Boolean
variables, and position p is the letter p + 1. A set variable marks its members. A position
variable stands for the first position that it marks; formulas assume that there is one.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

from strsolve.base.budget import UNLIMITED, Budget
from strsolve.languages.algebra.bdd import Bdd
from strsolve.languages.algebra.propositions import Propositions
from strsolve.languages.automata.minimal import minimise_hopcroft
from strsolve.languages.automata.operations import closure
from strsolve.languages.automata.sfa import SFA, deterministic_from_regex
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.derivatives import step
from strsolve.languages.regex.node import Node

# An anchor is a position variable or one of these: the number 0, and the length of the word.
START, END = -1, -2

# No formula uses proposition 0, so projecting it away changes no language.
_UNUSED = 0
FIRST_VARIABLE = 1


class WordLogic:
    """Each result is minimised if that takes at most `allowance` steps, and is left lazy if not."""

    def __init__(self, budget: Budget) -> None:
        self.algebra = Propositions(budget)
        self.regexes = RegexBuilder(self.algebra, budget)
        self.true, self.false = self.regexes.everything, self.regexes.empty
        self._allowance = UNLIMITED
        self._minimised: dict[Node, Node] = {}
        self._padded: dict[Node, Node] = {}
        self._state_tags = count(-1, -1)
        self._too_large: set[Node] = set()
        self._length_bounds: set[Node] = set()

    def set_allowance(self, steps: int) -> None:
        self._allowance = steps
        self._too_large.clear()

    def flag(self, variable: int) -> Node:
        return self.regexes.concat(self._marked(variable), self.true)

    def occurs(self, variable: int) -> Node:
        return self._word(self._unmarked(variable), self._marked(variable), self.true)

    def everywhere(self, label: Bdd) -> Node:
        return self._word(self.regexes.star(self.regexes.letter(label)))

    def distance_at_least(self, low: int, high: int, distance: int) -> Node:
        """`high - low >= distance`, for two anchors."""
        if low == high:
            return self.true if distance <= 0 else self.false
        if high == START or low == END or (low >= 0 and high >= 0 and distance <= 0):
            return self.negate(self.distance_at_least(high, low, 1 - distance))
        letter, label = self.regexes.letter, self.algebra.variable
        not_high = self.algebra.top if high == END else ~label(high)
        if low == START:
            if distance <= 0:
                return self.true
            formula = self._word(self._times(not_high, distance), self.true)
            if high == END:
                self._length_bounds.add(formula)
            return formula
        if high == END and distance <= 1:
            return self.true
        waiting = self.regexes.star(letter(~label(low) & not_high))
        rest = self._times(not_high, distance - 1)
        return self._word(waiting, letter(label(low) & not_high), rest, self.true)

    def reads(self, anchor: int, offset: int, suffix: Node) -> Node:
        """`anchor + offset` is a position, and the word from there on is in `suffix`."""
        regexes = self.regexes
        suffix = regexes.difference(suffix, regexes.epsilon) if suffix.nullable else suffix
        skipped = self._times(self.algebra.top, abs(offset))
        if anchor == START:
            return self._word(skipped, suffix) if offset >= 0 else self.false
        if anchor == END:
            found = regexes.intersection([suffix, skipped]) if offset < 0 else self.false
            return self._word(self.true, found)
        if offset >= 0:
            both = [self.flag(anchor), regexes.concat(skipped, suffix)]
        else:
            before = self._times(~self.algebra.variable(anchor), -offset)
            both = [regexes.concat(before, self.flag(anchor)), suffix]
        return self._word(self._unmarked(anchor), regexes.intersection(both))

    def negate(self, formula: Node) -> Node:
        negation = self.regexes.complement(formula)
        if formula in self._too_large:
            self._too_large.add(negation)
        return negation

    def all_of(self, formulas: Iterable[Node]) -> Node:
        """Stops drawing formulas at the first that is false."""
        operands, longest = [], self.true
        for formula in formulas:
            if formula is self.false:
                return formula
            if formula in self._length_bounds:
                longest = max(longest, formula, key=lambda bound: bound.min_length)
            elif formula is not self.true:
                operands.append(formula)
        operands += [] if longest is self.true else [longest]
        if len(operands) <= 1:
            return operands[0] if operands else self.true
        halves = [self.all_of(operands[: len(operands) // 2])]
        if halves[0] is not self.false:
            halves.append(self.all_of(operands[len(operands) // 2 :]))
        return self._settle(self.regexes.intersection(halves), halves)

    def any_of(self, formulas: Iterable[Node]) -> Node:
        return self.negate(self.all_of(self.negate(formula) for formula in formulas))

    def ite(self, condition: Node, then: Node, otherwise: Node) -> Node:
        cases = [condition, then], [self.negate(condition), otherwise]
        return self.any_of(self.all_of(case) for case in cases)

    def iff(self, left: Node, right: Node) -> Node:
        return self.ite(left, right, self.negate(right))

    def exists(self, variable: int, body: Node) -> Node:
        """Over sets of positions, or over truth values."""
        return self._settle(self.regexes.projection(body, variable), [body])

    def exists_position(self, variable: int, body: Node) -> Node:
        return self._settle(self.guess_position(variable, body), [body])

    def guess_position(self, variable: int, body: Node) -> Node:
        """Not minimised: its partial derivatives are hardly more than those of the body."""
        well_formed = self.regexes.intersection([self.occurs(variable), body])
        return self.regexes.projection(well_formed, variable)

    def minimise(self, root: Node) -> Node:
        """An equivalent regex whose derivatives are the states of the minimal automaton.

        Derivatives are told apart only by their syntax, and each alternation of quantifiers
        multiplies the duplicates. So one regex is chosen for each language, and the builder's
        cache is told the derivatives of those. An idle projection keeps them from being taken
        apart.
        """
        if root in self._minimised:
            return self._minimised[root]
        regexes = self.regexes
        dfa = minimise_hopcroft(deterministic_from_regex(regexes, root), regexes.budget)
        # States are numbered as they are reached, so each has its regex before its turn comes.
        reached, chosen = {0: root}, []
        for state, edges in enumerate(dfa.edges):
            for label, target in edges:
                if target not in reached:
                    reached[target] = step(regexes, reached[state], self.algebra.pick(label))
            if all(target == state for _, target in edges):
                chosen.append(self.true if state in dfa.final else self.false)
            else:
                chosen.append(regexes.projection(reached[state], _UNUSED))
        self._minimised[root] = self._adopt(dfa, chosen)
        return chosen[0]

    def padded(self, formula: Node) -> Node:
        """The words that satisfy the formula once enough unmarked letters are added.

        This right quotient lets the witness of a WS1S quantifier lie beyond the word, as in MONA.
        """
        if formula not in self._padded:
            dfa = deterministic_from_regex(self.regexes, formula)
            entering: list[list[int]] = [[] for _ in dfa.edges]
            for state, edges in enumerate(dfa.edges):
                for label, target in edges:
                    if self.algebra.contains(label, frozenset()):
                        entering[target].append(state)
            final = closure(dfa.final, entering)
            dfa = minimise_hopcroft(dfa.between(dfa.initial, final), self.regexes.budget)
            states = [self._opaque_state(dfa, state) for state in range(dfa.size())]
            self._padded[formula] = self._adopt(dfa, states)
        return self._padded[formula]

    def _opaque_state(self, dfa: SFA, state: int) -> Node:
        """A new regex that shows only whether it is nullable, until it is told its derivatives."""
        if all(target == state for _, target in dfa.edges[state]):
            return self.true if state in dfa.final else self.false
        excluded = self.regexes.any_letter if state in dfa.final else self.regexes.epsilon
        return self.regexes.projection(self.regexes.complement(excluded), next(self._state_tags))

    def _adopt(self, dfa: SFA, states: list[Node]) -> Node:
        """Tell the builder's cache that these regexes are the automaton's states."""
        for node, edges in zip(states, dfa.edges):
            row = [(label, states[target]) for label, target in edges]
            self.regexes.known_derivatives[node] = row
            self.regexes.known_moves[node] = [move for move in row if move[1] is not self.false]
        return states[0]

    def _settle(self, formula: Node, operands: list[Node]) -> Node:
        if self._too_large.isdisjoint([formula, *operands]):
            with self.regexes.budget.at_most(self._allowance):
                return self.minimise(formula)
        self._too_large.add(formula)
        return formula

    def _word(self, *factors: Node) -> Node:
        return self.regexes.sequence([self.regexes.any_letter, *factors])

    def _times(self, label: Bdd, times: int) -> Node:
        return self.regexes.loop(self.regexes.letter(label), times, times)

    def _marked(self, variable: int) -> Node:
        return self.regexes.letter(self.algebra.variable(variable))

    def _unmarked(self, variable: int) -> Node:
        return self.regexes.star(self.regexes.letter(~self.algebra.variable(variable)))

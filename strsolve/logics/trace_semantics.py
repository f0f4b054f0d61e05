"""The truth of a temporal formula on one trace, straight from the definitions.

This checks witnesses, so it uses no normal form and no automaton of the formula. Regexes are
matched by their derivatives.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from strsolve.automata.buchi_emptiness import Lasso
from strsolve.logics.sequences import Sequences
from strsolve.logics.syntax import Tree
from strsolve.model import Model
from strsolve.regex.derivatives import step
from strsolve.regex.node import UNBOUNDED, Node


def holds_on_lasso(tree: Tree, lasso: Lasso, sequences: Sequences) -> bool:
    return 0 in _TraceEvaluator(lasso.prefix + lasso.cycle, len(lasso.prefix), sequences).where(
        tree
    )


def holds_on_finite_trace(tree: Tree, letters: list[Model], sequences: Sequences) -> bool:
    return 0 in _TraceEvaluator(letters, None, sequences).where(tree)


class _TraceEvaluator:
    """After its last step the trace goes on at step `loop`, or ends if that is None."""

    def __init__(self, letters: list[Model], loop: int | None, sequences: Sequences) -> None:
        self._letters = letters
        self._steps = frozenset(range(len(letters)))
        self._next = dict(enumerate(range(1, len(letters))))
        if loop is not None:
            self._next[len(letters) - 1] = loop
        self._previous: list[list[int]] = [[] for _ in letters]
        for earlier, later in self._next.items():
            self._previous[later].append(earlier)
        self._sequences = sequences
        self.where = cache(self._where)

    def _where(self, tree: Tree) -> frozenset[int]:
        """The steps at which the formula holds."""
        steps = self._steps
        self._sequences.budget.spend(len(steps))
        if tree.op in ("<>->", "[]->", "closure", "omega"):
            return self._where_with_regex(tree, self._sequences.regex(tree.args[0]))
        args = [self.where(arg) for arg in tree.args]
        match tree.op:
            case "true" | "false":
                return steps if tree.op == "true" else frozenset()
            case "atom":
                holds = self._sequences.algebra.holds
                return frozenset(i for i in steps if holds(tree.value, self._letters[i]))
            case "not":
                return steps - args[0]
            case "and":
                return steps.intersection(*args)
            case "or":
                return frozenset().union(*args)
            case "xor":
                return args[0] ^ args[1]
            case "iff":
                return steps - (args[0] ^ args[1])
            case "implies":
                return (steps - args[0]) | args[1]
            case "F":
                return self._within(args[0], *tree.value)
            case "G":
                return steps - self._within(steps - args[0], *tree.value)
            case "U":
                return self._until(args[0], args[1])
            case "R":
                return steps - self._until(steps - args[0], steps - args[1])
            case "W":
                return self._until(args[0], args[1]) | (steps - self._until(steps, steps - args[0]))
            case "M":
                return self._until(args[1], args[0] & args[1])
        raise ValueError(tree.op)

    def _before(self, steps: frozenset[int]) -> frozenset[int]:
        self._sequences.budget.spend(1 + len(steps))
        return frozenset(earlier for later in steps for earlier in self._previous[later])

    def _until(self, meanwhile: frozenset[int], goal: frozenset[int]) -> frozenset[int]:
        found, frontier = set(goal), goal
        while frontier:
            frontier = (self._before(frontier) & meanwhile) - found
            found |= frontier
        return frozenset(found)

    def _within(self, goal: frozenset[int], low: int, high: int) -> frozenset[int]:
        found = self._until(self._steps, goal) if high == UNBOUNDED else goal
        for _ in range(high - low):
            found = goal | self._before(found)
        for _ in range(low):
            found = self._before(found)
        return found

    def _where_with_regex(self, tree: Tree, regex: Node) -> frozenset[int]:
        runs = {start: list(self._run(regex, start)) for start in self._steps}
        ends = {i: {last for last, rest in run if rest.nullable} for i, run in runs.items()}
        if tree.op == "closure":
            is_alive = self._sequences.is_alive
            return frozenset(i for i, run in runs.items() if ends[i] or is_alive(run[-1][1]))
        if tree.op == "omega":
            endless, earlier = self._steps, None
            while endless != earlier:
                earlier, last_steps = endless, self._before(endless)
                endless = frozenset(i for i in endless if ends[i] & last_steps)
            return endless
        body = self.where(tree.args[1])
        if tree.op == "<>->":
            return frozenset(i for i in self._steps if ends[i] & body)
        return frozenset(i for i in self._steps if ends[i] <= body)

    def _run(self, regex: Node, at: int) -> Iterator[tuple[int, Node]]:
        """Each step that is read, with what remains of the regex, until they repeat."""
        seen = set()
        while (at, regex) not in seen:
            seen.add((at, regex))
            regex = step(self._sequences.regexes, regex, self._letters[at])
            yield at, regex
            at = self._next[at]

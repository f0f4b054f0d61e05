"""The truth of a temporal formula on given traces, straight from the definitions.

This checks witnesses, so it uses no normal form and no automaton of the formula. Regexes are
matched by their derivatives.
"""

from __future__ import annotations

from collections.abc import Callable

from smtlib_frontend.terms import Term
from strsolve.base.model import Model
from strsolve.languages.algebra.base import mask_of
from strsolve.languages.algebra.bdd import Bdd, bottom_up
from strsolve.languages.automata.buchi_emptiness import Lasso
from strsolve.languages.regex.derivatives import moves
from strsolve.languages.regex.node import UNBOUNDED, Node
from strsolve.logics.sequences import Sequences
from strsolve.logics.syntax import Tree

# For each derivative of a regex, its moves: (the steps whose letter the guard admits, the target).
_Automaton = dict[Node, list[tuple[int, Node]]]


def holds_on_lasso(tree: Tree, lasso: Lasso, sequences: Sequences) -> bool:
    return _holds(tree, lasso.prefix + lasso.cycle, len(lasso.prefix), sequences)


def holds_on_finite_trace(tree: Tree, letters: list[Model], sequences: Sequences) -> bool:
    return _holds(tree, letters, None, sequences)


def _holds(tree: Tree, letters: list[Model], loop: int | None, sequences: Sequences) -> bool:
    def where_atom(atom: Term) -> int:
        sequences.budget.spend(len(letters))
        holds = sequences.algebra.holds
        return mask_of([step for step, letter in enumerate(letters) if holds(atom, letter)])

    return bool(TraceEvaluator(1, len(letters), loop, where_atom, sequences).where(tree) & 1)


class TraceEvaluator:
    """Evaluates `count` traces of one length at once. After its last step each goes on at step
    `loop`, or ends if that is None.

    A set of steps is a mask, in which step i of trace t is bit `i * count + t`.
    """

    def __init__(
        self,
        count: int,
        length: int,
        loop: int | None,
        where_atom: Callable[[Term], int],
        sequences: Sequences,
    ) -> None:
        self._count = count
        self._all = (1 << length * count) - 1
        self._last_shift = (length - 1) * count
        self._loop_shift = 0 if loop is None else loop * count
        self._looping = 0 if loop is None else (1 << count) - 1
        self._where_atom = where_atom
        self._sequences = sequences
        self._known: dict[Tree, int] = {}
        self._atoms: dict[Term, int] = {}
        self._labels = {sequences.algebra.top: self._all, sequences.algebra.bottom: 0}

    def where(self, tree: Tree) -> int:
        """The steps at which the formula holds."""
        steps = self._known.get(tree)
        if steps is None:
            self._sequences.budget.spend()
            steps = self._known[tree] = self._evaluate(tree)
        return steps

    def _evaluate(self, tree: Tree) -> int:
        op, every = tree.op, self._all
        if op == "atom":
            return self._atom(tree.value)
        if op in ("<>->", "[]->", "closure", "omega"):
            return self._evaluate_with_regex(tree)
        if op in ("and", "true"):
            for arg in tree.args:
                every &= self.where(arg)
            return every
        if op in ("or", "false"):
            some = 0
            for arg in tree.args:
                some |= self.where(arg)
            return some
        first = self.where(tree.args[0])
        match op:
            case "not":
                return every ^ first
            case "F":
                return self._within(first, *tree.value)
            case "G":
                return every ^ self._within(every ^ first, *tree.value)
        second = self.where(tree.args[1])
        match op:
            case "xor":
                return first ^ second
            case "iff":
                return every ^ first ^ second
            case "implies":
                return every ^ first | second
            case "U":
                return self._until(first, second)
            case "R":
                return every ^ self._until(every ^ first, every ^ second)
            case "W":
                return self._until(first, second) | every ^ self._until(every, every ^ first)
            case "M":
                return self._until(second, first & second)
        raise ValueError(op)

    def _atom(self, atom: Term) -> int:
        if atom not in self._atoms:
            self._atoms[atom] = self._where_atom(atom)
        return self._atoms[atom]

    def _label(self, label: Bdd) -> int:
        known = self._labels
        if label not in known:
            for node in bottom_up(label, known):
                tested = self._atom(self._sequences.algebra.atoms[node.variable])
                known[node] = tested & known[node.high] | ~tested & known[node.low]
        return known[label]

    def _before(self, steps: int) -> int:
        self._sequences.budget.spend()
        wrapped = (steps >> self._loop_shift & self._looping) << self._last_shift
        return steps >> self._count | wrapped

    def _after(self, steps: int) -> int:
        wrapped = (steps >> self._last_shift & self._looping) << self._loop_shift
        return steps << self._count & self._all | wrapped

    def _until(self, meanwhile: int, goal: int) -> int:
        while (grown := goal | meanwhile & self._before(goal)) != goal:
            goal = grown
        return goal

    def _within(self, goal: int, low: int, high: int) -> int:
        found = self._until(self._all, goal) if high == UNBOUNDED else goal
        for _ in range(high - low):
            found = goal | self._before(found)
        for _ in range(low):
            found = self._before(found)
        return found

    def _evaluate_with_regex(self, tree: Tree) -> int:
        regex = self._sequences.regex(tree.args[0])
        automaton, every = self._automaton(regex), self._all
        if tree.op == "closure":
            # A run that never ends counts, provided that it could still lead to a match.
            is_alive = self._sequences.is_alive
            alive = {node: moves for node, moves in automaton.items() if is_alive(node)}
            return self._runs(alive, every, every).get(regex, 0)
        if tree.op == "omega":
            endless, earlier = every, None
            while endless != earlier:
                earlier, endless = endless, self._runs(automaton, self._before(endless), 0)[regex]
            return endless
        body = self.where(tree.args[1])
        if tree.op == "<>->":
            return self._runs(automaton, body, 0)[regex]
        return every ^ self._runs(automaton, every ^ body, 0)[regex]

    def _automaton(self, regex: Node) -> _Automaton:
        """Only the derivatives that the traces lead to, from any step."""
        automaton: _Automaton = {}
        reached, pending = {regex: self._all}, [regex]
        while pending:
            node = pending.pop()
            if node not in automaton:
                found = moves(self._sequences.regexes, node)
                automaton[node] = [(self._label(guard), rest) for guard, rest in found]
            self._sequences.budget.spend(1 + len(automaton[node]))
            for admitted, rest in automaton[node]:
                earlier = reached.get(rest, 0)
                later = earlier | self._after(reached[node] & admitted)
                if later != earlier:
                    reached[rest] = later
                    pending.append(rest)
        return automaton

    def _runs(self, automaton: _Automaton, ends: int, assumed: int) -> dict[Node, int]:
        """For each derivative, the steps from which a match leads to a last step in `ends`.

        The fixpoint is the least if `assumed` is no step, and the greatest if it is all.
        """
        starts, is_changing = dict.fromkeys(automaton, assumed), True
        while is_changing:
            is_changing = False
            for node in reversed(automaton):
                steps = 0
                for admitted, rest in automaton[node]:
                    going_on = self._before(starts.get(rest, 0))
                    steps |= admitted & (going_on | ends if rest.nullable else going_on)
                is_changing |= steps != starts[node]
                starts[node] = steps
        return starts

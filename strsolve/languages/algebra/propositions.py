"""Boolean functions of numbered propositions, as BDDs. A letter is the set of those that hold."""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, negate
from smtlib_frontend.hints import Callable, Sequence
from smtlib_frontend.terms import FALSE, TRUE, Term
from strsolve.base.budget import Budget
from strsolve.languages.algebra.base import Algebra, Letter
from strsolve.languages.algebra.bdd import CONSTANT, Bdd, BddManager, bottom_up


class Propositions(Algebra):
    def __init__(self, budget: Budget) -> None:
        self.manager = BddManager(budget)
        super().__init__(self.manager.true, self.manager.false, is_extensional=True)

    def variable(self, number: int) -> Bdd:
        return self.manager.node(number, self.manager.true, self.manager.false)

    def meet(self, left: Bdd, right: Bdd) -> Bdd:
        return self.manager.ite(left, right, self.manager.false)

    def join(self, left: Bdd, right: Bdd) -> Bdd:
        return self.manager.ite(left, self.manager.true, right)

    def difference(self, left: Bdd, right: Bdd) -> Bdd:
        return self.manager.ite(right, self.manager.false, left)

    def forget(self, label: Bdd, variable: int) -> Bdd:
        return self.manager.exists(label, variable)

    def is_empty(self, label: Bdd) -> bool:
        return label is self.manager.false

    def contains(self, label: Bdd, letter: Letter) -> bool:
        return decide(label, letter.__contains__)

    def pick(self, label: Bdd) -> Letter:
        """Each proposition in turn is false if it can be."""
        holding = []
        while label.variable != CONSTANT:
            if label.low is self.manager.false:
                holding.append(label.variable)
                label = label.high
            else:
                label = label.low
        return frozenset(holding)


def decide(label: Bdd, holds: Callable[[int], bool]) -> bool:
    while label.variable != CONSTANT:
        label = label.high if holds(label.variable) else label.low
    return label is label.manager.true


def cubes(root: Bdd) -> list[list[tuple[int, bool]]]:
    """Disjoint conjunctions of literals that make up the label, negative literals first."""
    found = []
    pending: list[tuple[Bdd, list[tuple[int, bool]]]] = [(root, [])]
    while pending:
        label, literals = pending.pop()
        if label.variable != CONSTANT:
            pending.append((label.high, [*literals, (label.variable, True)]))
            pending.append((label.low, [*literals, (label.variable, False)]))
        elif label is label.manager.true:
            found.append(literals)
    return found


def as_formula(label: Bdd, atoms: Sequence[Term] | dict[int, Term]) -> Term:
    """The label as a term of the same size, with `atoms[n]` for proposition n."""
    known = {label.manager.true: TRUE, label.manager.false: FALSE}
    for node in bottom_up(label, known):
        atom, then, otherwise = atoms[node.variable], known[node.high], known[node.low]
        known[node] = any_of([all_of([atom, then]), all_of([negate(atom), otherwise])])
    return known[label]

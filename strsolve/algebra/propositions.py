"""Boolean functions of numbered propositions, as BDDs. A letter is the set of those that hold."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence

from oxidd.bdd import BDDFunction, BDDManager

from smtlib_frontend.build import all_of, any_of, negate
from smtlib_frontend.terms import FALSE, TRUE, Term
from strsolve.algebra.base import Algebra, Letter

# Address space, of which only the nodes in use are ever touched. More is a MemoryError.
_MAX_NODES = 1 << 23
_CACHE_ENTRIES = 1 << 14

# By default each manager reserves 1 GB of stack for a worker thread, which stays idle here.
os.environ.setdefault("OXIDD_STACK_SIZE", str(16 << 20))


class Propositions(Algebra):
    """Labels that mean the same are equal. Lower numbers are nearer to the root of a BDD."""

    def __init__(self) -> None:
        self._manager = BDDManager(_MAX_NODES, _CACHE_ENTRIES, 1)
        self._variables: list[BDDFunction] = []
        super().__init__(self._manager.true(), self._manager.false())

    def variable(self, number: int) -> BDDFunction:
        if number >= len(self._variables):
            added = self._manager.add_vars(number + 1 - len(self._variables))
            self._variables += map(self._manager.var, added)
        return self._variables[number]

    def meet(self, left: BDDFunction, right: BDDFunction) -> BDDFunction:
        return left & right

    def join(self, left: BDDFunction, right: BDDFunction) -> BDDFunction:
        return left | right

    def complement(self, label: BDDFunction) -> BDDFunction:
        return ~label

    def difference(self, left: BDDFunction, right: BDDFunction) -> BDDFunction:
        return right.imp_strict(left)

    def forget(self, label: BDDFunction, variable: int) -> BDDFunction:
        return label.exists(self.variable(variable))

    def is_empty(self, label: BDDFunction) -> bool:
        return not label.satisfiable()

    def contains(self, label: BDDFunction, letter: Letter) -> bool:
        return decide(label, letter.__contains__)

    def pick(self, label: BDDFunction) -> Letter:
        return frozenset(number for number, holds in next(cubes(label)) if holds)


def branches(label: BDDFunction) -> tuple[int, BDDFunction, BDDFunction] | None:
    """The first proposition, and the label where it holds and fails. None for a constant."""
    number, cofactors = label.node_var(), label.cofactors()
    return None if number is None or cofactors is None else (number, *cofactors)


def decide(label: BDDFunction, holds: Callable[[int], bool]) -> bool:
    while split := branches(label):
        label = split[1] if holds(split[0]) else split[2]
    return label.valid()


def cubes(label: BDDFunction) -> Iterator[list[tuple[int, bool]]]:
    """Disjoint conjunctions of literals that make up the label, negative literals first."""
    pending: list[tuple[BDDFunction, list[tuple[int, bool]]]] = [(label, [])]
    while pending:
        label, literals = pending.pop()
        if split := branches(label):
            number, then, otherwise = split
            pending.append((then, [*literals, (number, True)]))
            pending.append((otherwise, [*literals, (number, False)]))
        elif label.valid():
            yield literals


def as_formula(label: BDDFunction, atoms: Sequence[Term] | dict[int, Term]) -> Term:
    """The label as a term of the same size, with `atoms[n]` for proposition n."""
    known: dict[BDDFunction, Term] = {}

    def formula(part: BDDFunction) -> Term:
        split = branches(part)
        if split is None:
            return TRUE if part.valid() else FALSE
        if part not in known:
            atom, then, otherwise = atoms[split[0]], formula(split[1]), formula(split[2])
            known[part] = any_of([all_of([atom, then]), all_of([negate(atom), otherwise])])
        return known[part]

    return formula(label)

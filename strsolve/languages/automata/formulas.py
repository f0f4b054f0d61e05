"""Positive Boolean formulas over states: the configurations of an alternating automaton."""

from __future__ import annotations

from smtlib_frontend.hints import Any, Callable, Container, Final, Iterable
from strsolve.base.budget import ITEMS_PER_STEP, Budget

STATE: Final = 0
ALL: Final = 1  # a conjunction; `true` has no parts
ANY: Final = 2  # a disjunction; `false` has no parts

# Sizes count a shared part each time that it occurs, so they can double at every level.
_MAX_SIZE: Final = 1 << 30


class StateFormula:
    """Hash-consed within its `StateFormulas`. Its `id` is greater than those of its parts."""

    __slots__ = ("accepting", "depth", "id", "kind", "parts", "size", "state")

    def __init__(
        self, serial: int, kind: int, parts: tuple[StateFormula, ...], state: Any, accepting: bool
    ) -> None:
        self.id = serial
        self.kind = kind
        self.parts = parts
        self.state = state
        # Whether it holds when exactly the final states do.
        self.accepting = accepting
        self.size = 1
        self.depth = 0
        for part in parts:
            self.size = min(self.size + part.size, _MAX_SIZE)
            self.depth = max(self.depth, part.depth + 1)


class StateFormulas:
    """Builds flat formulas whose operands are sets. Formulas of two builders do not mix."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.true = StateFormula(1, ALL, (), None, True)
        self.false = StateFormula(2, ANY, (), None, False)
        self._states: dict[Any, StateFormula] = {}
        self._compounds: dict[tuple[int, tuple[StateFormula, ...]], StateFormula] = {}

    def state(self, state: Any, final: bool) -> StateFormula:
        """The formula for a state, which is any hashable value and is always final or never."""
        formula = self._states.get(state)
        if formula is None:
            formula = self._states[state] = StateFormula(self._next_id(), STATE, (), state, final)
        return formula

    def all_of(self, formulas: list[StateFormula]) -> StateFormula:
        return self.combine(ALL, formulas)

    def any_of(self, formulas: list[StateFormula]) -> StateFormula:
        return self.combine(ANY, formulas)

    def absorbing(self, kind: int) -> StateFormula:
        return self.false if kind == ALL else self.true

    def combine(self, kind: int, formulas: list[StateFormula]) -> StateFormula:
        if len(formulas) == 1:
            return formulas[0]
        members: dict[int, StateFormula] = {}
        for formula in formulas:
            for operand in operands(formula, kind):
                members[operand.id] = operand
        self.budget.spend(1 + len(members) // ITEMS_PER_STEP)
        if self.absorbing(kind).id in members:
            return self.absorbing(kind)
        parts = tuple([members[i] for i in sorted(members) if not _absorbed(members[i], members)])
        if len(parts) <= 1:
            return parts[0] if parts else self.absorbing(dual(kind))
        known = self._compounds.get((kind, parts))
        if known is None:
            values = [part.accepting for part in parts]
            accepting = all(values) if kind == ALL else any(values)
            known = StateFormula(self._next_id(), kind, parts, None, accepting)
            self._compounds[kind, parts] = known
        return known

    def _next_id(self) -> int:
        return 3 + len(self._states) + len(self._compounds)


class Substitution:
    """Copies formulas into `into`, replacing their states and, if `dualise`, swapping ∧ and ∨."""

    def __init__(
        self,
        into: StateFormulas,
        replace: Callable[[StateFormula], StateFormula],
        dualise: bool = False,
    ) -> None:
        self._into = into
        self._replace = replace
        self._dualise = dualise
        self._copies: dict[StateFormula, StateFormula] = {}

    def of(self, root: StateFormula) -> StateFormula:
        copies = self._copies
        for formula in subformulas([root], copies):
            if formula.kind == STATE:
                copies[formula] = self._replace(formula)
            else:
                kind = dual(formula.kind) if self._dualise else formula.kind
                copies[formula] = self._into.combine(kind, [copies[p] for p in formula.parts])
        return copies[root]


def dual(kind: int) -> int:
    return ANY if kind == ALL else ALL


def operands(formula: StateFormula, kind: int) -> tuple[StateFormula, ...]:
    """What a formula is the conjunction (`ALL`) or the disjunction (`ANY`) of."""
    return formula.parts if formula.kind == kind else (formula,)


def subformulas(
    roots: Iterable[StateFormula], known: Container[StateFormula] = ()
) -> list[StateFormula]:
    """Each after its parts, leaving out the `known` ones and what only they reach."""
    found: dict[int, StateFormula] = {}
    pending = list(roots)
    while pending:
        formula = pending.pop()
        if formula.id not in found and formula not in known:
            found[formula.id] = formula
            pending.extend(formula.parts)
    return [found[serial] for serial in sorted(found)]


def _absorbed(operand: StateFormula, siblings: dict[int, StateFormula]) -> bool:
    """`x ∧ (x ∨ y)` is `x`, and dually."""
    return any(part.id in siblings for part in operand.parts) if operand.parts else False

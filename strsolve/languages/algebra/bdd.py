"""Reduced ordered binary decision diagrams.

After Brace, Rudell and Bryant, "Efficient Implementation of a BDD Package" (1990): every connective
is an `ite`. A path may test thousands of variables, so nothing here recurses.
"""

from __future__ import annotations

from smtlib_frontend.hints import Container, Final
from strsolve.base.budget import Budget

# The `variable` of a constant, which lies below all others.
CONSTANT: Final = 1 << 40

_MAX_NODES: Final = 1 << 22
_MAX_CACHED: Final = 1 << 19
_RESULTS_BETWEEN_CLOCK_READS: Final = 1000


class Bdd:
    """If `variable` then `high` else `low`. Equal functions of one manager are the same object."""

    __slots__ = ("high", "low", "manager", "variable")

    def __init__(self, manager: BddManager, variable: int) -> None:
        self.manager = manager
        self.variable = variable
        self.high: Bdd = self
        self.low: Bdd = self

    def __and__(self, other: Bdd) -> Bdd:
        return self.manager.ite(self, other, self.manager.false)

    def __or__(self, other: Bdd) -> Bdd:
        return self.manager.ite(self, self.manager.true, other)

    def __xor__(self, other: Bdd) -> Bdd:
        return self.manager.ite(self, ~other, other)

    def __invert__(self) -> Bdd:
        return self.manager.ite(self, self.manager.false, self.manager.true)


class BddManager:
    """Owns its diagrams. Lower variables are nearer to the root."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._nodes: dict[tuple[int, Bdd, Bdd], Bdd] = {}
        self._results: dict[tuple[Bdd, Bdd, Bdd], Bdd] = {}
        self._quantified: dict[int, dict[Bdd, Bdd]] = {}
        self.true = Bdd(self, CONSTANT)
        self.false = Bdd(self, CONSTANT)

    def node(self, variable: int, high: Bdd, low: Bdd) -> Bdd:
        """Precondition: the branches test only higher variables."""
        if high is low:
            return high
        node = self._nodes.get((variable, high, low))
        if node is None:
            if len(self._nodes) >= _MAX_NODES:
                raise MemoryError
            node = Bdd(self, variable)
            node.high, node.low = high, low
            self._nodes[variable, high, low] = node
        return node

    def ite(self, condition: Bdd, then: Bdd, otherwise: Bdd) -> Bdd:
        result = self._known(condition, then, otherwise)
        return self._expand(condition, then, otherwise) if result is None else result

    def exists(self, root: Bdd, variable: int) -> Bdd:
        known = self._quantified.setdefault(variable, {})
        if root not in known:
            for node in bottom_up(root, known, variable):
                if node.variable < variable:
                    known[node] = self.node(node.variable, known[node.high], known[node.low])
                else:
                    known[node] = node.high | node.low if node.variable == variable else node
        return known[root]

    def _known(self, condition: Bdd, then: Bdd, otherwise: Bdd) -> Bdd | None:
        if condition is self.true or then is otherwise:
            return then
        if condition is self.false:
            return otherwise
        if (then is self.true or then is condition) and otherwise is self.false:
            return condition
        return self._results.get((condition, then, otherwise))

    def _expand(self, condition: Bdd, then: Bdd, otherwise: Bdd) -> Bdd:
        """Shannon's expansion on the first variable, with a stack of the unfinished calls."""
        if len(self._results) > _MAX_CACHED:
            self._results.clear()
        pending = [(condition, then, otherwise)]
        while True:
            f, g, h = pending[-1]
            top = min(f.variable, min(g.variable, h.variable))
            operands = _high(f, top), _high(g, top), _high(h, top)
            high = self._known(operands[0], operands[1], operands[2])
            if high is not None:
                operands = _low(f, top), _low(g, top), _low(h, top)
                low = self._known(operands[0], operands[1], operands[2])
                if low is not None:
                    result = self._results[pending.pop()] = self.node(top, high, low)
                    if len(self._results) % _RESULTS_BETWEEN_CLOCK_READS == 0:
                        self._budget.check_time()
                    if not pending:
                        return result
                    continue
            pending.append(operands)


def bottom_up(root: Bdd, done: Container[Bdd] = (), below: int = CONSTANT) -> list[Bdd]:
    """Each node that is not `done`, after its branches. Those are left out from `below` on."""
    order: dict[Bdd, None] = {}
    pending = [root]
    while pending:
        node = pending[-1]
        if node.variable < below and node.high not in order and node.high not in done:
            pending.append(node.high)
        elif node.variable < below and node.low not in order and node.low not in done:
            pending.append(node.low)
        else:
            order[pending.pop()] = None
    return [] if root in done else list(order)


def _high(node: Bdd, variable: int) -> Bdd:
    return node.high if node.variable == variable else node


def _low(node: Bdd, variable: int) -> Bdd:
    return node.low if node.variable == variable else node

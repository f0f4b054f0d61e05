"""The graph of Nielsen transformations of a system, explored smallest system first.

It is finite where no variable occurs more than twice and lengths are free (Matiyasevich, 1968),
and where all lengths are bounded.
"""

from __future__ import annotations

from heapq import heappop, heappush

from smtlib_frontend.hints import Final
from strsolve.budget import Budget, Unsupported
from strsolve.procedures.equations.branching import cases_of, is_solved, negative_cases
from strsolve.procedures.equations.domains import Domains
from strsolve.procedures.equations.pumping import pumped
from strsolve.procedures.equations.rows import CONSTANT
from strsolve.procedures.equations.simplify import simplify
from strsolve.procedures.equations.system import System
from strsolve.procedures.equations.words import Substitution, is_unary, variables_of

# A search stops at about this many bytes.
_MAX_MEMORY: Final = 250_000_000
_BYTES_PER_VERTEX: Final = 2_000

_LONGEST_PUMPED_LOOP: Final = 24
_CASES_AT_ONCE: Final = 6

# Orders of search, used in turn. The greedy one can get lost among small systems with no solution.
_DEPTH_PENALTIES: Final = (1, 8)


class Vertex:
    def __init__(self, system: System, parent: Vertex | None) -> None:
        self.system = system
        self.parent = parent
        self.depth: int = 0 if parent is None else parent.depth + 1
        self.shape = system.shape()
        self.is_solved = is_solved(system)
        self.index = 0
        # The substitutions that lead to each case.
        self.edges: list[tuple[list[Substitution], Vertex]] = []
        # Whether every solution lies in one of the cases.
        self.is_covered = False

    def path(self, ancestor: Vertex | None = None) -> list[Substitution]:
        """The substitutions on the way down from an ancestor, or from the start."""
        backwards: list[Substitution] = []
        vertex: Vertex | None = self
        while vertex is not None and vertex is not ancestor:
            backwards += vertex.system.substitutions[::-1]
            vertex = vertex.parent
        return backwards[::-1]


class Graph:
    """`vertices[0]` stands for the start, and has an edge to each alternative."""

    def __init__(self, starts: list[System], automata: Domains | None, budget: Budget) -> None:
        self._starts = starts
        self._automata = automata
        self._budget = budget
        self.vertices = [Vertex(System(), None)]
        self._known: dict[object, Vertex] = {}
        # For each open vertex's index, how many of its cases are done.
        self._open = {0: 0}
        # For each order, a heap of (rank, -index, cases done), some of them out of date.
        self._queues = [[(0, 0, 0)] for _ in _DEPTH_PENALTIES]
        self._expansions = 0
        self._memory = 0
        # Solved vertices that the caller has yet to look at. It removes them, and covers those
        # that it refutes.
        self.unexamined: list[Vertex] = []

    def is_finished(self) -> bool:
        return not self.unexamined and (not self._open or self._memory > _MAX_MEMORY)

    def is_refuted(self) -> bool:
        return all(vertex.is_covered for vertex in self.vertices)

    def expand(self) -> None:
        """Take on some cases of the smallest open system. `OutOfSteps` changes nothing."""
        queue = self._queues[self._expansions % len(self._queues)]
        while self._open.get(-queue[0][1]) != queue[0][2]:
            heappop(queue)
        vertex, done = self.vertices[-queue[0][1]], queue[0][2]
        try:
            cases, is_complete = self._cases(vertex)
            self._budget.spend(len(cases))
            batch = cases[done : done + _CASES_AT_ONCE]
            batch = [case for case in batch if simplify(case, self._automata, self._budget)]
        except Unsupported:
            cases, batch, is_complete = [], [], False
        self._expansions += 1
        for case in batch:
            vertex.edges.append((case.substitutions, self._vertex(case, vertex)))
        if done + _CASES_AT_ONCE < len(cases):
            self._enqueue(vertex, done + _CASES_AT_ONCE)
        else:
            del self._open[vertex.index]
            vertex.is_covered = vertex.is_covered or is_complete

    def _enqueue(self, vertex: Vertex, done: int) -> None:
        self._open[vertex.index] = done
        weight = _weight(vertex.system) + done
        for queue, penalty in zip(self._queues, _DEPTH_PENALTIES):
            heappush(queue, (weight + penalty * vertex.depth, -vertex.index, done))

    def _cases(self, vertex: Vertex) -> tuple[list[System], bool]:
        if vertex.parent is None:
            return [start.copy() for start in self._starts], True
        if vertex.is_covered:
            return [], True
        if vertex.is_solved:
            return negative_cases(vertex.system, self._automata, self._budget)
        return self._shortcuts(vertex) + cases_of(vertex.system, self._automata, self._budget), True

    def _shortcuts(self, vertex: Vertex) -> list[System]:
        """If the way here ends in a loop, the case that runs it as often as lengths ask for."""
        ancestor = vertex.parent if vertex.system.inequalities else None
        while ancestor is not None and vertex.depth - ancestor.depth <= _LONGEST_PUMPED_LOOP:
            if ancestor.shape == vertex.shape:
                return pumped(vertex.system, vertex.path(ancestor), self._budget)
            ancestor = ancestor.parent
        return []

    def _vertex(self, system: System, parent: Vertex) -> Vertex:
        vertex = Vertex(system, parent)
        known = self._known.setdefault((vertex.shape, system.side_conditions()), vertex)
        size = len(system.equation_text()) + len(system.negative_text())
        self._budget.spent += 15 + 3 * len(system.equations) + size // 8
        if known is vertex:
            vertex.index = len(self.vertices)
            self.vertices.append(vertex)
            self._memory += _BYTES_PER_VERTEX + 4 * size + 300 * len(system.inequalities)
            self._enqueue(vertex, 0)
            if vertex.is_solved:
                self.unexamined.append(vertex)
        return known


def _weight(system: System) -> int:
    """A guess at the work that is left."""
    weight = len(system.memberships) + len(system.negative_text()) // 4
    for equation in system.equations:
        if not is_unary(equation, system.powers):
            text = (equation[0] + equation[1]).translate(system.powers)
            weight += len(text) // 4 + 2 * sum([text.count(name) for name in variables_of(text)])
    text = system.equation_text()
    for row in system.inequalities:
        shortfall = -row.get(CONSTANT, 0)
        if shortfall > 0 and all(symbol in text for symbol in row if row[symbol] > 0):
            weight += 2 * shortfall.bit_length()
    return weight

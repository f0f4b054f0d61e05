"""The graph of Nielsen transformations of a system, explored smallest system first.

It is finite where no variable occurs more than twice and lengths are free (Matiyasevich, 1968),
and where all lengths are bounded.
"""

from __future__ import annotations

from heapq import heappop, heappush

from smtlib_frontend.hints import Final
from strsolve.base.budget import STEPS_TO_BUILD, Budget, Unsupported
from strsolve.base.trace import TRACE
from strsolve.solver.procedures.equations.acceleration import accelerated
from strsolve.solver.procedures.equations.branching import cases_of, is_solved, negative_cases
from strsolve.solver.procedures.equations.memberships import RegularConstraints
from strsolve.solver.procedures.equations.simplify import simplify
from strsolve.solver.procedures.equations.system import WordSystem
from strsolve.solver.procedures.equations.words import Substitution, is_unary, variables_of

# A search stops at about this many bytes.
_MAX_MEMORY: Final = 250_000_000
_BYTES_PER_VERTEX: Final = 2_000
_BYTES_PER_SYMBOL: Final = 4
_BYTES_PER_INEQUALITY: Final = 300

_TUPLES_PER_VERTEX: Final = 4
_SYMBOLS_HASHED_PER_STEP: Final = 8

_LONGEST_ACCELERATED_LOOP: Final = 24
_CASES_AT_ONCE: Final = 6

# Orders of search, used in turn. The greedy one can get lost among small systems with no solution.
_DEPTH_PENALTIES: Final = (1, 8)


class Vertex:
    def __init__(self, system: WordSystem, parent: Vertex | None) -> None:
        self.system = system
        self.parent = parent
        self.depth: int = 0 if parent is None else parent.depth + 1
        self.word_part = system.word_part()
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


class NielsenGraph:
    """`vertices[0]` stands for the start, and has an edge to each alternative."""

    def __init__(
        self, starts: list[WordSystem], regular: RegularConstraints, budget: Budget
    ) -> None:
        self._starts = starts
        self._regular = regular
        self._budget = budget
        self.vertices = [Vertex(WordSystem(), None)]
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
            batch = [case for case in batch if simplify(case, self._regular, self._budget)]
        except Unsupported:
            cases, batch, is_complete = [], [], False
        self._expansions += 1
        for case in batch:
            target = self._vertex(case, vertex)
            vertex.edges.append((case.substitutions, target))
            if TRACE.is_on:
                _trace_edge(vertex, case.substitutions, target)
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

    def _cases(self, vertex: Vertex) -> tuple[list[WordSystem], bool]:
        if vertex.parent is None:
            return [start.copy() for start in self._starts], True
        if vertex.is_covered:
            return [], True
        if vertex.is_solved:
            return negative_cases(vertex.system, self._regular, self._budget)
        shortcuts = self._accelerations(vertex)
        return shortcuts + cases_of(vertex.system, self._regular, self._budget), True

    def _accelerations(self, vertex: Vertex) -> list[WordSystem]:
        """If the way here ends in a loop, the case that runs it as often as lengths ask for."""
        ancestor = vertex.parent if vertex.system.inequalities else None
        while ancestor is not None and vertex.depth - ancestor.depth <= _LONGEST_ACCELERATED_LOOP:
            if ancestor.word_part == vertex.word_part:
                return accelerated(vertex.system, vertex.path(ancestor), self._budget)
            ancestor = ancestor.parent
        return []

    def _vertex(self, system: WordSystem, parent: Vertex) -> Vertex:
        vertex = Vertex(system, parent)
        known = self._known.setdefault((vertex.word_part, system.side_conditions()), vertex)
        size = len(system.equation_text()) + len(system.negative_text())
        self._budget.spent += (
            STEPS_TO_BUILD * (_TUPLES_PER_VERTEX + len(system.equations))
            + size // _SYMBOLS_HASHED_PER_STEP
        )
        if known is vertex:
            vertex.index = len(self.vertices)
            self.vertices.append(vertex)
            self._memory += _BYTES_PER_VERTEX + _BYTES_PER_SYMBOL * size
            self._memory += _BYTES_PER_INEQUALITY * len(system.inequalities)
            self._enqueue(vertex, 0)
            if vertex.is_solved:
                self.unexamined.append(vertex)
        return known


def _trace_edge(source: Vertex, substitutions: list[Substitution], target: Vertex) -> None:
    from strsolve.solver.procedures.equations.printing import show_substitutions, show_system

    if source.parent is None:
        name = "start"
    elif source.is_solved:
        name = "split-first-letter"
    elif any(len(word) > 1 for word, _, _ in source.system.memberships):
        name = "split-membership"
    else:
        name = "split-levi"
    way = f" by {show_substitutions(substitutions)}" if substitutions else ""
    detail = f"{source.index} to {target.index}{way}: {show_system(target.system)}"
    TRACE.inference(name, detail)


def _weight(system: WordSystem) -> int:
    """A guess at the work that is left."""
    weight = len(system.memberships) + len(system.negative_text()) // 4
    for equation in system.equations:
        if not is_unary(equation, system.powers):
            text = (equation[0] + equation[1]).translate(system.powers)
            weight += len(text) // 4 + 2 * sum([text.count(name) for name in variables_of(text)])
    text = system.equation_text()
    for form in system.inequalities:
        shortfall = -form.constant
        if shortfall > 0 and all(name in text for name, k in form.coefficients.items() if k > 0):
            weight += 2 * shortfall.bit_length()
    return weight

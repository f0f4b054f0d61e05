"""Word equations: searches of several Nielsen graphs, and arithmetic over them, in turns."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Final
from strsolve.budget import OutOfSteps
from strsolve.model import Answer, Sat, Unknown, Unsat
from strsolve.procedures.equations.graph import Graph
from strsolve.procedures.equations.models import ModelFinder
from strsolve.procedures.equations.reading import Reading
from strsolve.procedures.equations.system import System
from strsolve.procedures.interface import Problem, Procedure
from strsolve.procedures.turns import STEPS_TO_LOAD_ARITHMETIC, Task, take_turns

if TYPE_CHECKING:
    from strsolve.procedures.equations.guide import LengthGuide

# A system with many variables is solved soon or hardly ever, so later it leaves time to others.
_MANY_VARIABLES: Final = 20
_FIRST_TRY: Final = 10_000
_SLOWDOWN: Final = 6


class Equations(Procedure):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._finder: ModelFinder | None = None
        self._tasks: list[Task] = []

    def run(self) -> Answer:
        if self._finder is None:
            reading = Reading(self.problem)
            if not any(s.equations or s.negative_text() for s in reading.alternatives):
                return Unknown("there is no word equation")
            graphs = [
                Graph(systems, reading.automata, self.budget)
                for systems in _relaxations(reading.alternatives)
            ]
            self._finder = ModelFinder(self.problem, reading)
            self._tasks = [_Exploration(graph, self._finder) for graph in graphs]
            self._tasks.append(_Guidance(graphs, self._finder))
        finder = self._finder
        steps = self.budget.steps_left()
        if len(finder.reading.symbols) > _MANY_VARIABLES and self._tasks[0].spent > _FIRST_TRY:
            steps //= _SLOWDOWN
        with self.budget.at_most(steps):
            answer = take_turns(self._tasks, self.budget, finder.reading.is_exact)
            return answer or Unknown(finder.obstacle or "the word equations are undecided")
        raise OutOfSteps


class _Exploration(Task):
    def __init__(self, graph: Graph, finder: ModelFinder) -> None:
        super().__init__()
        self._graph = graph
        self._finder = finder
        self._has_reported = False

    def has_work(self) -> bool:
        return not self._graph.is_finished()

    def advance(self) -> Sat | Unsat | None:
        graph, finder = self._graph, self._finder
        model = finder.advance(graph)
        if model is not None:
            return Sat(model)
        if graph.is_finished() and graph.is_refuted():
            return Unsat()
        if graph.vertices[0].is_covered and not self._has_reported:
            self._has_reported = True
            if len(graph.vertices[0].edges) == 1:
                facts = finder.reading.length_facts(graph.vertices[1].system)
                finder.problem.facts += [f for f in facts if f not in finder.problem.facts]
        return None


class _Guidance(Task):
    """Starts a `LengthGuide`, and so z3, only when the searches have had their chance."""

    def __init__(self, graphs: list[Graph], finder: ModelFinder) -> None:
        super().__init__(STEPS_TO_LOAD_ARITHMETIC)
        self._graphs = graphs
        self._finder = finder
        self._guide: LengthGuide | None = None

    def has_work(self) -> bool:
        return self._guide is None or self._guide.has_work()

    def advance(self) -> Sat | Unsat | None:
        if self._guide is None:
            from strsolve.procedures.equations import guide

            self._guide = guide.LengthGuide(self._graphs, self._finder)
        return self._guide.advance()


def _relaxations(systems: list[System]) -> list[list[System]]:
    """The systems, and copies without the parts that can make a graph infinite."""
    found = [systems]
    if any(system.inequalities for system in systems):
        found.append([system.copy() for system in systems])
        for system in found[-1]:
            system.inequalities = []
    if any(system.negative_text() for system in systems):
        found.append([system.copy() for system in found[-1]])
        for system in found[-1]:
            system.disequations, system.exclusions = [], []
    return found

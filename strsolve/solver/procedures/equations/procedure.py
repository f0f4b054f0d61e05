"""Searches of several Nielsen graphs, and arithmetic over them, in turns."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING
from smtlib_frontend.printer import print_term
from strsolve.base.model import Answer, Sat, Unknown, Unsat
from strsolve.base.trace import TRACE
from strsolve.solver.procedures.equations.graph import NielsenGraph
from strsolve.solver.procedures.equations.models import SolutionBuilder
from strsolve.solver.procedures.equations.system import WordSystem
from strsolve.solver.procedures.equations.word_problem import WordProblem
from strsolve.solver.procedures.interface import Problem, Procedure
from strsolve.solver.procedures.turns import STEPS_TO_LOAD_ARITHMETIC, Task, take_turns

if TYPE_CHECKING:
    from strsolve.solver.procedures.equations.length_reasoning import LengthReasoner


class Equations(Procedure):
    """Word equations by Nielsen transformation, with the graph's loops read as counters.

    Takes conjunctions of equations, disequations, containments, memberships, length constraints
    and a few `str.replace` terms. Any other string term counts as a variable.

    Answers `sat`, `unsat`, or `unknown` if what it left out matters or a model is too long.
    Within its limit on memory, it is complete for equations and memberships if no variable
    occurs more than twice, or if all lengths are bounded.

    After Lin and Majumdar, "Quadratic Word Equations with Length Constraints, Counter Systems, and
    Presburger Arithmetic with Divisibility" (2018).
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._builder: SolutionBuilder | None = None
        self._tasks: list[Task] = []

    def run(self) -> Answer:
        if self._builder is None:
            word_problem = WordProblem(self.problem)
            if not any(s.equations or s.negative_text() for s in word_problem.alternatives):
                return Unknown("there is no word equation")
            for number, term in enumerate(word_problem.symbols if TRACE.is_on else ()):
                TRACE.note(f"x{number} is {print_term(term)}")
            graphs = [
                NielsenGraph(systems, word_problem.regular, self.budget)
                for systems in _relaxations(word_problem.alternatives)
            ]
            self._builder = SolutionBuilder(self.problem, word_problem)
            self._tasks = [_GraphSearch(graph, self._builder) for graph in graphs]
            self._tasks.append(_LengthReasoning(graphs, self._builder))
        builder = self._builder
        answer = take_turns(self._tasks, self.budget, builder.word_problem.is_exact)
        return answer or Unknown(builder.obstacle or "the word equations are undecided")


class _GraphSearch(Task):
    def __init__(self, graph: NielsenGraph, builder: SolutionBuilder) -> None:
        super().__init__()
        self._graph = graph
        self._builder = builder

    def has_work(self) -> bool:
        return not self._graph.is_finished()

    def advance(self) -> Sat | Unsat | None:
        model = self._builder.advance(self._graph)
        if model is not None:
            return Sat(model)
        if self._graph.is_finished() and self._graph.is_refuted():
            TRACE.inference("graph-has-no-solved-system")
            return Unsat()
        return None


class _LengthReasoning(Task):
    """Starts a `LengthReasoner`, and so z3, only when the searches have had their chance."""

    def __init__(self, graphs: list[NielsenGraph], builder: SolutionBuilder) -> None:
        super().__init__(STEPS_TO_LOAD_ARITHMETIC)
        self._graphs = graphs
        self._builder = builder
        self._reasoner: LengthReasoner | None = None

    def has_work(self) -> bool:
        return self._reasoner is None or self._reasoner.has_work()

    def advance(self) -> Sat | Unsat | None:
        if self._reasoner is None:
            from strsolve.solver.procedures.equations import length_reasoning

            self._reasoner = length_reasoning.LengthReasoner(self._graphs, self._builder)
        return self._reasoner.advance()


def _relaxations(systems: list[WordSystem]) -> list[list[WordSystem]]:
    """The systems, and copies without the parts that can make a graph infinite."""
    found = [systems]
    if any(system.inequalities for system in systems):
        found.append([system.copy() for system in systems])
        for system in found[-1]:
            system.inequalities = []
    if any(system.negative_text() for system in systems):
        found.append([system.copy() for system in found[-1]])
        for system in found[-1]:
            system.disequations, system.non_containments = [], []
    return found

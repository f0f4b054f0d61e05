"""The Chains procedure: build each system's machine, then search it and count over it in turns."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Final
from strsolve.base.budget import Unsupported
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.base.trace import TRACE
from strsolve.solver.procedures.chains.alphabet import representatives
from strsolve.solver.procedures.chains.delays import DelaySearch
from strsolve.solver.procedures.chains.invariants import DelayInvariant
from strsolve.solver.procedures.chains.join import EquationJoin
from strsolve.solver.procedures.chains.multitrack import Multitrack, MultitrackBuilder, reversal
from strsolve.solver.procedures.chains.product import CascadeProduct
from strsolve.solver.procedures.chains.systems import ChainSystem, TrackComparison, systems_of
from strsolve.solver.procedures.interface import Problem, Procedure
from strsolve.solver.procedures.turns import STEPS_TO_LOAD_ARITHMETIC, Task, take_turns

if TYPE_CHECKING:
    from strsolve.solver.procedures.chains.counting import LetterCount

# The steps that the first search gets before the others start.
_HEAD_START: Final = 500
_STEPS_BEFORE_INVARIANTS: Final = 2_000
_FIRST_WIDTH: Final = 4
_MAX_WIDTH: Final = 64
_MAX_INVARIANT_SIZE: Final = 500_000
_FIRST_COUNTED_STATES: Final = 64
_COUNTED_GROWTH: Final = 4
_MAX_COUNTED_STATES: Final = 3_000


class Chains(Procedure):
    """Compares the outputs of chains of transducers on the same input.

    Takes equations and disequations between transductions and concatenations of a few variables,
    with memberships and lengths: whether sanitizers are equivalent, idempotent or injective, the
    fixed points of a transducer, Post's correspondence problem. Answers `sat`, `unsat` or
    `unknown`. Complete for one disequation with memberships. With equations it finds a solution
    if there is one, memory allowing, and refutes where delays are bounded, where a regular
    invariant of the delays excludes the end, or where letter counts clash.

    Béal, Carton, Prieur, Sakarovitch, "Squaring Transducers", 2003.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._unbuilt: list[_SystemMachine] | None = None
        self._tasks: list[Task] = []
        self._is_exact = False

    def run(self) -> Answer:
        if self._unbuilt is None:
            self._unbuilt = [_SystemMachine(self.problem, s) for s in systems_of(self.problem)]
        while self._unbuilt:
            self._unbuilt[-1].build()
            built = self._unbuilt.pop()
            self._tasks += _tasks(built)
            self._is_exact = self._is_exact or built.system.is_exact
        answer = take_turns(self._tasks, self.budget, self._is_exact)
        return answer or Unknown("the chains of transducers are undecided")


class _SystemMachine:
    """A system with its machine, which its tasks share once it is built."""

    def __init__(self, problem: Problem, system: ChainSystem) -> None:
        self.problem = problem
        self.system = system
        self.budget = budget = problem.context.budget
        self.machine: Multitrack = []
        # Whether some run is known to satisfy all the comparisons.
        self.has_run = False
        stages = [stage.transducer for cascade in system.cascades for stage in cascade.stages]
        disequations = sum([not comparison.is_equal for comparison in system.comparisons])
        letters = representatives(stages, disequations, budget, problem.context.languages.alphabet)
        self._builders: list[MultitrackBuilder] = [
            CascadeProduct(cascade, [system.tag(s) for s in cascade.sources], letters, budget)
            for cascade in system.cascades
        ]
        self._reversal: Multitrack | None = None

    def build(self) -> None:
        """Goes on after `OutOfSteps`. The join of two products takes their place."""
        system = self.system
        if system.joining is not None and len(self._builders) > 1:
            first, second = [product.build() for product in self._builders]
            self._builders = [EquationJoin(first, second, system.joining, self.budget)]
        self.machine = self._builders[0].build()
        self._builders = []
        size = f"{len(self.machine)} states, {len(system.tracks)} tracks"
        TRACE.inference("multitrack-product", size)

    def machine_read(self, is_backward: bool) -> Multitrack:
        if not is_backward:
            return self.machine
        if self._reversal is None:
            self._reversal = reversal(self.machine, self.budget)
        return self._reversal

    def checked(self, model: Model) -> Sat | None:
        is_model = self.system.has_only_variables and self.problem.is_satisfied_by(model)
        return Sat(model) if is_model else None


def _tasks(built: _SystemMachine) -> list[Task]:
    """Searches and invariants in both directions, and counts."""
    equations = [comparison for comparison in built.system.comparisons if comparison.is_equal]
    first = _SearchTask(built, False)
    tasks: list[Task] = [first]
    if equations:
        tasks.append(_SearchTask(built, True))
    tasks += [_InvariantTask(built, each, way) for each in equations for way in (False, True)]
    if built.system.others or equations:
        tasks.append(_CountingTask(built, first))
    return tasks


class _SearchTask(Task):
    """A search over delays, in one direction."""

    def __init__(self, built: _SystemMachine, is_backward: bool) -> None:
        super().__init__(_HEAD_START if is_backward else 0)
        self._built = built
        self._is_backward = is_backward
        self.search: DelaySearch | None = None
        # An input that has been found and not yet tried.
        self._word: str | None = None

    def has_work(self) -> bool:
        return self.search is None or self._word is not None or not self.search.is_finished()

    def advance(self) -> Sat | Unsat | None:
        built = self._built
        if self.search is None:
            machine = built.machine_read(self._is_backward)
            wants_all = len(built.system.others) > 0
            self.search = DelaySearch(machine, built.system.comparisons, wants_all, built.budget)
        if self._word is None:
            self._word = self.search.advance()
        direction = "backward" if self._is_backward else "forward"
        if self._word is not None:
            TRACE.inference(f"{direction}-run", "an input satisfies the comparisons")
            built.has_run = True
            word = self._word[::-1] if self._is_backward else self._word
            answer = built.checked(built.system.model_of(word))
            self._word = None
            return answer
        if self.search.has_run or not self.search.is_complete():
            return None
        size = len(self.search.graph)
        TRACE.inference(f"{direction}-delays", f"none of the {size} configurations can end a run")
        return Unsat()


class _InvariantTask(Task):
    """Looks for an invariant that refutes one equation, with ever wider windows."""

    def __init__(self, built: _SystemMachine, equation: TrackComparison, is_backward: bool) -> None:
        super().__init__(_STEPS_BEFORE_INVARIANTS)
        self._built = built
        self._equation = equation
        self._is_backward = is_backward
        self._width = _FIRST_WIDTH
        self._invariant: DelayInvariant | None = None

    def has_work(self) -> bool:
        is_too_large = self._invariant is not None and self._invariant.size() > _MAX_INVARIANT_SIZE
        return self._width <= _MAX_WIDTH and not is_too_large and not self._built.has_run

    def advance(self) -> Unsat | None:
        built = self._built
        if self._invariant is None:
            machine = built.machine_read(self._is_backward)
            self._invariant = DelayInvariant(machine, self._equation, self._width, built.budget)
        self._invariant.advance()
        if self._invariant.lets_a_run_end:
            self._invariant = None
            self._width += max(2, self._width // 3)
        elif self._invariant.is_closed():
            direction = "backward" if self._is_backward else "forward"
            TRACE.inference(f"{direction}-invariant", f"windows of {self._width} letters")
            return Unsat()
        return None


class _CountingTask(Task):
    """Counts over the machine, which has too many runs, and then over ever more of the search's
    graph, which has too few until the search is complete."""

    def __init__(self, built: _SystemMachine, search_task: _SearchTask) -> None:
        super().__init__(STEPS_TO_LOAD_ARITHMETIC)
        self._built = built
        self._search_task = search_task
        self._count: LetterCount | None = None
        self._has_every_run = True
        self._is_machine_counted = len(built.machine) > _MAX_COUNTED_STATES
        self._counted_states = 0
        self._is_done = not built.system.others

    def has_work(self) -> bool:
        if self._count is not None or not self._is_machine_counted:
            return True
        search = self._search_task.search
        if self._is_done or search is None or not search.has_run:
            return False
        return search.is_finished() or len(search.graph) > 2 * self._counted_states

    def advance(self) -> Sat | Unsat | None:
        if self._count is None:
            self._count = self._next_count()
        try:
            model = self._count.solve()
        except Unsupported:
            self._count = None
            return None
        TRACE.inference("letter-counts", "no run has them" if model is None else "a run has them")
        answer = Unsat() if self._has_every_run else None
        found = answer if model is None else self._built.checked(model)
        self._count = None
        return found

    def _next_count(self) -> LetterCount:
        from strsolve.solver.procedures.chains import counting

        built, search = self._built, self._search_task.search
        if not self._is_machine_counted or search is None:
            count = counting.LetterCount(built.problem, built.system, built.machine)
            self._is_machine_counted = True
            return count
        size = min(
            len(search.graph),
            _MAX_COUNTED_STATES,
            _COUNTED_GROWTH * self._counted_states + _FIRST_COUNTED_STATES,
        )
        part = [[edge for edge in row if edge[2] < size] for row in search.graph[:size]]
        count = counting.LetterCount(built.problem, built.system, part)
        self._counted_states = size
        is_whole = size == len(search.graph)
        self._has_every_run = is_whole and search.is_complete()
        self._is_done = size == _MAX_COUNTED_STATES or (is_whole and search.is_finished())
        return count

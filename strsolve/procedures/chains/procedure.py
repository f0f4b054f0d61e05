"""Equations and disequations between chains of transducers.

These are Post's correspondence problem, the fixed points of a transducer, and whether sanitizers
are equivalent, idempotent or injective.
"""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Final
from strsolve.budget import Budget, Unsupported
from strsolve.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.procedures.chains.alphabet import representatives
from strsolve.procedures.chains.join import Join
from strsolve.procedures.chains.machine import Machine, mirrored
from strsolve.procedures.chains.overhangs import OverhangSearch
from strsolve.procedures.chains.product import Product
from strsolve.procedures.chains.reading import Comparison, Network, networks_of
from strsolve.procedures.interface import Problem, Procedure
from strsolve.procedures.turns import STEPS_TO_LOAD_ARITHMETIC, Task, take_turns
from strsolve.rewrite.concrete import value_of

if TYPE_CHECKING:
    from strsolve.procedures.chains.counting import Count

# The steps that the first search gets before the others start.
_HEAD_START: Final = 500
_MAX_COUNTED_STATES: Final = 3_000


class Chains(Procedure):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._assemblies: list[_Assembly] | None = None
        self._tasks: list[Task] = []
        self._is_exact = False

    def run(self) -> Answer:
        if self._assemblies is None:
            self._assemblies = [_Assembly(net, self.budget) for net in networks_of(self.problem)]
        while self._assemblies:
            network, machine = self._assemblies[-1].network, self._assemblies[-1].build()
            self._tasks += _tasks(_Subject(self.problem, network, machine))
            self._is_exact = self._is_exact or network.is_exact
            self._assemblies.pop()
        answer = take_turns(self._tasks, self.budget, self._is_exact)
        return answer or Unknown("the chains of transducers are undecided")


class _Assembly:
    """Builds a network's machine, over as many rounds as it takes."""

    def __init__(self, network: Network, budget: Budget) -> None:
        self.network = network
        self._budget = budget
        letters = representatives(network)
        self._products = [
            Product(tape, [network.tag(source) for source in tape.sources], letters, budget)
            for tape in network.tapes
        ]
        self._join: Join | None = None

    def build(self) -> Machine:
        machines = [product.build() for product in self._products]
        if self.network.joint is None:
            return machines[0]
        if self._join is None:
            self._join = Join(machines[0], machines[1], self.network.joint, self._budget)
        return self._join.build()


class _Subject:
    def __init__(self, problem: Problem, network: Network, machine: Machine) -> None:
        self.problem = problem
        self.network = network
        self.machine = machine

    def tried(self, model: Model) -> Sat | None:
        languages = self.problem.context.languages
        if not self.network.has_only_variables:
            return None
        holds = all(value_of(term, model, languages) is True for term in self.problem.assertions)
        return Sat(model) if holds else None


def _tasks(subject: _Subject) -> list[Task]:
    """Searches in both directions, for all comparisons together and for each alone; and counts."""
    comparisons = subject.network.comparisons
    first = _Exploration(subject, comparisons, False, 0)
    tasks: list[Task] = [first]
    alone = [[comparison] for comparison in comparisons] if len(comparisons) > 1 else []
    tasks += [_Exploration(subject, part, False, _HEAD_START) for part in alone]
    for part in [comparisons, *alone]:
        if any(comparison.is_equal for comparison in part):
            tasks.append(_Exploration(subject, part, True, _HEAD_START))
    if subject.network.rest or any(comparison.is_equal for comparison in comparisons):
        tasks.append(_Counting(subject, first))
    return tasks


class _Exploration(Task):
    def __init__(
        self, subject: _Subject, comparisons: list[Comparison], is_backward: bool, handicap: int
    ) -> None:
        super().__init__(handicap)
        self._subject = subject
        self._comparisons = comparisons
        self._is_backward = is_backward
        self.search: OverhangSearch | None = None
        # An input that has been found and not yet tried.
        self._word: str | None = None

    def has_work(self) -> bool:
        if self.search is None or self._word is not None:
            return True
        # A search for some of the comparisons is there to refute them.
        is_partial = self._comparisons is not self._subject.network.comparisons
        return not self.search.is_finished() and not (is_partial and self.search.has_run)

    def advance(self) -> Sat | Unsat | None:
        subject = self._subject
        if self.search is None:
            budget = subject.problem.context.budget
            machine = mirrored(subject.machine, budget) if self._is_backward else subject.machine
            wants_all = len(subject.network.rest) > 0
            self.search = OverhangSearch(machine, self._comparisons, wants_all, budget)
        if self._word is None:
            self._word = self.search.advance()
        if self._word is not None:
            word = self._word[::-1] if self._is_backward else self._word
            answer = subject.tried(subject.network.model_of(word))
            self._word = None
            return answer
        return Unsat() if self.search.is_complete() and not self.search.has_run else None


class _Counting(Task):
    """Counts over the machine, which has too many runs, and then over ever more of the search's
    graph, which has too few until the search is complete."""

    def __init__(self, subject: _Subject, exploration: _Exploration) -> None:
        super().__init__(STEPS_TO_LOAD_ARITHMETIC)
        self._subject = subject
        self._exploration = exploration
        self._count: Count | None = None
        self._has_every_run = True
        self._is_machine_counted = len(subject.machine) > _MAX_COUNTED_STATES
        self._counted_states = 0
        self._is_done = not subject.network.rest

    def has_work(self) -> bool:
        if self._count is not None or not self._is_machine_counted:
            return True
        search = self._exploration.search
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
        answer = Unsat() if self._has_every_run else None
        found = answer if model is None else self._subject.tried(model)
        self._count = None
        return found

    def _next_count(self) -> Count:
        from strsolve.procedures.chains import counting

        subject, search = self._subject, self._exploration.search
        if not self._is_machine_counted or search is None:
            count = counting.Count(subject.problem, subject.network, subject.machine)
            self._is_machine_counted = True
            return count
        size = min(len(search.graph), _MAX_COUNTED_STATES, 4 * self._counted_states + 64)
        part = [[edge for edge in row if edge[2] < size] for row in search.graph[:size]]
        count = counting.Count(subject.problem, subject.network, part)
        self._counted_states = size
        self._has_every_run = search.is_complete() and size == len(search.graph)
        self._is_done = size == _MAX_COUNTED_STATES or (
            search.is_finished() and size == len(search.graph)
        )
        return count

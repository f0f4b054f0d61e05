"""Arithmetic over the searches: it refutes by lengths and counts, or proposes lengths to try."""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, equal, implies, length, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term, fresh, integer
from smtlib_frontend.walk import postorder
from strsolve.budget import Unsupported
from strsolve.model import Sat, Unsat
from strsolve.procedures.equations.formulas import (
    CounterSystem,
    count_formula,
    fresh_lengths,
    length_formula,
    lengths_after,
    term_of,
)
from strsolve.procedures.equations.graph import Graph
from strsolve.procedures.equations.models import ModelFinder
from strsolve.procedures.equations.rows import CONSTANT, negated

# The most counters, over all components of a graph, that are put to arithmetic.
_MAX_COUNTERS: Final = 4_000
_VERTICES_PER_PROPOSAL: Final = 300


class LengthGuide:
    def __init__(self, graphs: list[Graph], finder: ModelFinder) -> None:
        problem, reading = finder.problem, finder.reading
        self._reading = reading
        self._finder = finder
        self._budget = problem.context.budget
        self._lengths = {name: length(term) for term, name in reading.symbols.items()}
        self._uncounted = graphs[:1]
        self._unread = list(graphs)
        self._solver = problem.context.arith_solver()
        for formula in reading.arithmetic:
            self._solver.add(formula)
        self._solver.add(length_formula(reading.common, self._lengths, reading.automata))
        measured = set(postorder(reading.arithmetic))
        in_rows = {name for row in reading.common.inequalities for name in row}
        self._pinned = [
            name for name, term in self._lengths.items() if term in measured or name in in_rows
        ]
        # Assuming this rules out the proposals that were abandoned and not refuted.
        self._is_new = fresh("new", BOOL)
        self._is_unchecked = True
        self._is_exhausted = False
        self._trial: Graph | None = None
        self._proposal: list[Term] = []

    def has_work(self) -> bool:
        is_proposing = len(self._pinned) > 0 and not self._is_exhausted
        is_readable = any(graph.is_finished() for graph in self._unread)
        return self._is_unchecked or is_proposing or is_readable

    def advance(self) -> Sat | Unsat | None:
        finished = [graph for graph in self._unread if graph.is_finished()]
        if self._uncounted and self._uncounted[0].vertices[0].is_covered:
            self._learn(self._counts(self._uncounted[0]))
            self._uncounted = []
        elif finished:
            counters = CounterSystem(finished[0], self._reading.automata, self._budget)
            size = sum([len(part) for part in counters.components]) * len(self._lengths)
            if size <= _MAX_COUNTERS:
                self._learn(counters.formula(self._lengths))
            self._unread.remove(finished[0])
        elif self._trial is not None:
            return self._try_proposal(self._trial)
        else:
            try:
                return self._propose()
            except Unsupported:
                self._is_unchecked, self._is_exhausted = False, True
        return None

    def _learn(self, formula: Term) -> None:
        self._solver.add(formula)
        self._is_unchecked = True
        self._trial = None

    def _counts(self, graph: Graph) -> Term:
        """Lengths and letter counts in the simplified alternatives."""
        automata, cases = self._reading.automata, []
        for path, vertex in graph.vertices[0].edges:
            own = fresh_lengths(list(self._lengths))
            rows = lengths_after(path, list(own), self._budget)
            self._budget.spend(20 * len(own) + 10 * len(vertex.system.equation_text()))
            parts = [equal(self._lengths[name], term_of(row, own)) for name, row in rows.items()]
            parts.append(length_formula(vertex.system, own, automata))
            parts.append(count_formula(vertex.system, own, automata))
            cases.append(all_of(parts))
        return any_of(cases)

    def _propose(self) -> Sat | Unsat | None:
        solver = self._solver
        has_proposal = solver.check([self._is_new])
        if not has_proposal and not solver.check():
            return Unsat()
        self._is_unchecked, self._is_exhausted = False, not has_proposal
        if has_proposal and self._pinned:
            values = {name: solver.int_value(self._lengths[name]) for name in self._pinned}
            self._proposal = [equal(self._lengths[n], integer(v)) for n, v in values.items()]
            rows = [{n: 1, CONSTANT: -v} if v else {n: 1} for n, v in values.items()]
            systems = [system.copy() for system in self._reading.alternatives]
            for system in systems:
                system.inequalities = system.inequalities + rows + [negated(row) for row in rows]
            self._trial = Graph(systems, self._reading.automata, self._budget)
        return None

    def _try_proposal(self, trial: Graph) -> Sat | Unsat | None:
        if not trial.is_finished() and len(trial.vertices) < _VERTICES_PER_PROPOSAL:
            model = self._finder.advance(trial)
            return None if model is None else Sat(model)
        other = negate(all_of(self._proposal))
        self._solver.add(other if trial.is_refuted() else implies(self._is_new, other))
        self._trial = None
        return None

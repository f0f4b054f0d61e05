"""Arithmetic over the graphs: it refutes by their counter systems, or guesses lengths."""

from __future__ import annotations

from smtlib_frontend.build import all_of, equal, implies, length, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term, fresh, integer
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Unsupported
from strsolve.base.linear.forms import unit_form
from strsolve.base.model import Sat, Unsat
from strsolve.base.trace import TRACE
from strsolve.solver.procedures.equations.graph import NielsenGraph
from strsolve.solver.procedures.equations.length_formulas import CounterSystem, length_formula
from strsolve.solver.procedures.equations.models import SolutionBuilder

# The most counters, over all components of a graph, that are put to arithmetic.
_MAX_COUNTERS: Final = 4_000
_VERTICES_PER_GUESS: Final = 300


class LengthReasoner:
    def __init__(self, graphs: list[NielsenGraph], builder: SolutionBuilder) -> None:
        problem, word_problem = builder.problem, builder.word_problem
        self._word_problem = word_problem
        self._builder = builder
        self._budget = problem.context.budget
        self._lengths = {name: length(term) for term, name in word_problem.symbols.items()}
        self._unread = list(graphs)
        self._solver = problem.context.arith_solver()
        for formula in word_problem.arithmetic:
            self._solver.add(formula)
        self._solver.add(length_formula(word_problem.common, self._lengths, word_problem.regular))
        measured = set(postorder(word_problem.arithmetic))
        bounded = {name for form in word_problem.common.inequalities for name in form.coefficients}
        self._measured = [
            name for name, term in self._lengths.items() if term in measured or name in bounded
        ]
        # Assuming this rules out the guesses that were abandoned and not refuted.
        self._is_new = fresh("new", BOOL)
        self._is_unchecked = True
        self._is_exhausted = False
        self._trial: NielsenGraph | None = None
        self._guess: list[Term] = []

    def has_work(self) -> bool:
        is_guessing = len(self._measured) > 0 and not self._is_exhausted
        is_readable = any(graph.is_finished() for graph in self._unread)
        return self._is_unchecked or is_guessing or is_readable

    def advance(self) -> Sat | Unsat | None:
        finished = [graph for graph in self._unread if graph.is_finished()]
        if finished:
            counters = CounterSystem(finished[0], self._word_problem.regular, self._budget)
            size = sum([len(part) for part in counters.components]) * len(self._lengths)
            if size <= _MAX_COUNTERS:
                self._learn("counter-system", counters.formula(self._lengths))
                self._is_unchecked = True
            self._unread.remove(finished[0])
        elif self._trial is not None:
            return self._try_guess(self._trial)
        else:
            try:
                return self._guess_lengths()
            except Unsupported:
                self._is_unchecked, self._is_exhausted = False, True
        return None

    def _guess_lengths(self) -> Sat | Unsat | None:
        solver = self._solver
        has_guess = solver.check([self._is_new])
        if not has_guess and not solver.check():
            TRACE.inference("no-lengths")
            return Unsat()
        self._is_unchecked, self._is_exhausted = False, not has_guess
        if has_guess and self._measured:
            values = {name: solver.int_value(self._lengths[name]) for name in self._measured}
            self._guess = [equal(self._lengths[n], integer(v)) for n, v in values.items()]
            forms = [unit_form(name).shifted(-value) for name, value in values.items()]
            TRACE.formulas("guess", self._guess)
            systems = [system.copy() for system in self._word_problem.alternatives]
            for system in systems:
                system.inequalities = system.inequalities + forms + [-form for form in forms]
            self._trial = NielsenGraph(systems, self._word_problem.regular, self._budget)
        return None

    def _try_guess(self, trial: NielsenGraph) -> Sat | Unsat | None:
        if not trial.is_finished() and len(trial.vertices) < _VERTICES_PER_GUESS:
            model = self._builder.advance(trial)
            return None if model is None else Sat(model)
        other = negate(all_of(self._guess))
        if trial.is_refuted():
            self._learn("lengths-refuted", other)
        else:
            self._learn("lengths-abandoned", implies(self._is_new, other))
        return None

    def _learn(self, name: str, lemma: Term) -> None:
        TRACE.lemma(name, lemma)
        self._solver.add(lemma)
        self._trial = None

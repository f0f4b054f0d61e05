"""From a solved vertex to a model of the problem."""

from __future__ import annotations

from smtlib_frontend.build import ZERO, all_of, any_of, equal, length, negate
from smtlib_frontend.hints import TYPE_CHECKING, Final
from smtlib_frontend.terms import Term
from strsolve.base.budget import (
    COPIES_PER_STEP,
    STEPS_TO_BUILD,
    STEPS_TO_SET_UP,
    STEPS_TO_VISIT,
    Unsupported,
    check_witness_length,
)
from strsolve.base.model import Model, Value
from strsolve.base.trace import TRACE
from strsolve.solver.procedures.equations.counting import length_difference
from strsolve.solver.procedures.equations.graph import NielsenGraph, Vertex
from strsolve.solver.procedures.equations.system import WordSystem
from strsolve.solver.procedures.equations.word_problem import WordProblem
from strsolve.solver.procedures.equations.words import variables_of
from strsolve.solver.procedures.interface import Problem

if TYPE_CHECKING:
    from strsolve.bridge.solver import ArithSolver

_REPAIR_PASSES: Final = 24
_STEPS_PER_QUERY: Final = 100
_CHARACTERS_JOINED_PER_STEP: Final = 1024


class SolutionBuilder:
    def __init__(self, problem: Problem, word_problem: WordProblem) -> None:
        self.problem = problem
        self.word_problem = word_problem
        self._budget = problem.context.budget
        self._variables = list(word_problem.symbols.values())
        self._solver: ArithSolver | None = None
        self._lengths: dict[str, Term] = {}
        # Why a model that exists was not built.
        self.obstacle = ""

    def advance(self, graph: NielsenGraph) -> Model | None:
        """Take one step in an unfinished graph, and look at the solved systems that it brings."""
        if not graph.unexamined:
            graph.expand()
        while graph.unexamined:
            model = self._examine(graph.unexamined[0])
            del graph.unexamined[0]
            if model is not None:
                return model
        return None

    def _examine(self, vertex: Vertex) -> Model | None:
        """A model by way of a solved vertex. Covers the vertex if its lengths are impossible."""
        system = vertex.system
        lengths = self._lengths_by_repair(system, [])
        if lengths is not None:
            model = self._checked_model(vertex, lengths, {})
            if model is None and system.negative_text():
                longer = self._lengths_by_repair(system, variables_of(system.negative_text()))
                model = self._checked_model(vertex, longer or lengths, {})
            if model is not None or not (self.word_problem.arithmetic or system.disequations):
                return model
        return self._by_arithmetic(vertex)

    def _lengths_by_repair(self, system: WordSystem, nonempty: list[str]) -> dict[str, int] | None:
        """Raises one variable of each false inequality at a time, which spares loading z3."""
        forms = list(system.inequalities)
        for left, right in system.equations:
            form = length_difference(left, right)
            forms += [form, -form]
        lengths = system.low | {name: max(1, system.low.get(name, 0)) for name in nonempty}
        domains = self.word_problem.regular.domains(system) or {}
        for _ in range(_REPAIR_PASSES):
            self._budget.spend(STEPS_TO_VISIT * (len(forms) + len(domains)))
            before = dict(lengths)
            for form in forms:
                shortfall = -form.value_at(lengths)
                if shortfall > 0:
                    options = [
                        (name in system.high, -shortfall % factor, name)
                        for name, factor in form.coefficients.items()
                        if factor > 0
                    ]
                    if not options:
                        return None
                    name = min(options)[2]
                    lengths[name] = lengths.get(name, 0) - (-shortfall // form.coefficients[name])
            for name, domain in domains.items():
                if lengths[name] not in domain.lengths:
                    lengths[name] += 1
            if lengths == before:
                return lengths
        return None

    def _by_arithmetic(self, vertex: Vertex) -> Model | None:
        from strsolve.solver.procedures.equations import length_formulas

        system, word_problem = vertex.system, self.word_problem
        if self._solver is None:
            self._solver = self.problem.context.arith_solver()
            self._lengths = length_formulas.fresh_lengths(self._variables)
        solver, lengths = self._solver, self._lengths
        own = length_formulas.length_formula(system, lengths, word_problem.regular)
        self._budget.spend(_STEPS_PER_QUERY + STEPS_TO_SET_UP * len(lengths))
        if not solver.check([own]):
            TRACE.inference("no-lengths-at-vertex", str(vertex.index))
            vertex.is_covered = True
            return None
        wanted = [own, *word_problem.arithmetic]
        if word_problem.arithmetic:
            forms = length_formulas.lengths_after(vertex.path(), self._variables, self._budget)
            for term, name in word_problem.symbols.items():
                wanted.append(equal(length(term), length_formulas.term_of(forms[name], lengths)))
        unequal = []
        for group in system.disequations:
            gaps = [length_formulas.term_of(length_difference(*pair), lengths) for pair in group]
            unequal.append(any_of([negate(equal(gap, ZERO)) for gap in gaps]))
        for attempt in dict.fromkeys([all_of(wanted + unequal), all_of(wanted)]):
            if attempt is own or solver.check([attempt]):
                found = {name: solver.int_value(term) for name, term in lengths.items()}
                return self._checked_model(vertex, found, self.problem.arithmetic_values(solver))
        return None

    def _checked_model(
        self, vertex: Vertex, lengths: dict[str, int], numbers: dict[Term, Value]
    ) -> Model | None:
        problem = self.problem
        try:
            words = self._words(vertex, lengths)
            model = Model(numbers)
            for variable in problem.variables:
                if variable in self.word_problem.symbols:
                    model.values[variable] = words[self.word_problem.symbols[variable]]
            return model if problem.is_satisfied_by(model) else None
        except Unsupported as error:
            self.obstacle = str(error)
            return None

    def _words(self, vertex: Vertex, lengths: dict[str, int]) -> dict[str, str]:
        """Values for the variables at the start. Free ones get letters that nothing else uses."""
        system = vertex.system
        check_witness_length(sum(lengths.values()))
        domains = self.word_problem.regular.domains(system) or {}
        path = vertex.path()
        used = set(system.negative_text()) | set(system.powers.values())
        code = ord("a")
        words = {}
        for name in self._variables:
            size = lengths.get(name, 0)
            if name in domains:
                words[name] = domains[name].word(size, self._budget)
            elif ord(name) in system.powers:
                words[name] = system.powers[ord(name)] * size
            else:
                while size and name in used and chr(code) in used:
                    code += 1
                used.add(chr(code))
                words[name] = chr(code) * size
        for name, image in path[::-1]:
            inner = {ord(symbol): words[symbol] for symbol in variables_of(image)}
            size = len(image) + sum([image.count(chr(c)) * len(w) for c, w in inner.items()])
            check_witness_length(size)
            self._budget.spend(
                STEPS_TO_BUILD + len(image) // COPIES_PER_STEP + size // _CHARACTERS_JOINED_PER_STEP
            )
            words[name] = image.translate(inner)
        return words

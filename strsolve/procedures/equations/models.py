"""From a solved vertex to a model of the problem."""

from __future__ import annotations

from smtlib_frontend.build import ZERO, all_of, any_of, equal, length, negate
from smtlib_frontend.hints import TYPE_CHECKING, Final
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import Term
from strsolve.budget import MAX_WITNESS_LENGTH, WITNESS_TOO_LONG, Unsupported
from strsolve.model import Model, Value
from strsolve.procedures.equations.domains import Domain
from strsolve.procedures.equations.graph import Graph, Vertex
from strsolve.procedures.equations.reading import Reading
from strsolve.procedures.equations.rows import Row, count_row, length_row, negated, value_at
from strsolve.procedures.equations.system import System
from strsolve.procedures.equations.words import variables_of
from strsolve.procedures.interface import Problem
from strsolve.rewrite.concrete import value_of

if TYPE_CHECKING:
    from strsolve.arith.solver import ArithSolver

_REPAIR_PASSES: Final = 24


class ModelFinder:
    def __init__(self, problem: Problem, reading: Reading) -> None:
        self.problem = problem
        self.reading = reading
        self._budget = problem.context.budget
        self._variables = list(reading.symbols.values())
        self._solver: ArithSolver | None = None
        self._lengths: dict[str, Term] = {}
        # Why a model that exists was not built.
        self.obstacle = ""

    def advance(self, graph: Graph) -> Model | None:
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
        lengths = self._easy_lengths(system, {})
        if lengths is not None:
            model = self._tried(vertex, lengths, {})
            if model is None and system.negative_text():
                nonempty = dict.fromkeys(variables_of(system.negative_text()), 1)
                model = self._tried(vertex, self._easy_lengths(system, nonempty) or lengths, {})
            if model is not None or not (self.reading.arithmetic or system.disequations):
                return model
        return self._by_arithmetic(vertex)

    def _domains(self, system: System) -> dict[str, Domain]:
        automata = self.reading.automata
        return (automata and automata.of_variables(system.memberships, system.powers)) or {}

    def _easy_lengths(self, system: System, least: dict[str, int]) -> dict[str, int] | None:
        """Lengths found by raising one variable of each false row, which spares loading z3."""
        rows: list[Row] = list(system.inequalities)
        for left, right in system.equations:
            row = length_row(count_row(left, right))
            rows += [row, negated(row)]
        lengths = dict(system.low)
        for name, bound in least.items():
            lengths[name] = max(bound, lengths.get(name, 0))
        domains = self._domains(system)
        for _ in range(_REPAIR_PASSES):
            self._budget.spend(2 * (len(rows) + len(domains)))
            before = dict(lengths)
            for row in rows:
                shortfall = -value_at(row, lengths)
                if shortfall > 0:
                    options = [
                        (name in system.high, -shortfall % factor, name)
                        for name, factor in row.items()
                        if name and factor > 0
                    ]
                    if not options:
                        return None
                    name = min(options)[2]
                    lengths[name] = lengths.get(name, 0) - (-shortfall // row[name])
            for name, domain in domains.items():
                if lengths[name] not in domain.lengths:
                    lengths[name] += 1
            if lengths == before:
                return lengths
        return None

    def _by_arithmetic(self, vertex: Vertex) -> Model | None:
        from strsolve.procedures.equations import formulas

        system, reading = vertex.system, self.reading
        if self._solver is None:
            self._solver = self.problem.context.arith_solver()
            self._lengths = formulas.fresh_lengths(self._variables)
        solver, lengths = self._solver, self._lengths
        own = formulas.length_formula(system, lengths, reading.automata)
        self._budget.spend(100 + 20 * len(lengths))
        if not solver.check([own]):
            vertex.is_covered = True
            return None
        wanted = [own, *reading.arithmetic]
        if reading.arithmetic:
            rows = formulas.lengths_after(vertex.path(), self._variables, self._budget)
            for term, name in reading.symbols.items():
                wanted.append(equal(length(term), formulas.term_of(rows[name], lengths)))
        unequal = []
        for group in system.disequations:
            gaps = [formulas.term_of(length_row(count_row(*pair)), lengths) for pair in group]
            unequal.append(any_of([negate(equal(gap, ZERO)) for gap in gaps]))
        for attempt in dict.fromkeys([all_of(wanted + unequal), all_of(wanted)]):
            if attempt is own or solver.check([attempt]):
                found = {name: solver.int_value(term) for name, term in lengths.items()}
                return self._tried(vertex, found, self._numbers(solver))
        return None

    def _numbers(self, solver: ArithSolver) -> dict[Term, Value]:
        values: dict[Term, Value] = {}
        for variable in self.problem.variables:
            if variable.sort == INT:
                values[variable] = solver.int_value(variable)
            elif variable.sort == BOOL:
                values[variable] = solver.bool_value(variable)
        return values

    def _tried(
        self, vertex: Vertex, lengths: dict[str, int], numbers: dict[Term, Value]
    ) -> Model | None:
        problem = self.problem
        try:
            words = self._words(vertex, lengths)
            model = Model(numbers)
            for variable in problem.variables:
                if variable in self.reading.symbols:
                    model.values[variable] = words[self.reading.symbols[variable]]
            for assertion in problem.assertions:
                if value_of(assertion, model, problem.context.languages) is not True:
                    return None
        except Unsupported as error:
            self.obstacle = str(error)
            return None
        return model

    def _words(self, vertex: Vertex, lengths: dict[str, int]) -> dict[str, str]:
        """Values for the variables at the start. Free ones get letters that nothing else uses."""
        system = vertex.system
        _check_size(sum(lengths.values()))
        domains = self._domains(system)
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
            _check_size(size)
            self._budget.spend(3 + len(image) // 32 + size // 1024)
            words[name] = image.translate(inner)
        return words


def _check_size(size: int) -> None:
    if size > MAX_WITNESS_LENGTH:
        raise Unsupported(WITNESS_TOO_LONG)

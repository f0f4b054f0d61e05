"""The Propagation procedure: start from the memberships, and add what a model violates."""

from __future__ import annotations

from smtlib_frontend.build import all_of, equal, length, negate
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term
from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.base.trace import TRACE
from strsolve.languages.automata.char_automata import word_automaton
from strsolve.languages.automata.lengths import length_set
from strsolve.solver.procedures.interface import Problem, Procedure
from strsolve.solver.procedures.propagation.backward import BackwardPropagation
from strsolve.solver.procedures.propagation.branches import BranchArithmetic, shortest_values
from strsolve.solver.procedures.propagation.dependencies import DependencyGraph
from strsolve.solver.procedures.propagation.integer_functions import CostEncoding
from strsolve.solver.procedures.propagation.splitting import RegularConstraint
from strsolve.solver.procedures.skeleton import string_leaves
from strsolve.solver.rewrite.concrete import value_of


class Propagation(Procedure):
    """Pulls regular constraints back through string functions to the variables.

    Takes a conjunction of memberships, disequations and arithmetic over concatenations,
    transductions, reversals, substrings, `ite`, lengths, codes and indices of literals.
    Answers `sat`, `unsat` or `unknown`. Complete for such straight-line formulas, unless an
    integer depends on an unknown replacement.

    An equation is relaxed to "each side is a possible value of the other", which is exact where
    one side shares no variable and no integer depends on it. Anything else is left out: `unsat`
    still holds, and a model is kept only if it satisfies every assertion.

    Chen, Hague, Lin, Rümmer, Wu, "Decision Procedures for Path Feasibility of String-Manipulating
    Programs with Complex Operations", 2019; with integers, Chen et al., 2020.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._graph: DependencyGraph | None = None
        # Arithmetic, and each disequation, join the search only once a model needs them.
        self._with_arithmetic = False
        self._disequations: list[Term] = []

    def run(self) -> Answer:
        if self._graph is None:
            self._graph = DependencyGraph(self.problem.assertions, self.languages)
        graph = self._graph
        while True:
            model = self._search(graph, {})
            if model is None:
                return Unsat()
            model = self._satisfy_equations(graph, model)
            if self.problem.is_satisfied_by(model):
                return Sat(model)
            if not self._refine(graph, model):
                return Unknown("the formula is not straight-line")

    def _refine(self, graph: DependencyGraph, model: Model) -> bool:
        """Take in more of the problem, if there is more that the model may have missed."""
        hides_arithmetic = not self.problem.operators.isdisjoint(("ite", "str.substr"))
        if not self._with_arithmetic and (graph.arithmetic or hides_arithmetic):
            TRACE.inference("add-arithmetic")
            self._with_arithmetic = True
            return True
        for atom in graph.disequations:
            if atom not in self._disequations and value_of(atom, model, self.languages):
                TRACE.lemma("add-disequation", negate(atom))
                self._disequations.append(atom)
                self._with_arithmetic = True
                return True
        return False

    def _satisfy_equations(self, graph: DependencyGraph, model: Model) -> Model:
        """Try to make both sides of each equation take the value that one of them has."""
        fixed: dict[Term, str] = {}
        for equation in graph.equations:
            values = [str(value_of(side, model, self.languages)) for side in equation.args]
            if values[0] == values[1]:
                fixed[equation] = values[0]
                continue
            for value in sorted(values, key=len, reverse=True):
                TRACE.inference("fix-equation", "both sides take the value of one")
                fixed[equation] = value
                better = self._search(graph, fixed)
                if better is not None:
                    model = better
                    break
            else:
                break
        return model

    def _search(self, graph: DependencyGraph, fixed: dict[Term, str]) -> Model | None:
        """A model of what is taken in so far, in which some equations have `fixed` values."""
        roots = [(term, RegularConstraint(graph.asserted(term), [])) for term in graph.memberships]
        self.budget.spend(STEPS_TO_BUILD * sum([len(value) for value in fixed.values()]))
        for equation in graph.equations:
            for side, other in (equation.args, equation.args[::-1]):
                is_fixed = equation in fixed
                words = word_automaton(fixed[equation]) if is_fixed else graph.forward(other)
                roots.append((side, RegularConstraint(words, [])))
        if not self._with_arithmetic:
            search = BackwardPropagation(graph, roots, None)
            return search.run(lambda branch: shortest_values(branch, self.budget))
        encoding = self._encode_integers(graph)
        solver = self.context.arith_solver()
        solver.add(all_of(encoding.formulas))
        if not solver.check():
            return None
        roots += [(t, RegularConstraint(graph.any_word, [costs])) for t, costs in encoding.automata]
        search = BackwardPropagation(graph, roots, encoding)
        return search.run(lambda branch: BranchArithmetic(branch, solver, self.problem).solve())

    def _encode_integers(self, graph: DependencyGraph) -> CostEncoding:
        """The arithmetic that holds on every branch, and the cost automata that it speaks of."""
        encoding = CostEncoding(self.languages)
        encoding.formulas += graph.arithmetic
        for equation in graph.equations:
            encoding.formulas.append(equal(length(equation.args[0]), length(equation.args[1])))
        for atom in self._disequations:
            encoding.define_disequation(atom.args[0], atom.args[1])
        conditions = []
        for term in self.problem.subterms:
            if term.op == "str.substr":
                encoding.define_substring(term)
            elif term.op == "ite" and term.sort == STRING:
                conditions.append(term.args[0])
        # A definition can mention further integer functions.
        defined: set[Term] = set()
        pending = string_leaves(encoding.formulas + conditions)
        while pending:
            known = len(encoding.formulas)
            defined.update(pending)
            for term in pending:
                encoding.define_integer(term)
                if term.op == "str.len":
                    encoding.formulas.append(self._possible_lengths(graph, term))
            pending = [t for t in string_leaves(encoding.formulas[known:]) if t not in defined]
        return encoding

    def _possible_lengths(self, graph: DependencyGraph, size: Term) -> Term:
        fact = length_set(graph.forward(size.args[0]), self.budget).constraint(size)
        if fact not in self.problem.facts:
            TRACE.lemma("lengths-of-image", fact)
            self.problem.facts.append(fact)
        return fact

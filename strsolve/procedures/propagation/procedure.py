"""The Propagation procedure: start from the memberships, and add what a model violates."""

from __future__ import annotations

from smtlib_frontend.build import all_of, equal, length, negate
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term
from strsolve.automata.char_automata import word_automaton
from strsolve.automata.lengths import length_set
from strsolve.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.procedures.interface import Problem, Procedure
from strsolve.procedures.propagation.backward import BackwardSearch
from strsolve.procedures.propagation.leaves import MeasuredBranch, shortest_values
from strsolve.procedures.propagation.measures import Measures
from strsolve.procedures.propagation.network import Network
from strsolve.procedures.propagation.splitting import Demand
from strsolve.procedures.skeleton import string_leaves
from strsolve.rewrite.concrete import value_of


class Propagation(Procedure):
    """Decides straight-line conjunctions with lengths, substrings, indices and disequations.

    An equation is relaxed to "each side is a possible value of the other", which is exact where
    one side shares no variable and is not measured. Anything else is left out: `unsat` still
    holds, and a model is kept only if it satisfies every assertion.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._network: Network | None = None
        self._with_arithmetic = False
        self._disequations: list[Term] = []

    def run(self) -> Answer:
        if self._network is None:
            self._network = Network(self.problem.assertions, self.languages)
        network = self._network
        while True:
            model = self._search(network, {})
            if model is None:
                return Unsat()
            model = self._settle_equations(network, model)
            violated = self._violated(self.problem.assertions, model)
            if not violated:
                return Sat(model)
            if not self._refine(network, violated):
                return Unknown("the formula is not straight-line")

    def _violated(self, formulas: list[Term], model: Model) -> list[Term]:
        return [formula for formula in formulas if not value_of(formula, model, self.languages)]

    def _refine(self, network: Network, violated: list[Term]) -> bool:
        hides_arithmetic = not self.problem.operators.isdisjoint(("ite", "str.substr"))
        if not self._with_arithmetic and (network.arithmetic or hides_arithmetic):
            self._with_arithmetic = True
            return True
        for atom in network.disequations:
            if negate(atom) in violated and atom not in self._disequations:
                self._disequations.append(atom)
                self._with_arithmetic = True
                return True
        return False

    def _settle_equations(self, network: Network, model: Model) -> Model:
        """Try to make both sides of each equation take the value that one of them has."""
        pinned: dict[Term, str] = {}
        for equation in network.equations:
            values = [str(value_of(side, model, self.languages)) for side in equation.args]
            if values[0] == values[1]:
                pinned[equation] = values[0]
                continue
            for value in sorted(values, key=len, reverse=True):
                pinned[equation] = value
                settled = self._search(network, pinned)
                if settled is not None:
                    model = settled
                    break
            else:
                break
        return model

    def _search(self, network: Network, pinned: dict[Term, str]) -> Model | None:
        roots = [(term, Demand(network.asserted(term), [])) for term in network.constrained_terms()]
        # Each pinned value is about to become two automata.
        self.budget.spend(4 * sum([len(value) for value in pinned.values()]))
        for equation in network.equations:
            for side, other in (equation.args, equation.args[::-1]):
                is_pinned = equation in pinned
                words = word_automaton(pinned[equation]) if is_pinned else network.forward(other)
                roots.append((side, Demand(words, [])))
        if not self._with_arithmetic:
            search = BackwardSearch(network, roots, None)
            return search.run(lambda branch: shortest_values(branch, self.budget))
        measures = self._measures(network)
        solver = self.context.arith_solver()
        solver.add(all_of(measures.formulas))
        if not solver.check():
            return None
        return BackwardSearch(network, roots, measures).run(
            lambda branch: MeasuredBranch(branch, solver, self.budget).solve(self.problem.variables)
        )

    def _measures(self, network: Network) -> Measures:
        """The arithmetic that holds on every branch, and the meters that it speaks of."""
        measures = Measures(self.budget)
        measures.formulas += network.arithmetic
        for equation in network.equations:
            measures.formulas.append(equal(length(equation.args[0]), length(equation.args[1])))
        for atom in self._disequations:
            measures.define_difference(atom.args[0], atom.args[1])
        conditions = []
        for term in self.problem.subterms:
            if term.op == "str.substr":
                measures.define_slice(term)
            elif term.op == "ite" and term.sort == STRING:
                conditions.append(term.args[0])
        # A definition can mention further measures.
        defined: set[Term] = set()
        pending = string_leaves(measures.formulas + conditions)
        while pending:
            known = len(measures.formulas)
            defined.update(pending)
            for measure in pending:
                measures.define(measure)
                if measure.op == "str.len":
                    measures.formulas.append(self._possible_lengths(network, measure))
            pending = [m for m in string_leaves(measures.formulas[known:]) if m not in defined]
        return measures

    def _possible_lengths(self, network: Network, size: Term) -> Term:
        fact = length_set(network.forward(size.args[0]), self.budget).constraint(size)
        if fact not in self.problem.facts:
            self.problem.facts.append(fact)
        return fact

"""The Propagation procedure: start from the memberships, and add what a model violates."""

from __future__ import annotations

from smtlib_frontend.build import ZERO, all_of, at_most, equal, length, less, negate, scaled, total
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, fresh, integer
from strsolve.automata.lengths import length_set
from strsolve.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.procedures.interface import Problem, Procedure
from strsolve.procedures.propagation.backward import BackwardSearch
from strsolve.procedures.propagation.leaves import MeasuredBranch, shortest_values
from strsolve.procedures.propagation.meters import MARK, POSITION_WEIGHT, Meter, meter_for
from strsolve.procedures.propagation.network import ANY_WORD, Network, word_automaton
from strsolve.procedures.propagation.splitting import Demand
from strsolve.procedures.skeleton import string_leaves
from strsolve.rewrite.concrete import value_of


class Propagation(Procedure):
    """Decides straight-line conjunctions with lengths and disequations.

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
        if not self._with_arithmetic and (network.arithmetic or "ite" in self.problem.operators):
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
        for equation in network.equations:
            for side, other in (equation.args, equation.args[::-1]):
                is_pinned = equation in pinned
                words = word_automaton(pinned[equation]) if is_pinned else network.forward(other)
                roots.append((side, Demand(words, [])))
        if not self._with_arithmetic:
            search = BackwardSearch(network, roots, self.budget)
            return search.run(lambda branch: shortest_values(branch, self.budget))
        solver = self.context.arith_solver()
        solver.add(self._arithmetic(network, roots))
        if not solver.check():
            return None
        return BackwardSearch(network, roots, self.budget).run(
            lambda branch: MeasuredBranch(branch, solver, self.budget).solve(self.problem.variables)
        )

    def _arithmetic(self, network: Network, roots: list[tuple[Term, Demand]]) -> Term:
        """What holds on every branch. Adds to `roots` the meters that this speaks of."""
        formulas = network.arithmetic + [
            equal(length(equation.args[0]), length(equation.args[1]))
            for equation in network.equations
        ]
        choices = [t.args[0] for t in self.problem.subterms if t.op == "ite" and t.sort == STRING]
        for measure in string_leaves(formulas + choices):
            meter = meter_for(measure)
            if meter is not None:
                roots.append((measure.args[0], Demand(ANY_WORD, [meter])))
            if measure.op == "str.len":
                lengths = length_set(network.forward(measure.args[0]), self.budget)
                formulas.append(lengths.constraint(measure))
                if formulas[-1] not in self.problem.facts:
                    self.problem.facts.append(formulas[-1])
        # Two strings differ if marks at one position of both read different characters.
        for atom in self._disequations:
            offset = scaled(POSITION_WEIGHT, fresh("position", INT))
            codes = [fresh("code", INT) for _ in atom.args]
            formulas.append(negate(equal(codes[0], codes[1])))
            for side, code in zip(atom.args, codes):
                formulas += [at_most(ZERO, code), less(code, integer(POSITION_WEIGHT))]
                roots.append((side, Demand(ANY_WORD, [Meter(total([offset, code]), MARK)])))
        return all_of(formulas)

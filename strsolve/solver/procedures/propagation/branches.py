"""The model of a branch of backward propagation, once all constraints have reached the leaves."""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, equal, total
from smtlib_frontend.hints import TYPE_CHECKING
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, fresh, integer
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.base.trace import TRACE
from strsolve.bridge.parikh import ParikhImage, check_connected
from strsolve.languages.algebra.characters import text_of
from strsolve.languages.automata.cost_automata import CostAutomaton
from strsolve.languages.automata.lengths import length_set, word_of_length
from strsolve.languages.automata.operations import shortest_word
from strsolve.solver.procedures.interface import Problem
from strsolve.solver.procedures.propagation.backward import BackwardPropagation
from strsolve.solver.procedures.propagation.integer_functions import is_length
from strsolve.solver.procedures.propagation.splitting import RegularConstraint

if TYPE_CHECKING:
    from strsolve.bridge.solver import ArithSolver


def shortest_values(branch: BackwardPropagation, budget: Budget) -> Model:
    """A model of the branch that ignores arithmetic."""
    model = Model()
    for leaf in branch.leaves:
        if leaf.op == "var" and leaf in branch.constraints:
            words = branch.constraints[leaf].words
            model.values[leaf] = text_of(shortest_word(words, budget) or [])
    for condition in branch.conditions:
        if condition.op == "var":
            model.values[condition] = True
    return model


class BranchArithmetic:
    """A branch as linear arithmetic: each register is the sum of its costs at the leaves."""

    def __init__(self, branch: BackwardPropagation, solver: ArithSolver, problem: Problem) -> None:
        self._branch = branch
        self._solver = solver
        self._problem = problem
        self._budget = problem.context.budget
        self._lengths: dict[Term, Term] = {}
        self._images: dict[Term, ParikhImage] = {}

    def solve(self) -> Model | int:
        """A model, or the decisions that rule one out."""
        branch, solver = self._branch, self._solver
        reasons = 0
        summands: dict[Term, list[Term]] = {}
        solver.push()
        for condition, reason in branch.conditions.items():
            solver.add(condition)
            reasons |= reason
        for leaf in branch.leaves:
            constraint = branch.constraints.get(leaf)
            if constraint is not None and constraint.costs:
                reasons |= constraint.reasons
                registers = [register for costs in constraint.costs for register in costs.registers]
                for register, cost in zip(registers, self._costs_at(leaf, constraint)):
                    summands.setdefault(register, []).append(cost)
        for register, parts in summands.items():
            solver.add(equal(register, total(parts)))
        found = check_connected(solver, list(self._images.values()))
        TRACE.inference("parikh-image", "the costs fit" if found else "the costs do not fit")
        outcome = self._model() if found else reasons
        solver.pop()
        return outcome

    def _costs_at(self, leaf: Term, constraint: RegularConstraint) -> list[Term]:
        """What the leaf adds to each register of each cost automaton."""
        automata = constraint.costs
        if leaf.op == "string":
            return [cost for costs in automata for cost in self._costs_of_literal(leaf, costs)]
        if all(is_length(costs) for costs in automata):
            length = self._lengths[leaf] = fresh("length", INT)
            self._solver.add(length_set(constraint.words, self._budget).constraint(length))
            return [length] * len(automata)
        machines = [costs.machine for costs in automata]
        image = self._images[leaf] = ParikhImage(constraint.words, machines, self._budget)
        self._solver.add(all_of(image.constraints))
        return [
            image.cost(index, register)
            for index, costs in enumerate(automata)
            for register in range(len(costs.registers))
        ]

    def _costs_of_literal(self, literal: Term, costs: CostAutomaton) -> list[Term]:
        possible = costs.costs_of(literal.text, self._budget)
        if len(possible) == 1:
            return [integer(value) for value in possible[0]]
        chosen = [fresh("cost", INT) for _ in costs.registers]
        cases = [[equal(c, integer(v)) for c, v in zip(chosen, values)] for values in possible]
        self._solver.add(any_of([all_of(case) for case in cases]))
        return chosen

    def _model(self) -> Model:
        solver = self._solver
        model = shortest_values(self._branch, self._budget)
        model.values.update(self._problem.arithmetic_values(solver))
        for variable in self._problem.variables:
            if variable in self._images:
                model.values[variable] = self._images[variable].word(solver)
            elif variable in self._lengths:
                words = self._branch.constraints[variable].words
                length = solver.int_value(self._lengths[variable])
                model.values[variable] = text_of(word_of_length(words, length, self._budget) or [])
        return model

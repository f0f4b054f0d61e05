"""Values for the variables, once all demands have reached them."""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, equal, total
from smtlib_frontend.hints import TYPE_CHECKING
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import Term, fresh, integer
from strsolve.algebra.characters import text_of
from strsolve.automata.lengths import length_set, word_of_length
from strsolve.automata.operations import shortest_word
from strsolve.budget import Budget
from strsolve.model import Model
from strsolve.procedures.parikh import Flow, check_connected
from strsolve.procedures.propagation.backward import BackwardSearch
from strsolve.procedures.propagation.measures import measures_length
from strsolve.procedures.propagation.meters import Meter, readings
from strsolve.procedures.propagation.splitting import Demand

if TYPE_CHECKING:
    from strsolve.arith.solver import ArithSolver


def shortest_values(search: BackwardSearch, budget: Budget) -> Model:
    """A model of the branch that ignores arithmetic."""
    model = Model()
    for leaf in search.leaves:
        if leaf.op == "var" and leaf in search.demands:
            model.values[leaf] = text_of(shortest_word(search.demands[leaf].words, budget) or [])
    for condition in search.conditions:
        if condition.op == "var":
            model.values[condition] = True
    return model


class MeasuredBranch:
    """One branch of the search as arithmetic: each counter is the sum of its meters' readings."""

    def __init__(self, search: BackwardSearch, solver: ArithSolver, budget: Budget) -> None:
        self._search = search
        self._solver = solver
        self._budget = budget
        self._lengths: dict[Term, Term] = {}
        self._flows: dict[Term, Flow] = {}

    def solve(self, variables: list[Term]) -> Model | int:
        """A model, or the reasons that there is none."""
        search, solver = self._search, self._solver
        reasons = 0
        contributions: dict[Term, list[Term]] = {}
        solver.push()
        for condition, reason in search.conditions.items():
            solver.add(condition)
            reasons |= reason
        for leaf in search.leaves:
            demand = search.demands.get(leaf)
            if demand is not None and demand.meters:
                reasons |= demand.reasons
                counters = [counter for meter in demand.meters for counter in meter.counters]
                for counter, reading in zip(counters, self._readings(leaf, demand)):
                    contributions.setdefault(counter, []).append(reading)
        for counter, parts in contributions.items():
            solver.add(equal(counter, total(parts)))
        found = check_connected(solver, list(self._flows.values()))
        outcome = self._model(variables) if found else reasons
        solver.pop()
        return outcome

    def _readings(self, leaf: Term, demand: Demand) -> list[Term]:
        """What the leaf adds to each counter of each meter."""
        meters = demand.meters
        if leaf.op == "string":
            return [value for meter in meters for value in self._literal_readings(leaf, meter)]
        if all(measures_length(meter) for meter in meters):
            length = self._lengths[leaf] = fresh("length", INT)
            self._solver.add(length_set(demand.words, self._budget).constraint(length))
            return [length] * len(meters)
        flow = self._flows[leaf] = Flow(demand.words, [m.machine for m in meters], self._budget)
        self._solver.add(all_of(flow.constraints))
        return [
            flow.total(i, slot) for i, m in enumerate(meters) for slot in range(len(m.counters))
        ]

    def _literal_readings(self, literal: Term, meter: Meter) -> list[Term]:
        possible = readings(meter, literal.text, self._budget)
        if len(possible) == 1:
            return [integer(value) for value in possible[0]]
        choice = [fresh("reading", INT) for _ in meter.counters]
        cases = [[equal(c, integer(v)) for c, v in zip(choice, values)] for values in possible]
        self._solver.add(any_of([all_of(case) for case in cases]))
        return choice

    def _model(self, variables: list[Term]) -> Model:
        solver = self._solver
        model = shortest_values(self._search, self._budget)
        for variable in variables:
            if variable.sort == INT:
                model.values[variable] = solver.int_value(variable)
            elif variable.sort == BOOL:
                model.values[variable] = solver.bool_value(variable)
            elif variable in self._flows:
                model.values[variable] = self._flows[variable].word(solver)
            elif variable in self._lengths:
                words = self._search.demands[variable].words
                length = solver.int_value(self._lengths[variable])
                model.values[variable] = text_of(word_of_length(words, length, self._budget) or [])
        return model

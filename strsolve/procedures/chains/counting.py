"""Lengths and letter counts of a machine's tracks, put to arithmetic."""

from __future__ import annotations

from intervals.charset import CharSet, from_ranges, single
from smtlib_frontend.build import equal, length
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT
from strsolve.algebra.characters import CHARS
from strsolve.automata.sfa import SFA, Numbering
from strsolve.automata.sft import SFT, Output
from strsolve.budget import Budget
from strsolve.model import Model
from strsolve.procedures.chains.machine import END, START, Machine
from strsolve.procedures.chains.reading import Network
from strsolve.procedures.interface import Problem
from strsolve.procedures.parikh import Flow, check_connected

_MAX_COUNTED_LETTERS: Final = 16


class Count:
    """Is there a run that satisfies the network's arithmetic, and whose equated tracks have the
    same length and letters?

    Each distinct (letter, outputs) of the machine becomes one letter of an automaton, which
    meters with one state weigh.
    """

    def __init__(self, problem: Problem, network: Network, machine: Machine) -> None:
        budget = problem.context.budget
        self._problem = problem
        self._network = network
        self._labels = Numbering()
        edges: list[list[tuple[CharSet, int]]] = []
        for row in machine:
            budget.spend(1 + 3 * len(row))
            edges.append([(single(self._labels.of((char, out))), to) for char, out, to in row])
        equated = [(c.left, c.right) for c in network.comparisons if c.is_equal]
        measures = {(track, ""): track for track in range(len(network.tracks))}
        pairs = []
        for left, right in equated:
            written = "".join([out[left] + out[right] for _, out in self._labels.items])
            for letter in ["", *sorted(set(written))[:_MAX_COUNTED_LETTERS]]:
                pairs.append(
                    [measures.setdefault((t, letter), len(measures)) for t in (left, right)]
                )
        meters = [self._meter(track, letter, budget) for track, letter in measures]
        self._flow = Flow(SFA(CHARS, edges, [START], {END}), meters, budget)
        totals = self._flow.totals
        self._solver = problem.context.arith_solver()
        formulas = self._flow.constraints + network.rest
        formulas += [equal(length(term), total) for term, total in zip(network.tracks, totals)]
        for formula in formulas + [equal(totals[left], totals[right]) for left, right in pairs]:
            self._solver.add(formula)

    def solve(self) -> Model | None:
        """The inputs and the numbers of such a run."""
        solver = self._solver
        if not check_connected(solver, [self._flow]):
            return None
        letters = {number: label[0] for number, label in enumerate(self._labels.items)}
        model = self._network.model_of(self._flow.word(solver).translate(letters))
        for variable in self._problem.variables:
            if variable.sort == INT:
                model.values[variable] = solver.int_value(variable)
            elif variable.sort == BOOL:
                model.values[variable] = solver.bool_value(variable)
        return model

    def _meter(self, track: int, letter: str, budget: Budget) -> SFT:
        """Counts a letter on a track or, given none, all letters."""
        budget.spend(len(self._labels.items))
        by_weight: dict[int, list[tuple[int, int]]] = {}
        for number, (_, outputs) in enumerate(self._labels.items):
            weight = outputs[track].count(letter) if letter else len(outputs[track])
            by_weight.setdefault(weight, []).append((number, number))
        edges: list[tuple[CharSet, Output, int]] = [
            (from_ranges(ranges), (weight,), 0) for weight, ranges in by_weight.items()
        ]
        return SFT([edges], [0], {0: [()]})

"""The Parikh image of a multitrack machine: the lengths and letter counts of its tracks."""

from __future__ import annotations

from intervals.charset import CharSet, from_ranges, single
from smtlib_frontend.build import equal, length
from smtlib_frontend.hints import Final
from strsolve.base.budget import STEPS_TO_BUILD, Budget
from strsolve.base.model import Model
from strsolve.bridge.parikh import ParikhImage, check_connected
from strsolve.languages.algebra.characters import CHARS
from strsolve.languages.automata.sfa import SFA, Numbering
from strsolve.languages.automata.sft import SFT, Output
from strsolve.solver.procedures.chains.multitrack import END, START, Multitrack
from strsolve.solver.procedures.chains.systems import ChainSystem
from strsolve.solver.procedures.interface import Problem

_MAX_COUNTED_LETTERS: Final = 16


class LetterCount:
    """Is there a run that satisfies the system's arithmetic, and whose equated tracks have the
    same length and letters?

    Each distinct (letter, outputs) of the machine becomes one letter of an automaton, which
    cost automata with one state weigh.
    """

    def __init__(self, problem: Problem, system: ChainSystem, machine: Multitrack) -> None:
        budget = problem.context.budget
        self._problem = problem
        self._system = system
        self._labels = Numbering()
        edges: list[list[tuple[CharSet, int]]] = []
        for row in machine:
            budget.spend(1 + STEPS_TO_BUILD * len(row))
            edges.append([(single(self._labels.of((char, out))), to) for char, out, to in row])
        equated = [(c.left, c.right) for c in system.comparisons if c.is_equal]
        counted = {(track, ""): track for track in range(len(system.tracks))}
        pairs = []
        for left, right in equated:
            written = "".join([out[left] + out[right] for _, out in self._labels.items])
            for letter in ["", *sorted(set(written))[:_MAX_COUNTED_LETTERS]]:
                pairs.append([counted.setdefault((t, letter), len(counted)) for t in (left, right)])
        counters = [self._counter(track, letter, budget) for track, letter in counted]
        self._image = ParikhImage(SFA(CHARS, edges, [START], {END}), counters, budget)
        totals = [self._image.cost(index) for index in range(len(counters))]
        self._solver = problem.context.arith_solver()
        formulas = self._image.constraints + system.others
        formulas += [equal(length(term), total) for term, total in zip(system.tracks, totals)]
        for formula in formulas + [equal(totals[left], totals[right]) for left, right in pairs]:
            self._solver.add(formula)

    def solve(self) -> Model | None:
        """The inputs and the numbers of such a run."""
        solver = self._solver
        if not check_connected(solver, [self._image]):
            return None
        letters = {number: label[0] for number, label in enumerate(self._labels.items)}
        model = self._system.model_of(self._image.word(solver).translate(letters))
        model.values.update(self._problem.arithmetic_values(solver))
        return model

    def _counter(self, track: int, letter: str, budget: Budget) -> SFT:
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

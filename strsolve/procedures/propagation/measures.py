"""What lengths, codes, indices, slices and disequations mean, as meters and arithmetic."""

from __future__ import annotations

from intervals.charset import CharSet
from smtlib_frontend.build import (
    MINUS_ONE,
    ONE,
    ZERO,
    all_of,
    at_most,
    equal,
    implies,
    ite,
    length,
    less,
    minus,
    negate,
    total,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, fresh, integer
from strsolve.algebra.characters import ALL_CHARS
from strsolve.automata.sfa import SFA
from strsolve.automata.sft import COPY, SFT, Output, from_automaton
from strsolve.automata.transducers import replacing_word
from strsolve.budget import Budget
from strsolve.procedures.parikh import SLOT
from strsolve.procedures.propagation.meters import Meter, side_by_side

_LENGTH: Final = SFT([[(ALL_CHARS, (1,), 0)]], [0], {0: [()]})

# One more than `str.to_code`. State 1 guesses that the first character is the only one.
_CODE: Final = SFT(
    [
        [(ALL_CHARS, (COPY + 1,), 1), (ALL_CHARS, (), 2)],
        [],
        [(ALL_CHARS, (), 3)],
        [(ALL_CHARS, (), 3)],
    ],
    [0],
    {0: [()], 1: [()], 3: [()]},
)

# Any position, and one more than the code there; at the end of the string that is 0.
_MARK: Final = SFT(
    [[(ALL_CHARS, (1,), 0), (ALL_CHARS, (COPY + SLOT + 1,), 1)], [(ALL_CHARS, (), 1)]],
    [0],
    {0: [()], 1: [()]},
)


def measures_length(meter: Meter) -> bool:
    return meter.machine.edges is _LENGTH.edges


class Measures:
    """Collects `meters`, each on a term, and the `formulas` that tie their counters together."""

    def __init__(self, budget: Budget) -> None:
        self.meters: list[tuple[Term, Meter]] = []
        self.formulas: list[Term] = []
        self._budget = budget
        self._slices: dict[Term, list[Term]] = {}

    def define(self, measure: Term) -> None:
        """Give meaning to an integer function of a string, if it is one of ours."""
        subject = measure.args[0]
        if measure.op == "str.len" and subject.op == "str.substr":
            self.formulas.append(equal(measure, _window(subject)[1]))
        elif measure.op == "str.len":
            self.meters.append((subject, Meter([measure], _LENGTH)))
        elif measure.op == "str.to_code":
            self.meters.append((subject, Meter([total([measure, ONE])], _CODE)))
        elif (
            measure.op == "str.indexof" and measure.args[1].op == "string" and measure.args[1].text
        ):
            self._define_index(measure)

    def define_difference(self, left: Term, right: Term) -> None:
        """Two strings differ if marks at one position of both read different characters."""
        ours, theirs = [[fresh("position", INT), fresh("code", INT)] for _ in range(2)]
        self.formulas += [equal(ours[0], theirs[0]), negate(equal(ours[1], theirs[1]))]
        self.meters += [(left, Meter(ours, _MARK)), (right, Meter(theirs, _MARK))]

    def define_slice(self, substring: Term) -> None:
        start, size = _window(substring)
        skipped, taken = self._slices[substring] = [fresh("skipped", INT), fresh("taken", INT)]
        self.formulas += [equal(skipped, start), equal(taken, size)]

    def around(self, substring: Term, words: SFA, meters: list[Meter]) -> Meter:
        """The meter of a string whose slice `substring` is in `words` and has those meters."""
        inner = Meter(self._slices[substring], from_automaton(words, (SLOT + 1,)))
        for meter in meters:
            inner = side_by_side(inner, meter, self._budget)
        return inner.on(_padded(inner.machine))

    def _define_index(self, index: Term) -> None:
        subject, pattern, start = index.args
        skipped, read, found = fresh("skipped", INT), fresh("read", INT), fresh("found", INT)
        scanner = replacing_word(pattern.text, "", False, self._budget)
        matched = len(pattern.text)
        edges: list[list[tuple[CharSet, Output, int]]] = [
            [(label, (SLOT + 1,) if state < matched else (), target) for label, _, target in row]
            for state, row in enumerate(scanner.edges)
        ]
        final: dict[int, list[Output]] = {state: [()] for state in range(matched)}
        final[matched] = [(2 * SLOT + 1,)]
        machine = _after_skipping(SFT(edges, [0], final))
        self.meters.append((subject, Meter([skipped, read, found], machine)))
        in_range = all_of([at_most(ZERO, start), at_most(start, length(subject))])
        succeeds = all_of([in_range, equal(found, ONE)])
        position = total([skipped, read, integer(-matched)])
        self.formulas.append(implies(in_range, equal(skipped, start)))
        self.formulas.append(equal(index, ite(succeeds, position, MINUS_ONE)))


def _window(substring: Term) -> tuple[Term, Term]:
    """Where a `str.substr` starts and how long it is; both 0 if it is empty."""
    whole, start, count = substring.args
    left = minus(length(whole), start)
    is_proper = all_of([at_most(ZERO, start), less(ZERO, left), less(ZERO, count)])
    return ite(is_proper, start, ZERO), ite(is_proper, ite(at_most(count, left), count, left), ZERO)


def _after_skipping(machine: SFT) -> SFT:
    """Runs `machine` on any suffix, and counts the characters before that in slot 0."""
    skipping = machine.size()
    entries = [edge for state in machine.initial for edge in machine.edges[state]]
    endings = [end for state in machine.initial for end in machine.final.get(state, [])]
    final = {**machine.final, skipping: endings} if endings else machine.final
    return SFT([*machine.edges, [(ALL_CHARS, (1,), skipping), *entries]], [skipping], final)


def _padded(machine: SFT) -> SFT:
    """Runs `machine` on any factor, and counts the characters before that in slot 0."""
    rest = machine.size()
    edges = [
        row + [(ALL_CHARS, end, rest) for end in machine.final.get(state, [])]
        for state, row in enumerate(machine.edges)
    ]
    edges.append([(ALL_CHARS, (), rest)])
    return _after_skipping(SFT(edges, machine.initial, {**machine.final, rest: [()]}))

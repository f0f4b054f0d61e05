"""Lengths, codes, indices, substrings and disequations as cost-enriched automata."""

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
    negate,
    substring_window,
    total,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, fresh, integer
from strsolve.languages.algebra.characters import ALL_CHARS
from strsolve.languages.automata.cost_automata import CostAutomaton, add_code_to, add_to
from strsolve.languages.automata.sft import SFT, Output, from_automaton, restricted
from strsolve.languages.automata.table_terms import machine_of
from strsolve.languages.automata.transducers import replacing_word
from strsolve.languages.regex.languages import Languages
from strsolve.solver.procedures.propagation.splitting import RegularConstraint

_COUNT_IN_FIRST: Final = (add_to(0, 1),)
_COUNT_IN_SECOND: Final = (add_to(1, 1),)

_LENGTH: Final = SFT([[(ALL_CHARS, _COUNT_IN_FIRST, 0)]], [0], {0: [()]})

# One more than `str.to_code`. State 1 guesses that the first character is the only one.
_CODE: Final = SFT(
    [
        [(ALL_CHARS, (add_code_to(0, 1),), 1), (ALL_CHARS, (), 2)],
        [],
        [(ALL_CHARS, (), 3)],
        [(ALL_CHARS, (), 3)],
    ],
    [0],
    {0: [()], 1: [()], 3: [()]},
)

# Any position, and one more than the code there; at the end of the string that is 0.
_POSITION_AND_CODE: Final = SFT(
    [[(ALL_CHARS, _COUNT_IN_FIRST, 0), (ALL_CHARS, (add_code_to(1, 1),), 1)], [(ALL_CHARS, (), 1)]],
    [0],
    {0: [()], 1: [()]},
)


def is_length(costs: CostAutomaton) -> bool:
    return costs.machine.edges is _LENGTH.edges


class CostEncoding:
    """Cost `automata`, each on a string term, and the `formulas` that relate their registers."""

    def __init__(self, languages: Languages) -> None:
        self.automata: list[tuple[Term, CostAutomaton]] = []
        self.formulas: list[Term] = []
        self._budget = languages.budget
        self._alphabet = languages.alphabet
        # For each substring, the registers of the characters before it and in it.
        self._windows: dict[Term, list[Term]] = {}

    def define_integer(self, term: Term) -> None:
        """Give meaning to an integer function of a string. One that is not known stays free."""
        subject = term.args[0]
        if term.op == "str.len" and subject.op == "str.substr":
            self.formulas.append(equal(term, _window(subject)[1]))
        elif term.op == "str.len":
            self.automata.append((subject, CostAutomaton([term], _LENGTH)))
        elif term.op == "str.to_code":
            machine = restricted(_CODE, self._alphabet)
            self.automata.append((subject, CostAutomaton([total([term, ONE])], machine)))
        elif term.op == "str.cost":
            added, taken = fresh("added", INT), fresh("taken", INT)
            self.automata.append((subject, CostAutomaton([added, taken], machine_of(term))))
            self.formulas.append(equal(total([term, taken]), added))
        elif term.op == "str.indexof" and term.args[1].op == "string" and term.args[1].text:
            self._define_index(term)

    def define_disequation(self, left: Term, right: Term) -> None:
        """Two strings differ if they have different characters at one position."""
        ours, theirs = [[fresh("position", INT), fresh("code", INT)] for _ in range(2)]
        self.formulas += [equal(ours[0], theirs[0]), negate(equal(ours[1], theirs[1]))]
        machine = restricted(_POSITION_AND_CODE, self._alphabet)
        self.automata.append((left, CostAutomaton(ours, machine)))
        self.automata.append((right, CostAutomaton(theirs, machine)))

    def define_substring(self, substring: Term) -> None:
        start, size = _window(substring)
        skipped, taken = self._windows[substring] = [fresh("skipped", INT), fresh("taken", INT)]
        self.formulas += [equal(skipped, start), equal(taken, size)]

    def around_substring(self, substring: Term, constraint: RegularConstraint) -> CostAutomaton:
        """The automaton of the strings whose `substring` meets the constraint."""
        counting = from_automaton(constraint.words, _COUNT_IN_SECOND)
        inner = CostAutomaton(self._windows[substring], counting)
        for costs in constraint.costs:
            inner = inner.product(costs, self._budget)
        return inner.with_machine(_on_a_factor(inner.machine))

    def _define_index(self, index: Term) -> None:
        subject, pattern, start = index.args
        skipped, read, found = fresh("skipped", INT), fresh("read", INT), fresh("found", INT)
        matcher = replacing_word(pattern.text, "", False, self._budget)
        matched = len(pattern.text)  # the state after the first match
        edges: list[list[tuple[CharSet, Output, int]]] = [
            [(label, _COUNT_IN_SECOND if state < matched else (), to) for label, _, to in row]
            for state, row in enumerate(matcher.edges)
        ]
        final: dict[int, list[Output]] = {state: [()] for state in range(matched)}
        final[matched] = [(add_to(2, 1),)]
        machine = _on_a_suffix(SFT(edges, [0], final))
        self.automata.append((subject, CostAutomaton([skipped, read, found], machine)))
        in_range = all_of([at_most(ZERO, start), at_most(start, length(subject))])
        succeeds = all_of([in_range, equal(found, ONE)])
        position = total([skipped, read, integer(-matched)])
        self.formulas.append(implies(in_range, equal(skipped, start)))
        self.formulas.append(equal(index, ite(succeeds, position, MINUS_ONE)))


def _window(substring: Term) -> tuple[Term, Term]:
    """Where a `str.substr` starts and how long it is; both 0 if it is empty."""
    whole, start, count = substring.args
    is_proper, size = substring_window(length(whole), start, count)
    return ite(is_proper, start, ZERO), size


def _on_a_suffix(machine: SFT) -> SFT:
    """Runs `machine` on any suffix, and counts the characters before that in register 0."""
    skipping = machine.size()
    entries = [edge for state in machine.initial for edge in machine.edges[state]]
    endings = [end for state in machine.initial for end in machine.final.get(state, [])]
    final = {**machine.final, skipping: endings} if endings else machine.final
    row: list[tuple[CharSet, Output, int]] = [(ALL_CHARS, _COUNT_IN_FIRST, skipping), *entries]
    return SFT([*machine.edges, row], [skipping], final)


def _on_a_factor(machine: SFT) -> SFT:
    """Runs `machine` on any factor, and counts the characters before that in register 0."""
    rest = machine.size()
    edges = [
        row + [(ALL_CHARS, end, rest) for end in machine.final.get(state, [])]
        for state, row in enumerate(machine.edges)
    ]
    edges.append([(ALL_CHARS, (), rest)])
    return _on_a_suffix(SFT(edges, machine.initial, {**machine.final, rest: [()]}))

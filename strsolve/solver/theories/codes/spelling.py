"""What string literals say about the codes of single characters, at a candidate's lengths.

Without this z3 would learn that one choice of codes is wrong, and then try the next of millions.
"""

from __future__ import annotations

from smtlib_frontend.build import (
    all_of,
    any_of,
    at_most,
    equal,
    in_ranges,
    ite,
    length,
    less,
    negate,
    total,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import FALSE, TRUE, Term, boolean, integer, make
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Budget
from strsolve.languages.algebra.characters import SMTLIB_CHARS
from strsolve.languages.automata.sfa import SFA
from strsolve.solver.core.candidate import Candidate

COMPARISONS: Final = (
    "=",
    "distinct",
    "str.prefixof",
    "str.suffixof",
    "str.contains",
    "str.<",
    "str.<=",
)

_CASE_SHIFTS: Final = {"str.to_lower": ("A", "Z", 32), "str.to_upper": ("a", "z", -32)}


class Speller:
    """Each formula that it gives is right where all the `premises` hold."""

    def __init__(self, candidate: Candidate, codes: dict[tuple[Term, int], Term], budget: Budget):
        self.premises: list[Term] = []
        # Whether a character was looked at whose code z3 has a view on.
        self.meets_known_code = False
        self._candidate = candidate
        self._codes = codes
        self._budget = budget
        self._is_reading = False

    def size(self, text: Term) -> int:
        return self._candidate.integer(length(text))

    def code(self, text: Term, index: int) -> tuple[Term, bool]:
        """The code at an index within the string, and whether anything is known of it."""
        self._budget.spend(2 * STEPS_TO_BUILD_TERM)
        shifts = []
        while True:
            if text.op in _CASE_SHIFTS:
                shifts.append(_CASE_SHIFTS[text.op])
            source = self._source(text, index)
            if source is None:
                break
            text, index = source
        if text.op == "string" and index < len(text.text):
            code, is_known = integer(ord(text.text[index])), True
        else:
            known = text.args[0] if text.op == "str.from_code" else self._codes.get((text, index))
            code = known or make("str.to_code", make("str.at", text, integer(index)))
            is_known = known is not None
            self.meets_known_code |= is_known
            if self._is_reading and not is_known:
                self._codes[text, index] = code
        for low, high, shift in reversed(shifts):
            code = ite(
                in_ranges(code, [(ord(low), ord(high))]), total([code, integer(shift)]), code
            )
        return code, is_known

    def read(self, text: Term) -> Term:
        """The code of a string of one character, which counts as known from now on."""
        self._is_reading = True
        return self.code(text, 0)[0]

    def codes(self, text: Term) -> list[Term]:
        size = self.size(text)
        self.premises.append(equal(length(text), integer(size)))
        return [self.code(text, index)[0] for index in range(size)]

    def comparison(self, atom: Term) -> Term:
        """Of an atom on two strings."""
        left, right = [self.codes(arg) for arg in atom.args]
        if atom.op in ("=", "distinct"):
            same = _same(left, right)
            return same if atom.op == "=" else negate(same)
        if atom.op == "str.prefixof":
            return _same(left, right[: len(left)])
        if atom.op == "str.suffixof":
            return _same(left[::-1], right[::-1][: len(left)])
        if atom.op == "str.contains":
            self._budget.spend(STEPS_TO_BUILD_TERM * len(left) * len(right))
            offsets = range(len(left) - len(right) + 1)
            return any_of([_same(left[at : at + len(right)], right) for at in offsets])
        is_less = boolean(len(left) < len(right) + (atom.op == "str.<="))
        for first, second in reversed(list(zip(left, right))):
            is_less = any_of([less(first, second), all_of([equal(first, second), is_less])])
        return is_less

    def run(self, text: Term, sfa: SFA, is_whole: bool) -> Term:
        """That the known codes fit a word of the automaton, or else just the start of one."""
        spelled = [self.code(text, index) for index in range(self.size(text))]
        if is_whole:
            self.premises.append(equal(length(text), integer(len(spelled))))
        else:
            while spelled and not spelled[-1][1]:
                spelled.pop()
            self.premises.append(at_most(integer(len(spelled)), length(text)))
        reached = dict.fromkeys(sfa.initial, TRUE)
        for code, is_known in spelled:
            ways: dict[int, list[Term]] = {}
            for state, condition in reached.items():
                for label, target in sfa.edges[state]:
                    ranges = label.ranges()
                    self._budget.spend(STEPS_TO_BUILD_TERM * (1 + is_known * len(ranges)))
                    fits = in_ranges(code, ranges) if is_known and label != SMTLIB_CHARS else TRUE
                    ways.setdefault(target, []).append(all_of([condition, fits]))
            conditions = {state: any_of(options) for state, options in ways.items()}
            reached = {state: term for state, term in conditions.items() if term is not FALSE}
        return any_of(
            [term for state, term in reached.items() if state in sfa.final or not is_whole]
        )

    def _source(self, text: Term, index: int) -> tuple[Term, int] | None:
        """The argument that the character comes from, and its index there."""
        op, args = text.op, text.args
        if op in _CASE_SHIFTS:
            return args[0], index
        if op == "ite":
            is_first = self._candidate.truth(args[0])
            self.premises.append(args[0] if is_first else negate(args[0]))
            return args[1 if is_first else 2], index
        if op in ("str.at", "str.substr"):
            start = self._candidate.integer(args[1])
            if start >= 0:
                self.premises.append(equal(args[1], integer(start)))
                return args[0], start + index
        elif op == "str.rev" and index < self.size(args[0]):
            self.premises.append(equal(length(args[0]), integer(self.size(args[0]))))
            return args[0], self.size(args[0]) - 1 - index
        elif op == "str.++":
            start = 0
            for place, part in enumerate(args):
                if 0 <= index - start < self.size(part):
                    before = total([length(earlier) for earlier in args[:place]])
                    self.premises.append(equal(before, integer(start)))
                    self.premises.append(less(integer(index - start), length(part)))
                    return part, index - start
                start += self.size(part)
        return None


def _same(left: list[Term], right: list[Term]) -> Term:
    return all_of(map(equal, left, right)) if len(left) == len(right) else FALSE

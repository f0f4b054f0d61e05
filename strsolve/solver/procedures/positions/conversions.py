"""`to_int` and `from_int`: a number is tied to its digits one length at a time."""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, implies, negate
from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, fresh
from strsolve.base.budget import ITEMS_PER_STEP, STEPS_TO_SET_UP
from strsolve.base.linear.forms import ONE_FORM, ZERO_FORM, LinearForm, constant_form, sum_of
from strsolve.languages.algebra.characters import DIGITS
from strsolve.languages.regex.node import UNBOUNDED
from strsolve.solver.procedures.positions.candidate import NUMERALS, CandidateModel, LazyConstraint
from strsolve.solver.procedures.positions.memberships import Memberships
from strsolve.solver.procedures.positions.strings import SymbolicString

# No power of ten is worked out for a length this far beyond what the value needs.
_SPARE_DIGITS: Final = 100


class Conversions:
    def __init__(self, memberships: Memberships) -> None:
        self._memberships = memberships
        self._skeleton = memberships.skeleton
        self._values: dict[SymbolicString, LinearForm] = {}

    def to_int(self, text: SymbolicString) -> LinearForm:
        if text not in self._values:
            is_numeral = self._is_numeral(text)
            unknown = fresh("value", INT)
            value = self._values[text] = self._skeleton.bounded(unknown, -1)
            is_natural = self._skeleton.nonnegative(value)
            self._relate(unknown, is_numeral, DecimalValue(is_natural, text, value, False))
        return self._values[text]

    def from_int(self, number: LinearForm) -> SymbolicString:
        skeleton, strings = self._skeleton, self._memberships.strings
        text, is_natural = strings.unknown("numeral"), skeleton.nonnegative(number)
        is_numeral = self._is_numeral(text)
        self._relate(text.term, is_numeral, DecimalValue(is_natural, text, number, True))
        is_empty = skeleton.at_most(text.length, ZERO_FORM)
        skeleton.define("from-negative", text.term, any_of([is_natural, is_empty]))
        # A line below the powers of ten.
        line = text.length.shifted(-1).times(9)
        skeleton.lemma("numeral-length", [is_natural], skeleton.at_most(line, number))
        starts_with_0 = self._memberships.matches.occurs_at(text, ZERO_FORM, strings.literal("0"))
        has_no_zero, is_short = negate(starts_with_0), skeleton.at_most(text.length, ONE_FORM)
        skeleton.define("no-leading-zero", text.term, any_of([is_short, has_no_zero]))
        self._values[text] = skeleton.choose(is_natural, number, -ONE_FORM)
        return text

    def _is_numeral(self, text: SymbolicString) -> Term:
        languages = self._memberships.languages
        return self._memberships.atom(text, languages.loop(languages.letter(DIGITS), 1, UNBOUNDED))

    def _relate(self, owner: Term, is_numeral: Term, numeral: DecimalValue) -> None:
        self._skeleton.define("is-numeral", owner, implies(is_numeral, numeral.guard))
        self._skeleton.define("is-numeral", owner, implies(numeral.guard, is_numeral))
        self._skeleton.attach(owner, numeral)


class DecimalValue(LazyConstraint):
    """Under the guard, `text` is digits that spell `value`; if canonical, with no leading zero."""

    priority = NUMERALS

    def __init__(
        self, guard: Term, text: SymbolicString, value: LinearForm, is_canonical: bool
    ) -> None:
        super().__init__(guard, [text.term, *value.coefficients])
        self._text = text
        self._value = value
        self._is_canonical = is_canonical

    def guess(self, candidate: CandidateModel) -> None:
        if self._fits(candidate):
            candidate.suggest(self, self._text, 0, self._digits(candidate))

    def is_met(self, candidate: CandidateModel) -> bool:
        return candidate.value(self._text) == self._digits(candidate) and self._fits(candidate)

    def refine(self, candidate: CandidateModel) -> None:
        skeleton, text, length = candidate.skeleton, self._text, candidate.layout(self._text).length
        for size in (length, len(self._numeral(candidate))):
            self._bound_magnitude(candidate, size - 1)
            self._bound_magnitude(candidate, size)
        if self._fits(candidate):
            digits = []
            for index in range(length):
                candidate.budget.spend(STEPS_TO_SET_UP + length // ITEMS_PER_STEP)
                digit = candidate.strings.code(text, constant_form(index)).shifted(-ord("0"))
                in_range = skeleton.less(constant_form(index), text.length)
                skeleton.lemma("digit", [self.guard, in_range], skeleton.between(0, digit, 9))
                digits.append(digit.times(10 ** (length - 1 - index)))
            is_that_long = all_of([self.guard, skeleton.equal(text.length, constant_form(length))])
            is_their_sum = skeleton.equal(self._value, sum_of(digits))
            skeleton.define("decimal-value", text.term, implies(is_that_long, is_their_sum))

    def _numeral(self, candidate: CandidateModel) -> str:
        return to_decimal(candidate.number(self._value))

    def _digits(self, candidate: CandidateModel) -> str:
        return self._numeral(candidate).zfill(candidate.layout(self._text).length)

    def _fits(self, candidate: CandidateModel) -> bool:
        needed, length = len(self._numeral(candidate)), candidate.layout(self._text).length
        return needed == length if self._is_canonical else needed <= length

    def _bound_magnitude(self, candidate: CandidateModel, size: int) -> None:
        """So many digits spell less than 10^size."""
        skeleton = candidate.skeleton
        if 0 < size <= len(self._numeral(candidate)) + _SPARE_DIGITS:
            is_short = skeleton.at_most(self._text.length, constant_form(size))
            is_small = skeleton.less(self._value, constant_form(10**size))
            skeleton.lemma("magnitude", [self.guard, is_short], is_small)
            if self._is_canonical:
                skeleton.lemma("magnitude", [is_small], is_short)

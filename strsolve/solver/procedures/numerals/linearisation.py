"""Linear lemmas about powers of ten and the values of words, made when a model violates them.

This is incremental linearisation (Cimatti, Griggio, Irfan, Roveri, Sebastiani). No lemma has a
factor above 10^max_exponent, so in a model the power of a long word is only some large number.
"""

from __future__ import annotations

from smtlib_frontend.build import (
    ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    equal,
    implies,
    ite,
    less,
    minus,
    scaled,
    total,
)
from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import TRUE, Term, integer, make
from strsolve.bridge.solver import ArithSolver
from strsolve.languages.automata.lengths import LengthLasso
from strsolve.solver.procedures.numerals.abstraction import same_measures
from strsolve.solver.procedures.numerals.bit_parallel import ALL_STATES
from strsolve.solver.procedures.numerals.cases import Case, Lemmas
from strsolve.solver.procedures.numerals.gaps import find_gap
from strsolve.solver.procedures.numerals.words import (
    CONCATENATION,
    SUBSTRING,
    NumeralWord,
    placed_parts,
    ten_to,
)

# A bound is taken so many places beyond those that refute a model.
_EXTRA_PLACES: Final = 2


def range_of(word: NumeralWord) -> Term:
    """What holds of every base from the start."""
    facts = [at_most(ZERO, word.length), at_most(ZERO, word.value), less(word.value, word.power)]
    facts.append(_at_length(word, 0))
    if word.kind == CONCATENATION:
        left, right = word.parts
        upper = minus(word.value, right.value)
        facts.append(at_most(left.value, upper))
        facts.append(ite(equal(left.value, ZERO), equal(upper, ZERO), at_most(right.power, upper)))
    elif word.kind == SUBSTRING:
        facts.append(at_most(word.value, word.parts[0].value))
    return all_of(facts)


class Linearisation:
    """The lemmas that the solver's current model violates."""

    def __init__(self, bases: list[NumeralWord], solver: ArithSolver, max_exponent: int) -> None:
        self._bases = bases
        self._solver = solver
        self._max_exponent = max_exponent
        self._known: dict[Term, int] = {}

    def of_powers(self) -> Lemmas:
        """10^n is convex, and 10^(n+k) = 10^k * 10^n."""
        lemmas: Lemmas = {}
        by_length = sorted(self._bases, key=lambda word: self._of(word.length))
        for word in by_length:
            length, power = self._of(word.length), self._of(word.power)
            near = min(length, self._max_exponent)
            is_small = power < ten_to(near) * (1 + 9 * (length - near))
            if is_small or (length == near and power > ten_to(length)):
                lemmas[_at_length(word, near)] = "power-secant"
                # Either the length or the power is to blame.
                fitting = min(len(to_decimal(power)), self._max_exponent)
                if abs(fitting - near) > 2:
                    for exponent in (fitting - 1, fitting):
                        lemmas[_at_length(word, exponent)] = "power-secant"
        for shorter, longer in zip(by_length, by_length[1:]):
            lead = self._of(longer.length) - self._of(shorter.length)
            near = min(lead, self._max_exponent)
            excess = self._of(longer.power) - ten_to(near) * self._of(shorter.power)
            if excess < 0 or (excess > 0 and lead == near):
                gap = minus(longer.length, shorter.length)
                shifted = scaled(ten_to(near), shorter.power)
                lemmas[_monotone(gap, integer(near), longer.power, shifted)] = "power-ratio"
        return lemmas

    def of_parts(
        self, equations: dict[Term, tuple[NumeralWord, NumeralWord]], places: int
    ) -> Lemmas:
        """How the value of a word follows from those of other words."""
        lemmas: Lemmas = {}
        for word in self._bases:
            if word.kind == CONCATENATION:
                for lemma in self._of_concatenation(word, places):
                    lemmas[lemma] = "concatenation-value"
            elif word.kind == SUBSTRING:
                for lemma in self._of_substring(word, places):
                    lemmas[lemma] = "substring-value"
        for atom, (left, right) in equations.items():
            if left.kind == right.kind == CONCATENATION and self._solver.bool_value(atom):
                for lemma in self._aligned(left, right):
                    lemmas[implies(atom, lemma)] = "aligned-parts"
        return {lemma: name for lemma, name in lemmas.items() if not self._solver.bool_value(lemma)}

    def of_gaps(self, case: Case, places: int) -> Lemmas:
        """That the first digits of a value are those of a word in its domain."""
        lemmas: Lemmas = {}
        for word in self._bases:
            name, lemma = "leading-digits", self._gap_at_any_length(word, case, places)
            if lemma is TRUE:
                name, lemma = "leading-digits-at-length", self._gap_at_length(word, case, places)
            if lemma is TRUE:
                name, lemma = "digits-after-zeros", self._gap_after_zeros(word, case)
            if lemma is not TRUE:
                lemmas[implies(case.guard, lemma)] = name
        return lemmas

    def _gap_at_any_length(self, word: NumeralWord, case: Case, places: int) -> Term:
        digits = self._first_places(word, places + _EXTRA_PLACES)
        gap = find_gap(case.fractions(word), [ALL_STATES] * len(digits), digits, places)
        return _fraction_outside(word, gap, len(digits))

    def _gap_at_length(self, word: NumeralWord, case: Case, places: int) -> Term:
        nfa, length = case.by_value(word), self._of(word.length)
        if length <= self._max_exponent:
            places = length
        digits = self._first_places(word, min(length, places + _EXTRA_PLACES))
        gap = find_gap(nfa, nfa.useful(length, len(digits)), digits, places)
        premise = _lengths_like(word, nfa.finishing, length, len(digits))
        return implies(premise, _fraction_outside(word, gap, len(digits)))

    def _gap_after_zeros(self, word: NumeralWord, case: Case) -> Term:
        """Leading zeros hide a small value from the other tests."""
        value = self._of(word.value)
        if not 0 < 10 * value < ten_to(min(self._max_exponent, self._of(word.length))):
            return TRUE
        nfa, digits = case.numbers(word), [int(digit) for digit in "0" + to_decimal(value)]
        gap = find_gap(nfa, nfa.useful(len(digits), len(digits)), digits, len(digits))
        if gap is None:
            return TRUE
        return any_of([at_most(word.value, integer(gap[0])), at_most(integer(gap[1]), word.value)])

    def _of_concatenation(self, word: NumeralWord, places: int) -> list[Term]:
        """upper = value(left) * power(right), so upper / power = value(left) / power(left)."""
        left, right = word.parts
        upper = minus(word.value, right.value)
        near = min(self._of(right.length), self._max_exponent)
        shifted = scaled(ten_to(near), left.value)
        lemmas = [_monotone(right.length, integer(near), upper, shifted)]
        fraction = self._of(left.value) * ten_to(places) // self._of(left.power)
        own, whole = scaled(ten_to(places), left.value), scaled(ten_to(places), upper)
        for bound in (fraction, fraction + 1):
            pivot, at_pivot = scaled(bound, left.power), scaled(bound, word.power)
            lemmas.append(_monotone(own, pivot, whole, at_pivot))
        return lemmas

    def _of_substring(self, word: NumeralWord, places: int) -> list[Term]:
        whole = word.parts[0]
        length = self._of(word.length)
        if not 0 < length <= self._max_exponent:
            return []
        lemmas = []
        behind = minus(whole.length, total([word.start, word.length]))
        has_length = equal(word.length, integer(length))
        if self._of(behind) == 0:
            last = make("mod", whole.value, integer(ten_to(length)))
            is_suffix = all_of([has_length, equal(behind, ZERO)])
            lemmas.append(implies(is_suffix, equal(word.value, last)))
        if self._of(word.start) == 0 and length <= places:
            premise = all_of([has_length, equal(word.start, ZERO)])
            for bound in (self._of(word.value), self._of(word.value) + 1):
                reached = at_most(scaled(bound, whole.power), scaled(ten_to(length), whole.value))
                lemmas.append(implies(premise, equal(at_most(integer(bound), word.value), reached)))
        return lemmas

    def _aligned(self, left: NumeralWord, right: NumeralWord) -> list[Term]:
        """Parts of equal words that have the same place are equal."""
        lemmas = []
        at_place = {(self._of(at), self._of(p.length)): (p, at) for p, at in placed_parts(right)}
        for part, offset in placed_parts(left)[1:]:
            found = at_place.get((self._of(offset), self._of(part.length)))
            if found is not None:
                same_place = all_of([equal(offset, found[1]), equal(part.length, found[0].length)])
                lemmas.append(implies(same_place, same_measures(part, found[0])))
        return lemmas

    def _first_places(self, word: NumeralWord, count: int) -> list[int]:
        fraction = self._of(word.value) * ten_to(count) // self._of(word.power)
        return [int(digit) for digit in to_decimal(fraction).zfill(count)[:count]]

    def _of(self, term: Term) -> int:
        if term not in self._known:
            self._known[term] = self._solver.int_value(term)
        return self._known[term]


def _at_length(word: NumeralWord, length: int) -> Term:
    """At integers, 10^n is nowhere below the line through its points at `length` and one more."""
    line = total([ONE, scaled(9, minus(word.length, integer(length)))])
    power = ten_to(length)
    above = at_most(scaled(power, line), word.power)
    is_short = at_most(word.length, integer(length))
    return all_of([above, implies(is_short, at_most(word.power, integer(power)))])


def _monotone(cause: Term, pivot: Term, effect: Term, effect_at_pivot: Term) -> Term:
    """For an effect that never falls as its cause rises."""
    above = implies(at_most(pivot, cause), at_most(effect_at_pivot, effect))
    below = implies(at_most(cause, pivot), at_most(effect, effect_at_pivot))
    return all_of([above, below])


def _lengths_like(word: NumeralWord, lasso: LengthLasso, length: int, places: int) -> Term:
    """The lengths at which the same states are useful in the first places as at `length`."""
    least = lasso.cycle_start + places
    if not lasso.period or length < least:
        return equal(word.length, integer(length))
    residue = make("mod", word.length, integer(lasso.period)) if lasso.period > 1 else ZERO
    in_step = equal(residue, integer(length % lasso.period))
    return all_of([at_most(integer(least), word.length), in_step])


def _fraction_outside(word: NumeralWord, gap: tuple[int, int] | None, places: int) -> Term:
    if gap is None:
        return TRUE
    below, above = gap
    value, sides = scaled(ten_to(places), word.value), []
    if below >= 0:
        sides.append(less(value, scaled(below + 1, word.power)))
    if above < ten_to(places):
        sides.append(at_most(scaled(above, word.power), value))
    return any_of(sides)

"""`to_int` and `from_int`: a number is tied to its digits one length at a time."""

from __future__ import annotations

from smtlib_frontend.build import all_of, any_of, implies, negate
from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, fresh
from strsolve.algebra.characters import DIGITS
from strsolve.procedures.positions.linear import MINUS_ONE, ONE, ZERO, Sum, added, constant
from strsolve.procedures.positions.memberships import Memberships
from strsolve.procedures.positions.scene import NUMERALS, Constraint, Scene
from strsolve.procedures.positions.texts import Text
from strsolve.regex.node import UNBOUNDED

# No power of ten is worked out for a length this far beyond what the value needs.
_SPARE_DIGITS: Final = 100


class Numerals:
    def __init__(self, memberships: Memberships) -> None:
        self._memberships = memberships
        self._skeleton = memberships.skeleton
        self._values: dict[Text, Sum] = {}

    def to_int(self, text: Text) -> Sum:
        if text not in self._values:
            is_numeral = self._is_numeral(text)
            unknown = fresh("value", INT)
            value = self._values[text] = self._skeleton.bounded(unknown, -1)
            self._tie(
                unknown, is_numeral, Numeral(self._skeleton.nonnegative(value), text, value, False)
            )
        return self._values[text]

    def from_int(self, number: Sum) -> Text:
        skeleton, texts = self._skeleton, self._memberships.texts
        text, is_natural = texts.unknown(), skeleton.nonnegative(number)
        self._tie(text.term, self._is_numeral(text), Numeral(is_natural, text, number, True))
        skeleton.define(text.term, any_of([is_natural, skeleton.at_most(text.length, ZERO)]))
        # A line below the powers of ten.
        skeleton.lemma([is_natural], skeleton.at_most(text.length.shifted(-1).times(9), number))
        has_no_zero = negate(self._memberships.matches.occurs_at(text, ZERO, texts.literal("0")))
        skeleton.define(text.term, any_of([skeleton.at_most(text.length, ONE), has_no_zero]))
        self._values[text] = skeleton.choose(is_natural, number, MINUS_ONE)
        return text

    def _is_numeral(self, text: Text) -> Term:
        languages = self._memberships.languages
        return self._memberships.atom(text, languages.loop(languages.letter(DIGITS), 1, UNBOUNDED))

    def _tie(self, owner: Term, is_numeral: Term, numeral: Numeral) -> None:
        self._skeleton.define(owner, implies(is_numeral, numeral.guard))
        self._skeleton.define(owner, implies(numeral.guard, is_numeral))
        self._skeleton.attach(owner, numeral)


class Numeral(Constraint):
    """Under the guard, `text` is digits that spell `value`; if canonical, with no leading zero."""

    def __init__(self, guard: Term, text: Text, value: Sum, is_canonical: bool) -> None:
        super().__init__(guard, [text.term, *value.weights])
        self._text = text
        self._value = value
        self._is_canonical = is_canonical

    def turn(self) -> int:
        return NUMERALS

    def guess(self, scene: Scene) -> None:
        if self._fits(scene):
            scene.suggest(self, self._text, 0, self._spelling(scene))

    def is_met(self, scene: Scene) -> bool:
        return scene.value(self._text) == self._spelling(scene) and self._fits(scene)

    def refine(self, scene: Scene) -> None:
        skeleton, text, length = scene.skeleton, self._text, scene.canvas(self._text).length
        for size in (length, len(to_decimal(scene.number(self._value)))):
            self._bound(scene, size - 1)
            self._bound(scene, size)
        if self._fits(scene):
            digits = []
            for index in range(length):
                scene.budget.spend(20 + length // 10)
                digit = scene.texts.code(text, constant(index)).shifted(-ord("0"))
                skeleton.lemma(
                    [self.guard, skeleton.less(constant(index), text.length)],
                    skeleton.between(0, digit, 9),
                )
                digits.append(digit.times(10 ** (length - 1 - index)))
            is_that_long = all_of([self.guard, skeleton.equal(text.length, constant(length))])
            skeleton.define(
                text.term, implies(is_that_long, skeleton.equal(self._value, added(digits)))
            )

    def _spelling(self, scene: Scene) -> str:
        return to_decimal(scene.number(self._value)).zfill(scene.canvas(self._text).length)

    def _fits(self, scene: Scene) -> bool:
        needed, length = len(to_decimal(scene.number(self._value))), scene.canvas(self._text).length
        return needed == length if self._is_canonical else needed <= length

    def _bound(self, scene: Scene, size: int) -> None:
        """So many digits spell less than 10^size."""
        skeleton = scene.skeleton
        if 0 < size <= len(to_decimal(scene.number(self._value))) + _SPARE_DIGITS:
            is_short = skeleton.at_most(self._text.length, constant(size))
            is_small = skeleton.less(self._value, constant(10**size))
            skeleton.lemma([self.guard, is_short], is_small)
            if self._is_canonical:
                skeleton.lemma([is_small], is_short)

"""Strings in the skeleton: symbolic lengths, equalities between factors, and reads."""

from __future__ import annotations

from smtlib_frontend.build import all_of, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import FALSE, TRUE, Term, fresh
from strsolve.base.linear.forms import ONE_FORM, ZERO_FORM, LinearForm, constant_form, unit_form
from strsolve.solver.procedures.positions.skeleton import CharacterConstraint, Skeleton

# The offsets in a concatenation would be quadratic in size if long sums were not given names.
_LONGEST_OFFSET: Final = 24


class SymbolicString:
    """`term` stands for it among the skeleton's dependencies, and never reaches z3."""

    def __init__(self, length: LinearForm, literal: str | None = None) -> None:
        self.term = fresh("text", STRING)
        self.length = length
        self.literal = literal


class Window:
    """One side of a factor equality: `text` from `start` on. If `whole`, it spans all of `text`."""

    def __init__(
        self, text: SymbolicString, start: LinearForm = ZERO_FORM, whole: bool = False
    ) -> None:
        self.text = text
        self.start = start
        self.whole = whole


def whole_of(text: SymbolicString) -> Window:
    return Window(text, ZERO_FORM, whole=True)


class FactorEquality(CharacterConstraint):
    """The two windows have the same `size` characters.

    Precondition: where the guard holds and `size` is positive, both are in range.
    """

    def __init__(self, guard: Term, left: Window, right: Window, size: LinearForm) -> None:
        unknowns = [*left.start.coefficients, *right.start.coefficients, *size.coefficients]
        super().__init__(guard, [left.text.term, right.text.term, *unknowns])
        self.left = left
        self.right = right
        self.size = size


class CharacterRead(CharacterConstraint):
    """`code` is the character of `text` at `index`, if there is one."""

    def __init__(self, text: SymbolicString, index: LinearForm, code: LinearForm) -> None:
        super().__init__(TRUE, [text.term, *index.coefficients])
        self.text = text
        self.index = index
        self.code = code


class SymbolicStrings:
    """Builds the strings that are made of pieces of others."""

    def __init__(self, skeleton: Skeleton, last_character: int) -> None:
        self.skeleton = skeleton
        self._last_character = last_character
        # The characters of the literals, which a gap is not filled with.
        self.mentioned: set[str] = set()
        self.free_lengths: list[LinearForm] = []
        self._literals: dict[str, SymbolicString] = {}
        self._codes: dict[object, LinearForm] = {}

    def literal(self, chars: str) -> SymbolicString:
        if chars not in self._literals:
            self._literals[chars] = SymbolicString(constant_form(len(chars)), chars)
            self.mentioned.update(chars)
        return self._literals[chars]

    def of_length(self, length: LinearForm) -> SymbolicString:
        text = SymbolicString(length)
        self.skeleton.dependencies(text.term).terms += length.coefficients
        return text

    def unknown(self, name: str) -> SymbolicString:
        """A string that nothing is known of yet, and whose length matters only together with it."""
        length = fresh(f"len.{name}", INT)
        text = self.of_length(self.skeleton.bounded(length, 0))
        self.skeleton.dependencies(length).terms.append(text.term)
        self.free_lengths.append(text.length)
        return text

    def concat(self, parts: list[SymbolicString]) -> SymbolicString:
        offsets = [ZERO_FORM]
        for part in parts:
            end = offsets[-1] + part.length
            offsets.append(
                self.skeleton.named(end) if len(end.coefficients) > _LONGEST_OFFSET else end
            )
        text = self.of_length(offsets[-1])
        for part, offset in zip(parts, offsets):
            self.equate(text, TRUE, Window(text, offset), whole_of(part), part.length)
        return text

    def choose(
        self, condition: Term, then: SymbolicString, otherwise: SymbolicString
    ) -> SymbolicString:
        if condition is TRUE or condition is FALSE:
            return then if condition is TRUE else otherwise
        text = self.of_length(self.skeleton.choose(condition, then.length, otherwise.length))
        self.skeleton.dependencies(text.term).terms.append(condition)
        self.equate(text, condition, whole_of(text), whole_of(then), text.length)
        self.equate(text, negate(condition), whole_of(text), whole_of(otherwise), text.length)
        return text

    def substring(
        self, whole: SymbolicString, start: LinearForm, count: LinearForm
    ) -> SymbolicString:
        skeleton = self.skeleton
        rest = whole.length - start
        bounds = [skeleton.nonnegative(value) for value in (start, count, rest)]
        length = skeleton.choose(all_of(bounds), skeleton.minimum(count, rest), ZERO_FORM)
        skeleton.require("range", skeleton.nonnegative(length))
        return self.slice(whole, start, length)

    def slice(self, whole: SymbolicString, start: LinearForm, length: LinearForm) -> SymbolicString:
        """Precondition: the length is zero, or positive and the factor is in range."""
        text = self.of_length(length)
        self.equate(text, TRUE, whole_of(text), Window(whole, start), length)
        return text

    def identify(self, text: SymbolicString, definition: SymbolicString) -> None:
        is_as_long = self.skeleton.equal(text.length, definition.length)
        self.skeleton.define("equal-lengths", text.term, is_as_long)
        self.equate(text, TRUE, whole_of(text), whole_of(definition), text.length)

    def equate(
        self, owner: SymbolicString, guard: Term, left: Window, right: Window, size: LinearForm
    ) -> None:
        if guard is not FALSE and size != ZERO_FORM:
            self.skeleton.attach(owner.term, FactorEquality(guard, left, right, size))

    def code(self, text: SymbolicString, index: LinearForm) -> LinearForm:
        """The character at an index as a number for z3; any character where out of range."""
        if text.literal is not None and index.is_constant():
            return constant_form(ord(text.literal[index.constant :][:1] or "\0"))
        key = (text, index)
        if key not in self._codes:
            unknown = fresh("code", INT)
            code = self._codes[key] = unit_form(unknown)
            self.skeleton.require("range", self.skeleton.between(0, code, self._last_character))
            self.skeleton.attach(unknown, CharacterRead(text, index, code))
        return self._codes[key]

    def to_code(self, text: SymbolicString) -> LinearForm:
        is_char = self.skeleton.equal(text.length, ONE_FORM)
        return self.skeleton.choose(is_char, self.code(text, ZERO_FORM), -ONE_FORM)

    def from_code(self, code: LinearForm) -> SymbolicString:
        skeleton = self.skeleton
        is_char = skeleton.between(0, code, self._last_character)
        text = self.of_length(skeleton.choose(is_char, ONE_FORM, ZERO_FORM))
        first, given = self.code(text, ZERO_FORM), skeleton.choose(is_char, code, ZERO_FORM)
        skeleton.define("from-code", text.term, skeleton.equal(first, given))
        return text

    def in_range(self, text: SymbolicString, index: LinearForm) -> Term:
        return all_of([self.skeleton.nonnegative(index), self.skeleton.less(index, text.length)])

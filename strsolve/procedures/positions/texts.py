"""Strings as lengths and links. A link says that two stretches have the same characters."""

from __future__ import annotations

from smtlib_frontend.build import all_of, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, MAX_CHAR, STRING
from smtlib_frontend.terms import FALSE, TRUE, Term, fresh
from strsolve.procedures.positions.linear import MINUS_ONE, ONE, ZERO, Sum, constant, just
from strsolve.procedures.positions.skeleton import Fact, Skeleton

# The offsets in a concatenation would be quadratic in size if long sums were not given names.
_LONGEST_OFFSET: Final = 24


class Text:
    """A string. `term` stands for it in the skeleton's table of meanings."""

    def __init__(self, length: Sum, literal: str | None = None) -> None:
        self.term = fresh("text", STRING)
        self.length = length
        self.literal = literal


class Stretch:
    """One end of a link: `text` from `start` on. If `whole`, the guard makes it all of `text`."""

    def __init__(self, text: Text, start: Sum = ZERO, whole: bool = False) -> None:
        self.text = text
        self.start = start
        self.whole = whole


def all_through(text: Text) -> Stretch:
    return Stretch(text, ZERO, whole=True)


class Link(Fact):
    """Precondition: where the guard holds and `size` is positive, both ends are in range."""

    def __init__(self, guard: Term, left: Stretch, right: Stretch, size: Sum) -> None:
        terms = [left.text.term, right.text.term]
        super().__init__(guard, [*terms, *left.start.weights, *right.start.weights, *size.weights])
        self.left = left
        self.right = right
        self.size = size


class Read(Fact):
    """`code` is the character of `text` at `index`, if there is one."""

    def __init__(self, text: Text, index: Sum, code: Sum) -> None:
        super().__init__(TRUE, [text.term, *index.weights])
        self.text = text
        self.index = index
        self.code = code


class Texts:
    """Builds the strings that are made of pieces of others."""

    def __init__(self, skeleton: Skeleton) -> None:
        self.skeleton = skeleton
        self.mentioned: set[str] = set()
        self.free_lengths: list[Sum] = []
        self._literals: dict[str, Text] = {}
        self._codes: dict[object, Sum] = {}

    def literal(self, chars: str) -> Text:
        if chars not in self._literals:
            self._literals[chars] = Text(constant(len(chars)), chars)
            self.mentioned.update(chars)
        return self._literals[chars]

    def of_length(self, length: Sum) -> Text:
        text = Text(length)
        self.skeleton.meaning(text.term).terms += length.weights
        return text

    def unknown(self) -> Text:
        """A string that nothing is known of yet, and whose length matters only together with it."""
        length = fresh("length", INT)
        text = self.of_length(self.skeleton.bounded(length, 0))
        self.skeleton.meaning(length).terms.append(text.term)
        self.free_lengths.append(text.length)
        return text

    def concat(self, parts: list[Text]) -> Text:
        offsets = [ZERO]
        for part in parts:
            end = offsets[-1] + part.length
            offsets.append(self.skeleton.named(end) if len(end.weights) > _LONGEST_OFFSET else end)
        text = self.of_length(offsets[-1])
        for part, offset in zip(parts, offsets):
            self.link(text, TRUE, Stretch(text, offset), all_through(part), part.length)
        return text

    def choose(self, condition: Term, then: Text, otherwise: Text) -> Text:
        if condition is TRUE or condition is FALSE:
            return then if condition is TRUE else otherwise
        text = self.of_length(self.skeleton.choose(condition, then.length, otherwise.length))
        self.skeleton.meaning(text.term).terms.append(condition)
        self.link(text, condition, all_through(text), all_through(then), text.length)
        self.link(text, negate(condition), all_through(text), all_through(otherwise), text.length)
        return text

    def substring(self, whole: Text, start: Sum, count: Sum) -> Text:
        skeleton = self.skeleton
        rest = whole.length - start
        bounds = [skeleton.nonnegative(value) for value in (start, count, rest)]
        length = skeleton.choose(all_of(bounds), skeleton.minimum(count, rest), ZERO)
        skeleton.require(skeleton.nonnegative(length))
        return self.slice(whole, start, length)

    def slice(self, whole: Text, start: Sum, length: Sum) -> Text:
        """Precondition: the length is zero, or positive and the stretch is in range."""
        text = self.of_length(length)
        self.link(text, TRUE, all_through(text), Stretch(whole, start), length)
        return text

    def identify(self, text: Text, definition: Text) -> None:
        self.skeleton.define(text.term, self.skeleton.equal(text.length, definition.length))
        self.link(text, TRUE, all_through(text), all_through(definition), text.length)

    def link(self, owner: Text, guard: Term, left: Stretch, right: Stretch, size: Sum) -> None:
        if guard is not FALSE and not size.equals(ZERO):
            self.skeleton.attach(owner.term, Link(guard, left, right, size))

    def code(self, text: Text, index: Sum) -> Sum:
        """The character at an index as a number for z3; any character where out of range."""
        if text.literal is not None and index.is_constant():
            return constant(ord(text.literal[index.constant :][:1] or "\0"))
        key = (text, index.key())
        if key not in self._codes:
            unknown = fresh("code", INT)
            code = self._codes[key] = just(unknown)
            self.skeleton.require(self.skeleton.between(0, code, MAX_CHAR))
            self.skeleton.attach(unknown, Read(text, index, code))
        return self._codes[key]

    def to_code(self, text: Text) -> Sum:
        is_char = self.skeleton.equal(text.length, ONE)
        return self.skeleton.choose(is_char, self.code(text, ZERO), MINUS_ONE)

    def from_code(self, code: Sum) -> Text:
        skeleton = self.skeleton
        is_char = skeleton.between(0, code, MAX_CHAR)
        text = self.of_length(skeleton.choose(is_char, ONE, ZERO))
        skeleton.define(
            text.term, skeleton.equal(self.code(text, ZERO), skeleton.choose(is_char, code, ZERO))
        )
        return text

    def in_range(self, text: Text, index: Sum) -> Term:
        return all_of([self.skeleton.nonnegative(index), self.skeleton.less(index, text.length)])

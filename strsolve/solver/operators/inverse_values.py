"""What the arguments of a string operator might be, for it to take a target value.

These are only suggestions: each is tried by evaluation, so none needs to be right.
"""

from __future__ import annotations

from smtlib_frontend.decimal import from_decimal, to_decimal
from smtlib_frontend.hints import Any, Final, TypeAlias
from smtlib_frontend.operators import REGLAN, Op
from smtlib_frontend.terms import Term
from strsolve.base.model import Value
from strsolve.solver.operators.regex_sampler import RegexSampler
from strsolve.solver.operators.sampler import Sampler, pattern_literals

Goals: TypeAlias = "list[tuple[Term, Value]]"

MAX_LENGTH: Final = 1_000_000


class StringInverses:
    """The rows of the table name these methods. A term is `movable` if a variable occurs in it."""

    def __init__(
        self,
        values: dict[Term, Any],
        movable: set[Term],
        sampler: Sampler,
        regex_sampler: RegexSampler,
    ) -> None:
        self._values = values
        self._movable = movable
        self._sampler = sampler
        self._regex_sampler = regex_sampler

    def _random_goal(self, term: Term) -> Goals:
        arg = self._any(term.args)
        while arg.sort == REGLAN:
            arg = self._any(arg.args)
        if self._sampler.one_in(2):
            return [(arg, self._sampler.value(arg.sort))]
        return [(arg, self._sampler.changed(self._values[arg]))]

    def _any(self, terms: tuple[Term, ...]) -> Term:
        movable = [term for term in terms if term in self._movable] or list(terms)
        return movable[self._sampler.below(len(movable))]

    def member(self, term: Term, target: bool) -> Goals:
        text, regex = term.args
        if self._any(term.args) is not text:
            return []
        word = self._regex_sampler.near(self._values[text], self._values[regex], target)
        return [] if word is None else [(text, word)]

    def order(self, term: Term, target: bool) -> Goals:
        side = self._any(term.args)
        other = self._values[term.args[side is term.args[0]]]
        if target == (side is term.args[0]):
            return [(side, other[: self._sampler.below(len(other) + 1)])]
        return [(side, other + self._sampler.word())]

    def occurrence(self, term: Term, target: bool) -> Goals:
        op, side = term.op, self._any(term.args)
        other = self._values[term.args[side is term.args[0]]]
        if side is term.args[op != "str.contains"]:
            return [(side, self._haystack(op, self._values[side], other, target))]
        return [(side, self._needle(op, other, self._values[side], target))]

    def _haystack(self, op: Op, text: str, part: str, target: bool) -> str:
        if op == "str.contains" and not target:
            return self._without(text, part)
        if not target:
            start = 0 if op == "str.prefixof" else len(text) - len(part)
            return text[:start] + self._sampler.edited(part) + text[start + len(part) :]
        overwritten = len(part) if self._sampler.one_in(2) else 0
        if op == "str.prefixof":
            return part + text[overwritten:]
        room = max(0, len(text) - overwritten)
        start = (
            room
            if op == "str.suffixof" or self._sampler.one_in(2)
            else self._sampler.below(room + 1)
        )
        return text[:start] + part + text[start + overwritten :]

    def _needle(self, op: Op, text: str, part: str, target: bool) -> str:
        if not target:
            return self._sampler.edited(part)
        size = (
            min(len(part), len(text))
            if self._sampler.one_in(2)
            else self._sampler.below(len(text) + 1)
        )
        start = self._sampler.below(len(text) - size + 1) if op == "str.contains" else 0
        return text[len(text) - size :] if op == "str.suffixof" else text[start : start + size]

    def _without(self, text: str, part: str) -> str:
        return text.replace(
            part, "" if self._sampler.one_in(3) else part[:-1] + self._sampler.filler
        )

    def character(self, term: Term, target: int) -> Goals:
        is_code = target in self._sampler.alphabet
        return [(term.args[0], chr(target) if is_code else self._sampler.word())]

    def numeral(self, term: Term, target: int) -> Goals:
        if target < 0:
            return []
        width = len(self._values[term.args[0]]) if self._sampler.one_in(2) else 0
        return [(term.args[0], to_decimal(target).zfill(width))]

    def number(self, term: Term, target: str) -> Goals:
        is_numeral = target.isascii() and target.isdigit()
        return [(term.args[0], from_decimal(target) if is_numeral else -1)]

    def resized(self, term: Term, target: int) -> Goals:
        text = term.args[0]
        if not 0 <= target <= MAX_LENGTH:
            return []
        return [(text, self._regex_sampler.resized(text, self._values[text], target))]

    def index(self, term: Term, target: int) -> Goals:
        whole, needle, offset = term.args
        text, part, start = self._values[whole], self._values[needle], self._values[offset]
        if target > MAX_LENGTH:
            return []
        if target < 0:
            return [(whole, self._without(text, part))]
        if not 0 <= start <= target or (offset in self._movable and self._sampler.one_in(4)):
            return [(offset, target)]
        if needle in self._movable and self._sampler.one_in(2):
            return [(needle, text[target : target + 1 + self._sampler.below(2)])]
        found: int = self._values[term]
        rest = text[found + len(part) :] if found >= 0 else text[target + len(part) :]
        front = text[: target if found < 0 else min(found, target)]
        return [(whole, front + self._sampler.filler * (target - len(front)) + part + rest)]

    def with_match(self, term: Term, target: str) -> Goals:
        """A match alone, or in place of a part of the present text or of the target."""
        sampler, indices = self._sampler, [arg for arg in term.args[1:] if arg in self._movable]
        if sampler.one_in(3):
            return [(term.args[0], target)]
        if indices and sampler.one_in(2):
            return self._random_goal(term)
        text: str = ["", target, self._values[term.args[0]]][sampler.below(3)]
        start = sampler.below(len(text) + 1)
        end = start + (sampler.below(len(text) - start + 1) if sampler.one_in(2) else 0)
        hint = text[start:end] or target
        return [
            (term.args[0], text[:start] + sampler.match(pattern_literals(term), hint) + text[end:])
        ]

    def pieces(self, term: Term, target: str) -> Goals:
        """Pieces keep their lengths, but for one, and those before a literal that can be found."""
        goals: Goals = []
        pieces = term.args
        resized = self._any(pieces)
        position = 0
        rest = sum([len(self._values[piece]) for piece in pieces])
        for index, piece in enumerate(pieces):
            size = len(self._values[piece])
            rest -= size
            end = position + size
            if index + 1 == len(pieces) or (piece is resized and not self._sampler.one_in(4)):
                end = max(position, len(target) - rest)
            if piece in self._movable and index + 1 < len(pieces) and not pieces[index + 1].args:
                literal = pieces[index + 1].text if pieces[index + 1].op == "string" else ""
                found = target.find(literal, end)
                end = found if found >= 0 else max(position, target.rfind(literal))
            goals.append((piece, target[position:end]))
            position = end
        return goals

    def slice(self, term: Term, target: str) -> Goals:
        whole, offset, size = term.args
        text, start, count = self._values[whole], self._values[offset], self._values[size]
        place = text.find(target, max(start, 0))
        reachable = target in text if offset in self._movable else place == start
        if reachable and (whole not in self._movable or self._sampler.one_in(4)):
            return [(offset, place if place >= 0 else text.find(target)), (size, len(target))]
        if not 0 <= start <= MAX_LENGTH:
            return [(offset, 0)]
        front = text[:start] + self._sampler.padding(start - len(text))
        kind = self._sampler.below(4)
        if kind == 0 and len(target) != count:
            return [(size, len(target)), (whole, front + target + text[start + len(target) :])]
        if kind == 1 and len(target) < count:
            return [(whole, front + target)]
        return [(whole, front + target + text[start + len(self._values[term]) :])]

    def replacement(self, term: Term, target: str) -> Goals:
        source, pattern, replacement = term.args
        text, new = self._values[source], self._values[replacement]
        old = self._values[pattern]
        if pattern.sort == REGLAN:
            old = self._regex_sampler.near("", old, True) or ""
        arg = self._any((source, source, pattern, replacement))
        if arg is source:
            if self._sampler.one_in(2) or len(target) * len(old) > MAX_LENGTH:
                return [(source, target)]
            count = -1 if new and term.op.endswith("all") else 1
            return [(source, target.replace(new, old, count))]
        start = 0
        while start < min(len(text), len(target)) and text[start] == target[start]:
            start += 1
        start -= self._sampler.below(start + 1) if self._sampler.one_in(2) else 0
        size = len(old) if self._sampler.one_in(2) else self._sampler.below(3)
        goals: Goals = [(replacement, target[start : start + size + len(target) - len(text)])]
        return goals if pattern.sort == REGLAN else [*goals, (pattern, text[start : start + size])]

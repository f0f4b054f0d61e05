"""`Regex`: a regular language as an immutable value. docs/regex.md is its manual."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from random import Random
from typing import Any, Final

from intervals.charset import CharSet, from_ranges
from smtlib_frontend.dialects.unicode import UNICODE
from smtlib_frontend.errors import ParseError
from smtlib_frontend.operators import MAX_CHAR, REGLAN, STRING
from smtlib_frontend.parser import parse_term
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import Term, variable
from strsolve.api.formatting import constant, spelled_out
from strsolve.base.budget import UNLIMITED, Budget, OutOfTime, Unsupported
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.base.portfolio import Method, Portfolio
from strsolve.languages.algebra.characters import SMTLIB_CHARS, codes_of, text_of
from strsolve.languages.automata.large_loops import emptiness_search
from strsolve.languages.automata.short_regex import short_regex
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.counting import WordsOfLength, count_words
from strsolve.languages.regex.derivatives import after, derivative
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import COMPLEMENT, CONCAT, INTERSECTION, UNBOUNDED, UNION, Node
from strsolve.languages.regex.printing import to_term
from strsolve.languages.regex.python_printing import pattern_text
from strsolve.languages.regex.python_syntax import read_pattern, unicode_regexes
from strsolve.languages.regex.search import WordSearch, shortest_word
from strsolve.languages.regex.transfer import Transfer, parts_first

__all__ = ["Regex", "Verdict"]

_WORD: Final = variable("word", STRING)
_FIRST_ROUND_STEPS: Final = 5_000
_STEPS_TO_SHORTEN: Final = 50_000
_MAX_CACHED_NODES: Final = 100_000
_STEPS_FOR_A_PATTERN: Final = 3_000_000
_STEPS_FOR_A_REPR: Final = 100_000


@dataclass(frozen=True)
class Verdict:
    """True when a claim holds. Otherwise `counterexample` is a string that refutes it."""

    counterexample: str | None

    def __bool__(self) -> bool:
        return self.counterexample is None


class Regex:
    """The set of strings that `re.fullmatch(pattern, string, flags)` accepts.

    A malformed or unsupported pattern raises `ValueError`. A method that takes a `timeout`, in
    seconds, raises `TimeoutError` when it has passed.
    """

    # Builders change as they work, so a value keeps only its node and each question has its own.
    __slots__ = ("_idle_matchers", "_node", "_source")
    _idle_matchers: list[tuple[RegexBuilder, Node]]
    _node: Node
    _source: str  # The call that made it, if it was made from a pattern.

    def __new__(cls, pattern: str | re.Pattern[str], flags: int = 0) -> Regex:
        if isinstance(pattern, re.Pattern):
            flags, pattern = flags | pattern.flags, pattern.pattern
        if not isinstance(pattern, str):
            raise TypeError(f"a pattern must be a str, not {type(pattern).__name__}")
        spelled_out(constant(pattern))
        try:
            with _public_errors():
                node = read_pattern(unicode_regexes(), pattern, flags)
        except (re.error, OverflowError) as error:
            raise ValueError(f"malformed pattern: {error}") from error
        shown = re.RegexFlag(flags & ~re.UNICODE)
        return cls._of(node, f"Regex({pattern!r}, {shown!r})" if shown else f"Regex({pattern!r})")

    @classmethod
    def from_smtlib(cls, term: str | Term) -> Regex:
        """From a `RegLan` term without variables. Characters above U+2FFFF behave as it does."""
        try:
            term = parse_term(term) if isinstance(term, str) else term
        except ParseError as error:
            raise ValueError(f"malformed term: {error}") from None
        if term.sort != REGLAN:
            raise ValueError(f"expected a term of sort RegLan, not {term.sort}")
        regexes = unicode_regexes()
        with _public_errors():
            widened = Transfer(regexes, lambda label: regexes.letter(_widened(label)))
            return cls._of(widened.of(_language_of(term)))

    def to_term(self) -> Term:
        """A `RegLan` term for those of the strings that have no character above U+2FFFF."""
        return term_within(self, MAX_CHAR)

    def to_smtlib(self) -> str:
        """The text of `to_term()`."""
        return print_term(self.to_term())

    def to_pattern(self, *, timeout: float | None = None) -> str:
        """A short pattern for which `re.fullmatch`, without flags, accepts the same strings."""
        return pattern_within(self._copy_into, timeout)

    def matches(self, string: str) -> bool:
        with _public_errors():
            try:
                regexes, node = self._idle_matchers.pop()
            except IndexError:
                regexes, node = self._load(Budget())
            matched = after(regexes, node, codes_of(string)).nullable
        if regexes.size() < _MAX_CACHED_NODES:
            self._idle_matchers.append((regexes, node))
        return matched

    def example(self, *, timeout: float | None = None) -> str | None:
        """Some string, or None if there is none: a shortest one, unless that is hard to find."""
        with workspace(self, timeout) as (regexes, node):
            return _shortest_word(regexes, node, _STEPS_TO_SHORTEN)

    def shortest(self, *, timeout: float | None = None) -> str | None:
        """A string of the least length, or None if there is no string."""
        with workspace(self, timeout) as (regexes, node):
            return _shortest_word(regexes, node)

    def equivalent(self, other: Regex, *, timeout: float | None = None) -> Verdict:
        """A counterexample is in exactly one of the two."""
        return Verdict((self ^ other).example(timeout=timeout))

    def subset_of(self, other: Regex, *, timeout: float | None = None) -> Verdict:
        """A counterexample is in this one and not in `other`."""
        return Verdict((self - other).example(timeout=timeout))

    def words(self, *, alphabet: str | Regex | None = None) -> Iterator[str]:
        """Every string: shorter ones first, and those of one length by code point."""
        with workspace(self._over(alphabet)) as (regexes, node):
            word = _shortest_word(regexes, node)
            while word is not None:
                yield from WordsOfLength(regexes, node, len(word)).in_order()
                longer = regexes.loop(regexes.any_letter, len(word) + 1, UNBOUNDED)
                word = _shortest_word(regexes, regexes.intersection([node, longer]))

    def count(
        self, length: int, *, alphabet: str | Regex | None = None, timeout: float | None = None
    ) -> int:
        """The number of strings of that length."""
        _require_natural("length", length)
        with workspace(self._over(alphabet), timeout) as (regexes, node):
            return count_words(regexes, node, length)

    def sample(
        self,
        length: int,
        count: int = 1,
        *,
        seed: int | None = None,
        alphabet: str | Regex | None = None,
        timeout: float | None = None,
    ) -> list[str]:
        """Independent, uniform draws from the strings of that length; none if there are none."""
        _require_natural("length", length)
        _require_natural("count", count)
        with workspace(self._over(alphabet), timeout) as (regexes, node):
            words = WordsOfLength(regexes, node, length)
            return [] if words.is_empty else words.sample(count, Random(seed))

    def __and__(self, other: Regex) -> Regex:
        return self._with(INTERSECTION, other) if isinstance(other, Regex) else NotImplemented

    def __or__(self, other: Regex) -> Regex:
        return self._with(UNION, other) if isinstance(other, Regex) else NotImplemented

    def __add__(self, other: Regex) -> Regex:
        return self._with(CONCAT, other) if isinstance(other, Regex) else NotImplemented

    def __sub__(self, other: Regex) -> Regex:
        return self & ~other if isinstance(other, Regex) else NotImplemented

    def __xor__(self, other: Regex) -> Regex:
        return (self - other) | (other - self) if isinstance(other, Regex) else NotImplemented

    def __invert__(self) -> Regex:
        return self._with(COMPLEMENT)

    def __contains__(self, string: str) -> bool:
        return self.matches(string)

    def __eq__(self, other: object) -> bool:
        return bool(self.equivalent(other)) if isinstance(other, Regex) else NotImplemented

    def __le__(self, other: Regex) -> bool:
        return bool(self.subset_of(other)) if isinstance(other, Regex) else NotImplemented

    def __lt__(self, other: Regex) -> bool:
        return self <= other and not other <= self if isinstance(other, Regex) else NotImplemented

    def __bool__(self) -> bool:
        """Whether there is any string, as for a set."""
        return self.example() is not None

    def __hash__(self) -> int:
        shortest = self.shortest()
        return -1 if shortest is None else len(shortest)

    def __repr__(self) -> str:
        if self._source.startswith("Regex("):
            return self._source
        try:
            return f"Regex({pattern_within(self._copy_into, None, _STEPS_FOR_A_REPR)!r})"
        except ValueError:
            return "<Regex too large to show>"

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Regex is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Regex is immutable")

    def __reduce__(self) -> tuple[object, ...]:
        """A flat list, since `pickle` and `copy` would recurse along a long concatenation."""
        numbers = {node: index for index, node in enumerate(parts_first(self._node))}
        rows = [
            (
                node.kind,
                [numbers[part] for part in node.parts],
                node.label and node.label.ranges(),
                node.low,
                node.high,
            )
            for node in numbers
        ]
        return _restored, (rows, self._source)

    @classmethod
    def _of(cls, node: Node, source: str = "") -> Regex:
        regex = object.__new__(cls)
        for name, value in (("_node", node), ("_source", source), ("_idle_matchers", [])):
            object.__setattr__(regex, name, value)
        return regex

    def _with(self, kind: int, *others: Regex) -> Regex:
        """In constant time: the node belongs to no builder, and `_load` simplifies it."""
        parts = tuple([operand._node for operand in (self, *others)])
        return self._of(Node(0, kind, parts, None, 0, 0))

    def _over(self, alphabet: str | Regex | None) -> Regex:
        return self if alphabet is None else self & strings_over(alphabet)

    def _load(self, budget: Budget) -> tuple[RegexBuilder, Node]:
        regexes = unicode_regexes(budget)
        return regexes, self._copy_into(regexes)

    def _copy_into(self, regexes: RegexBuilder) -> Node:
        return Transfer(regexes, regexes.letter).of(self._node)


@contextmanager
def workspace(regex: Regex, timeout: float | None = None) -> Iterator[tuple[RegexBuilder, Node]]:
    """A copy of the regex in a builder of its own. For use within strsolve."""
    with _public_errors():
        yield regex._load(Budget(seconds=timeout))


def term_within(regex: Regex, last_character: int) -> Term:
    """For a solver whose alphabet ends there. For use within strsolve."""
    with _public_errors():
        return to_term(regex._copy_into(Languages(None, last_character)))


def pattern_within(
    build: Callable[[RegexBuilder], Node], timeout: float | None, steps: int = _STEPS_FOR_A_PATTERN
) -> str:
    """A short pattern for the regex that `build` makes. For use within strsolve."""
    regexes = unicode_regexes(Budget(seconds=timeout))
    with _public_errors(), regexes.budget.at_most(steps):
        return pattern_text(short_regex(regexes, build(regexes), steps // 3), regexes.budget)
    raise ValueError("the regex is too large to write as a pattern")


def strings_over(alphabet: str | Regex) -> Regex:
    """The strings of the characters that a string holds or that a regex matches."""
    if isinstance(alphabet, Regex):
        with workspace(alphabet) as (regexes, node):
            labels = [label for label, rest in derivative(regexes, node) if rest.nullable]
        ranges = [bounds for label in labels for bounds in label.ranges()]
    else:
        ranges = [(ord(char), ord(char)) for char in alphabet]
    if not ranges:
        raise ValueError("the alphabet has no character")
    regexes = unicode_regexes()
    return Regex._of(regexes.star(regexes.letter(from_ranges(ranges))))


def _restored(rows: list[Any], source: str) -> Regex:
    nodes: list[Node] = []
    for kind, parts, ranges, low, high in rows:
        label = ranges and from_ranges(ranges)
        nodes.append(Node(0, kind, tuple([nodes[part] for part in parts]), label, low, high))
    return Regex._of(nodes[-1], source)


def _any_word(regexes: RegexBuilder, node: Node) -> str | None:
    """Derivative search and bisimulation take turns: each wins where the other is lost."""
    methods = [
        _method("derivatives", WordSearch(regexes, node).run),
        _method("bisimulation", emptiness_search(regexes, node).run),
    ]
    answer = Portfolio(methods, regexes.budget).run()
    if isinstance(answer, Unknown):
        raise Unsupported(answer.reason)
    return str(answer.model.values[_WORD]) if isinstance(answer, Sat) else None


def _method(name: str, search: Callable[[], list[int] | None]) -> Method:
    def run() -> Answer:
        try:
            word = search()
        except Unsupported as limit:  # The other search would pass it too, only later.
            return Unknown(str(limit), is_final=True)
        return Unsat() if word is None else Sat(Model({_WORD: text_of(word)}))

    return Method(name, lambda: run, _FIRST_ROUND_STEPS)


def _shortest_word(regexes: RegexBuilder, node: Node, steps: int = UNLIMITED) -> str | None:
    """It settles for any word if a shortest one takes more than `steps`."""
    word = _any_word(regexes, node)
    if word is not None and len(word) > node.min_length:
        with regexes.budget.at_most(steps):
            return text_of(shortest_word(regexes, node) or [])
    return word


def _language_of(term: Term) -> Node:
    languages = Languages()
    try:
        return languages.of(term)
    except Unsupported:
        # Strings that are not literals may still be constant.
        from strsolve.solver.rewrite.rewriter import Rewriter

        return languages.of(Rewriter(languages).rewrite(term))


def _widened(label: CharSet) -> CharSet:
    return label | (UNICODE - SMTLIB_CHARS) if MAX_CHAR in label else label


def _require_natural(name: str, value: int) -> None:
    if value < 0:
        raise ValueError(f"{name} must not be negative")


@contextmanager
def _public_errors() -> Iterator[None]:
    try:
        yield
    except OutOfTime:
        raise TimeoutError("the time limit has passed") from None
    except Unsupported as error:
        raise ValueError(str(error)) from None
    except RecursionError:
        raise ValueError("the regex is nested too deeply") from None

"""Python's regex functions on symbolic strings, which `strsolve.re` makes public."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import count as count_from
from operator import index as as_index
from typing import Any, Final, NoReturn

from smtlib_frontend.dialects.literals import Template, read_pattern_literals
from smtlib_frontend.dialects.python import FLAGS, is_searched_unreliably, unreliable_groups
from smtlib_frontend.dialects.tree import Capture, OneOf, groups_read_by
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term, integer
from strsolve.api.expressions import Bool, Int, String, StringList, constant_text, term_of
from strsolve.api.formulas import Unprintable
from strsolve.api.scanning import Items, Scan
from strsolve.base.budget import Unsupported
from strsolve.languages.backtracking.program import PatternProgram

Replacement = str | Callable[[re.Match[str]], str]

_MAX_CALLS: Final = 2000
_DEPENDS_ON_MORE: Final = "a function as the replacement must depend on the character alone"
_ABOUT_THE_PLACE: Final = ("string", "pos", "endpos", "start", "end", "span", "regs")
# The escapes of a template write no character from this one on.
_PAST_ESCAPES: Final = 0x100


class CompiledPattern:
    """What `compile` gives. Its methods are the module's functions."""

    def __init__(self, pattern: str | re.Pattern[str], flags: int = 0) -> None:
        try:
            self._real = re.compile(pattern, flags)
        except (RecursionError, OverflowError) as problem:
            raise ValueError(f"the pattern is too large for re: {problem}") from None
        if not isinstance(self._real.pattern, str):
            raise TypeError("a pattern must be a str, not bytes")
        self.pattern: str = constant_text(self._real.pattern)
        self.flags: int = self._real.flags
        self.groups: int = self._real.groups
        self.groupindex: Mapping[str, int] = self._real.groupindex
        given = flags if isinstance(pattern, str) else self.flags
        self._options = " ".join(["python", *[name for name, bit in FLAGS.items() if given & bit]])
        self._parsed = read_pattern_literals(self.pattern, self._options)
        try:
            PatternProgram(self._parsed, set())
        except Unsupported as limit:
            raise ValueError(str(limit)) from None
        self._require_reliable(groups_read_by(self._parsed.root))

    def __repr__(self) -> str:
        return f"strsolve.{self._real!r}"

    def search(self, string: String | str) -> Match:
        return Match(self, self._scan(string))

    def match(self, string: String | str) -> Match:
        return Match(self, self._scan(string, anchors=" start"))

    def fullmatch(self, string: String | str) -> Match:
        return Match(self, self._scan(string, anchors=" start end"))

    def sub(self, repl: Replacement, string: String | str, count: int = 0) -> String:
        """`repl` may be a function if the pattern is one character or class, and `count` is 0."""
        if callable(repl):
            return String._of(term_of(string, STRING)).translate(self._table(repl, count))
        return String._of(self._scan(string, count).substituted(self._template(repl)))

    def subn(self, repl: Replacement, string: String | str, count: int = 0) -> tuple[String, Int]:
        return self.sub(repl, string, count), Int._of(self._scan(string, count).number())

    def findall(self, string: String | str) -> StringList | TupleList:
        """A `TupleList` if the pattern has more than one group."""
        self._require_reliable(range(self.groups + 1))
        scan = self._scan(string)
        lists = [StringList(scan.matches(group)) for group in range(1, self.groups + 1) or [0]]
        return lists[0] if len(lists) == 1 else TupleList(lists)

    def split(self, string: String | str, maxsplit: int = 0) -> StringList:
        self._require_reliable(range(self.groups + 1))
        scan = self._scan(string, maxsplit)
        return StringList(_with_groups(scan, self.groups) if self.groups else scan.gaps())

    def _scan(self, string: String | str, count: int = 0, anchors: str = "") -> Scan:
        if not anchors and is_searched_unreliably(self.pattern, self.flags):
            raise ValueError(
                "a search for a class at the start of (?a:...) or (?u:...) is not supported, since"
                " re gets it wrong: give the flag to the whole pattern"
            )
        most = max(as_index(count), 0) if count else -1
        return Scan(term_of(string, STRING), self.pattern, self._options + anchors, most)

    def _template(self, replacement: str) -> Template:
        """`re` fills it from a match whose groups are characters that it cannot write itself."""
        names = {number: f"?P<{name}>" for name, number in self.groupindex.items()}
        groups = "".join([f"({names.get(number, '')}.)" for number in range(1, self.groups + 1)])
        replacement = constant_text(replacement)
        unused = (char for char in map(chr, count_from(_PAST_ESCAPES)) if char not in replacement)
        stand_ins = dict(zip(unused, range(self.groups + 1)))
        sample = re.match(f".(?={groups})", "".join(stand_ins))
        assert sample is not None
        filled = sample.expand(replacement)
        self._require_reliable([stand_ins[char] for char in filled if char in stand_ins])
        return [stand_ins.get(char, char) for char in filled]

    def _require_reliable(self, groups: Iterable[int]) -> None:
        if not unreliable_groups(self._parsed.root).isdisjoint(groups):
            raise ValueError(
                "the value of a group inside a possessive quantifier is not supported, since re"
                " gets it wrong: write (?>...*) for ...*+"
            )

    def _table(self, function: Callable[[re.Match[str]], str], count: int) -> dict[int, str]:
        tree = self._parsed.root
        while isinstance(tree, Capture):
            tree = tree.body
        if count or not isinstance(tree, OneOf) or len(tree.members) > _MAX_CALLS:
            raise ValueError(
                "a function as the replacement needs a count of 0, and a pattern that is one class"
                f" of at most {_MAX_CALLS} characters"
            )
        ranges = tree.members.ranges()
        codes = [code for low, high in ranges for code in range(low, high + 1)]
        refused: list[str] = []

        def replaced(text: str) -> str:
            return self._real.sub(lambda match: function(_MatchAlone(match, refused)), text)  # type: ignore[arg-type]

        table = {code: replaced(chr(code)) for code in codes}
        # The function may have caught the refusal.
        if refused or any(replaced(2 * chr(code)) != 2 * table[code] for code in codes):
            raise ValueError(_DEPENDS_ON_MORE)
        return table


class _MatchAlone:
    """A match for a function that is called once for all places in all strings."""

    def __init__(self, match: re.Match[str], refused: list[str]) -> None:
        self.__match = match
        self.__refused = refused

    def __getattr__(self, name: str) -> Any:
        if name in _ABOUT_THE_PLACE:
            self.__refused.append(name)
            raise ValueError(f"{_DEPENDS_ON_MORE}, and not on the match's {name}")
        return getattr(self.__match, name)

    def __getitem__(self, group: int | str) -> str | None:
        return self.__match[group]

    def __copy__(self, memo: object = None) -> _MatchAlone:
        return self

    __deepcopy__ = __copy__

    def __repr__(self) -> str:
        return f"<re.Match object; span={self.span()}>"

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return re.Match


class Match(Unprintable):
    """A match that there may be. A group without a value is "", and starts and ends at -1."""

    def __init__(self, pattern: CompiledPattern, scan: Scan) -> None:
        self._pattern = pattern
        self._scan = scan

    @property
    def found(self) -> Bool:
        return Bool._of(self._scan.found())

    def group(self, group: int | str = 0) -> String:
        return String._of(self._scan.group(self._number(group)))

    __getitem__ = group

    def groups(self) -> tuple[String, ...]:
        return tuple(map(self.group, range(1, self._pattern.groups + 1)))

    def groupdict(self) -> dict[str, String]:
        return {name: self.group(name) for name in self._pattern.groupindex}

    def start(self, group: int | str = 0) -> Int:
        return Int._of(self._scan.start(self._number(group)))

    def end(self, group: int | str = 0) -> Int:
        return self.start(group) + self.group(group).length()

    def span(self, group: int | str = 0) -> tuple[Int, Int]:
        return self.start(group), self.end(group)

    def __bool__(self) -> NoReturn:
        raise TypeError("a match of an unknown string has no truth value: use .found")

    def _number(self, group: int | str) -> int:
        names = self._pattern.groupindex
        number = names.get(group, -1) if isinstance(group, str) else as_index(group)
        if not 0 <= number <= self._pattern.groups:
            raise IndexError("no such group")
        self._pattern._require_reliable([number])
        return number


class TupleList(Unprintable):
    """The result of `findall` for several groups: a list of tuples, of unknown length."""

    def __init__(self, columns: list[StringList]) -> None:
        self._columns = columns

    def length(self) -> Int:
        return self._columns[0].length()

    def __getitem__(self, index: Int | int) -> tuple[String, ...]:
        return tuple([column[index] for column in self._columns])

    def __iter__(self) -> NoReturn:
        raise TypeError("a list of unknown length cannot be looped over")

    def __bool__(self) -> NoReturn:
        raise TypeError("a list of unknown length has no truth value: use length()")


def _with_groups(scan: Scan, groups: int) -> Items:
    """The texts between the matches, with the groups of each match in its place."""

    def joined(separator: str, start: Term, stop: Term) -> Term:
        if start.op == "int" and stop.op == "int" and start.number == stop.number == 0:
            pieces = [piece for group in range(1, groups + 1) for piece in (separator, group)]
            return scan.substituted([*pieces, separator])
        if start.op != "int" or stop.op != "int" or stop.number != start.number + 1:
            raise TypeError("a split by a pattern with groups takes no slice and no unknown index")
        is_negative = start.number < 0
        number, group = divmod(start.number + is_negative, groups + 1)
        if group:
            return scan.matches(group).at(integer(number))
        return scan.gaps().at(integer(number - is_negative))

    return Items(joined, term_of(Int._of(scan.number()) * (groups + 1) + 1))


Source = str | re.Pattern[str] | CompiledPattern


def compile(pattern: Source, flags: int = 0) -> CompiledPattern:
    """Raises `re.error` for a malformed pattern, and `ValueError` for one past a limit."""
    if not isinstance(pattern, CompiledPattern):
        return CompiledPattern(pattern, flags)
    if flags:
        raise ValueError("cannot process flags argument with a compiled pattern")
    return pattern


def search(pattern: Source, string: String | str, flags: int = 0) -> Match:
    return compile(pattern, flags).search(string)


def match(pattern: Source, string: String | str, flags: int = 0) -> Match:
    return compile(pattern, flags).match(string)


def fullmatch(pattern: Source, string: String | str, flags: int = 0) -> Match:
    return compile(pattern, flags).fullmatch(string)


def sub(
    pattern: Source, repl: Replacement, string: String | str, count: int = 0, flags: int = 0
) -> String:
    return compile(pattern, flags).sub(repl, string, count)


def subn(
    pattern: Source, repl: Replacement, string: String | str, count: int = 0, flags: int = 0
) -> tuple[String, Int]:
    return compile(pattern, flags).subn(repl, string, count)


def findall(pattern: Source, string: String | str, flags: int = 0) -> StringList | TupleList:
    return compile(pattern, flags).findall(string)


def split(pattern: Source, string: String | str, maxsplit: int = 0, flags: int = 0) -> StringList:
    return compile(pattern, flags).split(string, maxsplit)

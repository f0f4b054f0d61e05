r"""ECMAScript's patterns (ECMA-262, 11th edition, §21.2.1), with the leniencies of its Annex B.

One extension lets a pattern say what OSTRICH's operators do: `(?<3>...)` is group number 3
wherever it stands, and `\k<3>` refers to it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from typing import Final

from intervals.charset import EMPTY, CharSet, single, span
from smtlib_frontend.dialects.ecmascript_classes import (
    LINE_ENDS,
    closed_under,
    escape_class,
    simple_fold,
    upper_fold,
    with_property,
)
from smtlib_frontend.dialects.tree import (
    ANY_CHARACTER,
    TEXT_END,
    TEXT_START,
    Alternation,
    Backreference,
    Capture,
    Look,
    OneOf,
    PatternError,
    Repeat,
    Tree,
    groups_in,
    line_edge,
    series,
    word_boundary,
)
from smtlib_frontend.dialects.unicode import UNICODE
from smtlib_frontend.operators import MAX_CODE_POINT

FLAGS: Final = {"dotall": "s", "ignorecase": "i", "multiline": "m", "unicode": "u"}

_QUANTIFIER: Final = r"([*+?])|\{([0-9]+)(,([0-9]*))?\}"
_NAME: Final = r"<([\w$]+)>"
_CONTROLS: Final = {"f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}


def read_ecmascript(source: str, flags: Container[str]) -> Tree:
    """`flags` are keys of `FLAGS`."""
    return _EcmaScriptReader(source, flags).pattern()


class _EcmaScriptReader:
    def __init__(self, source: str, flags: Container[str]) -> None:
        self._source = source
        self._flags = flags
        self._is_strict = "unicode" in flags
        self._fold: Callable[[str], str] = str
        if "ignorecase" in flags:
            self._fold = simple_fold if self._is_strict else upper_fold
        self._at = 0
        self._opened = 0
        # A reference may come before its group.
        tokens = re.finditer(rf"\\.|\[(?:\\.|[^\]\\])*\]|(\()(?:\?{_NAME}|(?!\?))", source, re.S)
        self._names = [token[2] for token in tokens if token[1]]

    def pattern(self) -> Tree:
        names = [name for name in self._names if name and not name.isdecimal()]
        if len(set(names)) < len(names):
            raise self._error("two groups have one name")
        tree = self._disjunction()
        if self._at < len(self._source):
            raise self._error("unbalanced parenthesis")
        return tree

    def _disjunction(self) -> Tree:
        options: list[Tree] = []
        while not options or self._take(r"\|"):
            terms = []
            while not self._take(r"(?=[|)]|\Z)"):
                terms.append(self._assertion() or self._quantified(self._atom()))
            options.append(series(terms))
        return options[0] if len(options) == 1 else Alternation(tuple(options))

    def _assertion(self) -> Tree | None:
        if found := self._take(r"[$^]"):
            if "multiline" in self._flags:
                return line_edge(LINE_ENDS, found[0] == "^")
            return TEXT_START if found[0] == "^" else TEXT_END
        if found := self._take(r"\\([bB])"):
            return word_boundary(escape_class("w", self._fold), found[1] == "b")
        if found := self._take(r"\(\?(<?)([=!])"):
            look = Look(self._enclosed(), found[1] == "<", found[2] == "=")
            return look if look.is_behind or self._is_strict else self._quantified(look)
        return None

    def _quantified(self, atom: Tree) -> Tree:
        found = self._take(_QUANTIFIER)
        if found is None:
            return atom
        if found[1]:
            low, high = int(found[1] == "+"), 1 if found[1] == "?" else None
        else:
            low = int(found[2])
            high = low if not found[3] else int(found[4]) if found[4] else None
        if high is not None and low > high:
            raise self._error("the numbers of a quantifier are out of order")
        return Repeat(atom, low, high, not self._take(r"\?"))

    def _atom(self) -> Tree:
        if self._take(_QUANTIFIER):
            raise self._error("nothing to repeat")
        if self._take(r"\(\?:"):
            return self._enclosed()
        if found := self._take(rf"\((?:\?{_NAME}|(?!\?))"):
            self._opened += 1
            group = int(found[1]) if found[1] and found[1].isdecimal() else self._opened
            body = self._enclosed()
            if group == 0 or group in groups_in(body):
                raise self._error(f"group {group} lies inside itself")
            return Capture(body, group)
        if self._take(r"\."):
            return ANY_CHARACTER if "dotall" in self._flags else OneOf(UNICODE - LINE_ENDS)
        if found := self._take(r"\[(\^?)"):
            members = closed_under(self._fold, self._class())
            return OneOf(UNICODE - members if found[1] else members)
        if self._take(r"[(\]{}]" if self._is_strict else r"\("):
            raise self._error(f"unexpected '{self._source[self._at - 1]}'")
        return self._reference() or OneOf(closed_under(self._fold, _as_set(self._character(False))))

    def _enclosed(self) -> Tree:
        body = self._disjunction()
        if not self._take(r"\)"):
            raise self._error("missing ')'")
        return body

    def _reference(self) -> Tree | None:
        start = self._at
        if (found := self._take(r"\\([1-9][0-9]*)")) and int(found[1]) <= len(self._names):
            return Backreference(int(found[1]), self._fold)
        self._at = start
        if (self._is_strict or any(self._names)) and (found := self._take(rf"\\k{_NAME}")):
            if found[1].isdecimal():
                return Backreference(int(found[1]), self._fold)
            if found[1] not in self._names:
                raise self._error(f"no group is named '{found[1]}'")
            return Backreference(self._names.index(found[1]) + 1, self._fold)
        return None

    def _class(self) -> CharSet:
        members = EMPTY
        while not self._take(r"\]"):
            low = self._character(True)
            if not self._take(r"-(?!\])"):
                members |= _as_set(low)
                continue
            high = self._character(True)
            if isinstance(low, int) and isinstance(high, int):
                if low > high:
                    raise self._error("the ends of a range are out of order")
                members |= span(low, high)
            elif self._is_strict:
                raise self._error("a range ends in a class")
            else:
                members |= _as_set(low) | single(ord("-")) | _as_set(high)
        return members

    def _character(self, in_class: bool) -> int | CharSet:
        """A character's code, or the members of an escape for a class."""
        if found := self._take(r"[^\\]"):
            return ord(found[0])
        if not self._take(r"\\(?=[\s\S])"):
            raise self._error("unexpected end")
        if found := self._take("[dDsSwW]"):
            return escape_class(found[0], self._fold)
        if found := self._take("[fnrtv]"):
            return ord(_CONTROLS[found[0]])
        if in_class and (found := self._take("[b-]")):
            return ord("\b" if found[0] == "b" else "-")
        if found := self._take("c([A-Za-z])"):
            return ord(found[1]) % 32
        code = self._strict_escape() if self._is_strict else None
        if code is not None:
            return code
        if found := self._take("x([0-9A-Fa-f]{2})|u([0-9A-Fa-f]{4})|(0)(?![0-9])"):
            return int(found[found.lastindex or 0], 16)
        if found := self._take(r"[$()*+./?\[\\\]^{|}]"):
            return ord(found[0])
        if self._is_strict or (any(self._names) and self._take("k")):
            raise self._error("invalid escape")
        return self._lenient_escape(in_class)

    def _strict_escape(self) -> int | CharSet | None:
        if found := self._take(r"([pP])\{([\w=]+)\}"):
            return with_property(found[2]) if found[1] == "p" else UNICODE - with_property(found[2])
        if found := self._take(r"u\{([0-9A-Fa-f]+)\}"):
            if int(found[1], 16) > MAX_CODE_POINT:
                raise self._error("invalid escape")
            return int(found[1], 16)
        if found := self._take(r"u((?ai:d[89ab][0-9a-f]{2}))\\u((?ai:d[c-f][0-9a-f]{2}))"):
            return ord(bytes.fromhex(found[1] + found[2]).decode("utf-16-be"))
        return None

    def _lenient_escape(self, in_class: bool) -> int:
        if found := self._take("[0-3][0-7]{0,2}|[4-7][0-7]?"):
            return int(found[0], 8)
        if in_class and (found := self._take("c([0-9_])")):
            return ord(found[1]) % 32
        found = self._take("[^c]")
        return ord(found[0] if found else "\\")

    def _take(self, token: str) -> re.Match[str] | None:
        found = re.compile(token).match(self._source, self._at)
        if found:
            self._at = found.end()
        return found

    def _error(self, message: str) -> PatternError:
        return PatternError(f"malformed pattern: {message} at position {self._at}")


def _as_set(atom: int | CharSet) -> CharSet:
    return single(atom) if isinstance(atom, int) else atom

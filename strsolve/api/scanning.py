"""The terms for what a Python pattern finds in a text."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from smtlib_frontend import build
from smtlib_frontend.errors import SortError
from smtlib_frontend.operators import Op
from smtlib_frontend.terms import Term, make
from strsolve.base.model import as_term


class Items(NamedTuple):
    """A list of strings. `joined(separator, start, stop)` joins `items[start : stop or None]`."""

    joined: Callable[[str, Term, Term], Term]
    size: Term

    def at(self, index: Term) -> Term:
        return self.joined("", index, build.total([index, build.ONE]))


class Scan(NamedTuple):
    """The first `most` matches of a pattern in a text; all, if that is negative."""

    text: Term
    source: str
    options: str = "python dotall"
    most: int = -1

    def found(self) -> Term:
        return make("str.in_re", self.text, _term("re.pattern", self.source, self.options))

    def substituted(self, template: list[str | int]) -> Term:
        from smtlib_frontend.dialects.literals import template_text

        return self._apply("str.substitute", self.most, template_text(template))

    def number(self) -> Term:
        return build.length(self._apply("str.join_matches", self.most, "x", "", 0, 0))

    def matches(self, group: int = 0) -> Items:
        def joined(separator: str, start: Term, stop: Term) -> Term:
            template = f"{{{group}}}"
            return self._apply("str.join_matches", self.most, template, separator, start, stop)

        return Items(joined, self.number())

    def gaps(self) -> Items:
        def joined(separator: str, start: Term, stop: Term) -> Term:
            return self._apply("str.join_split", self.most, separator, start, stop)

        return Items(joined, build.total([self.number(), build.ONE]))

    def group(self, group: int) -> Term:
        """Of the first match."""
        return self._apply("str.join_matches", 1, f"{{{group}}}", "", 0, 0)

    def start(self, group: int) -> Term:
        """In the first match, or -1."""
        return build.total([build.length(self._apply("str.up_to_group", group)), build.MINUS_ONE])

    def _apply(self, op: Op, *rest: Term | str | int) -> Term:
        return _term(op, self.text, self.source, self.options, *rest)


def _term(op: Op, *values: Term | str | int) -> Term:
    """The parsers are slow to import, so a program that uses no pattern goes without them."""
    from smtlib_frontend.dialects.operators import apply_function

    try:
        return apply_function(op, [as_term(value) for value in values])
    except SortError as error:
        raise ValueError(str(error)) from None

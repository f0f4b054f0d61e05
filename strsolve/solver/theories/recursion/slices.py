"""How a recursive function walks over a string, and the slices of it that a term names.

In a definition that is being read, `REST` stands for the characters still to come, in the order in
which they come, and `PASSED` for the others.
"""

from __future__ import annotations

from smtlib_frontend.build import (
    MINUS_ONE,
    ONE,
    ZERO,
    all_of,
    at_most,
    concat,
    ite,
    length,
    minus,
    pieces,
    total,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term, fresh, integer, make, string
from smtlib_frontend.walk import transformed
from strsolve.base.linear.forms import difference, linear_form
from strsolve.languages.regex.atoms import SMALL_LENGTH

REST: Final = fresh("rest", STRING)
PASSED: Final = fresh("passed", STRING)
# The second string of a relation.
OUTPUT: Final = fresh("output", STRING)

_REVERSED: Final = make("str.rev", REST)


class Untranslatable(Exception):
    """The definition is no finite machine, at least when it is read in this way."""


class Slice:
    """`count` characters of `root` from `start` on, as far as it has them; None for all."""

    def __init__(self, root: Term, start: int, count: int | None) -> None:
        self.root = root
        self.start = start
        self.count = count

    def term(self) -> Term:
        size = length(self.root) if self.count is None else integer(self.count)
        return make("str.substr", self.root, integer(self.start), size)


def slice_of(term: Term) -> Slice | None:
    """The slice of `REST` or of `OUTPUT` that a term in normal form is."""
    if term is REST or term is OUTPUT:
        return Slice(term, 0, None)
    if term.op != "str.substr" or term.args[1].op != "int":
        return None
    inner, offset, size = slice_of(term.args[0]), term.args[1].number, term.args[2]
    if inner is None or not 0 <= offset <= SMALL_LENGTH - inner.start:
        return None
    start = inner.start + offset
    if size.op == "int":
        count = size.number if inner.count is None else min(size.number, inner.count - offset)
        return Slice(inner.root, start, count) if 0 < count <= SMALL_LENGTH else None
    form = linear_form(size)
    if inner.count is None and list(form.coefficients.values()) == [1]:
        (measure,) = form.coefficients
        measured = slice_of(measure.args[0]) if measure.op == "str.len" else None
        if measured is not None and measured.root is inner.root and measured.count is None:
            return (
                Slice(inner.root, start, None) if form.constant + start >= measured.start else None
            )
    return None


def character_of(code: Term) -> Slice | None:
    """The slice of one character whose code a term is."""
    found = slice_of(code.args[0]) if code.op == "str.to_code" else None
    return found if found is not None and found.count == 1 else None


def shifted_character_of(term: Term) -> tuple[Slice, int] | None:
    """(c, k) if the term is the character whose code is that of the slice c, plus k."""
    if term.op != "str.from_code":
        return None
    form = linear_form(term.args[0])
    if list(form.coefficients.values()) != [1]:
        return None
    character = character_of(next(iter(form.coefficients)))
    return None if character is None else (character, form.constant)


class Walk:
    """One way to read a string: what the arguments `text` and, if there is one, `index` are."""

    def __init__(self, is_backward: bool, text: Term, index: Term | None) -> None:
        self.is_backward = is_backward
        self.text = text
        self.index = index

    def advance_by_text(self, argument: Term) -> int | None:
        """How many characters a call with this argument passes over, if it is the string."""
        if self.index is not None:
            return 0 if argument is self.text else None
        if self.is_backward:
            if argument.op != "str.rev":
                return None
            argument = argument.args[0]
        found = slice_of(argument)
        return found.start if found and found.root is REST and found.count is None else None

    def advance_by_index(self, argument: Term) -> int | None:
        """The same, if the argument is the index."""
        if self.index is None or argument.sort != self.index.sort:
            return None
        gap = difference(argument, self.index)
        advance = -gap.constant if self.is_backward else gap.constant
        return advance if gap.is_constant() and 0 <= advance <= SMALL_LENGTH else None

    def part_read(self, text: Term, index: Term) -> tuple[Term, Term]:
        """The part of `text` that a walk from `index` reads, and that it starts within the text."""
        assert self.index is not None
        edge = total([index, integer(-linear_form(self.index).constant)])
        start, end = (ZERO, edge) if self.is_backward else (edge, length(text))
        margins = [linear_form(edge), difference(length(text), edge)]
        if margins[self.is_backward].is_constant() and margins[self.is_backward].constant == 0:
            return text, all_of([])
        is_within = all_of([at_most(ZERO, edge), at_most(edge, length(text))])
        return make("str.substr", text, start, minus(end, start)), is_within


WALKS: Final = [
    Walk(False, REST, None),
    Walk(True, _REVERSED, None),
    Walk(False, concat([PASSED, REST]), length(PASSED)),
    Walk(True, concat([_REVERSED, PASSED]), length(REST)),
    Walk(True, concat([_REVERSED, PASSED]), total([length(REST), MINUS_ONE])),
]


def spelled_out(root: Term) -> Term:
    """Turns slices from the end into slices of `REST`, and maps of one character into cases."""
    return transformed([root], lambda term: _from_the_end(term) or _by_cases(term) or term)[0]


def _from_the_end(term: Term) -> Term | None:
    if term.op != "str.substr" or pieces(term.args[0])[:1] != (_REVERSED,):
        return None
    _, start, size = term.args
    gap = difference(length(REST), start if size is ONE else size)
    if not gap.is_constant():
        return None
    if size is ONE:
        return Slice(REST, gap.constant - 1, 1).term() if gap.constant > 0 else None
    if start is ZERO and gap.constant >= 0:
        return make("str.rev", Slice(REST, gap.constant, None).term())
    return None


def _by_cases(term: Term) -> Term | None:
    if term.op not in ("str.to_lower", "str.to_upper", "str.to_int"):
        return None
    char = term.args[0]
    found = slice_of(char)
    if found is None or found.count != 1:
        return None
    code = make("str.to_code", char)
    if term.op == "str.to_int":
        return ite(make("str.is_digit", char), total([code, integer(-ord("0"))]), MINUS_ONE)
    first, last, image = "AZa" if term.op == "str.to_lower" else "azA"
    is_moved = make("str.in_re", char, make("re.range", string(first), string(last)))
    moved = make("str.from_code", total([code, integer(ord(image) - ord(first))]))
    return ite(is_moved, moved, char)

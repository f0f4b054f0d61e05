"""The methods of Python's `str`, as terms. Where Python would raise, see docs/sanitizers.md."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from re import escape
from typing import Final

from intervals.charset import CharSet, span
from smtlib_frontend.build import (
    EMPTY_STRING,
    MINUS_ONE,
    ONE,
    ZERO,
    concat,
    equal,
    ite,
    length,
    less,
    minus,
    total,
)
from smtlib_frontend.dialects.unicode import all_characters, set_where
from smtlib_frontend.operators import MAX_CODE_POINT, STRING
from smtlib_frontend.terms import Term, integer, make, operation, string
from strsolve.api.formatting import spelled_out
from strsolve.api.scanning import Items, Scan
from strsolve.languages.algebra.characters import ALL_CHARS
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import UNBOUNDED, Node
from strsolve.languages.regex.printing import to_term
from strsolve.solver.operators.table import TRANSDUCTIONS

# A constant index costs a transducer that many states.
_SMALL_INDEX: Final = 64

# A bound of a slice, or None where it is left out.
Bound = Term | None


def from_start(index: Term, size: Term) -> Term:
    return ite(less(index, ZERO), total([index, size]), index)


def window(size: Term, start: Bound, stop: Bound) -> tuple[Term, Term]:
    """The ends of a slice. The first may lie past the second, which does not lie past `size`."""

    def place(index: Term) -> Term:
        moved = total([index, size])
        return ite(less(index, ZERO), ite(less(moved, ZERO), ZERO, moved), index)

    first = ZERO if start is None else place(start)
    if stop is None:
        return first, size
    return first, ite(less(stop, ZERO), place(stop), ite(less(size, stop), size, stop))


def character(text: Term, index: Term) -> Term:
    if _suits_transducer(text, index):
        return Scan(text, ".").matches().at(index)
    return make("str.at", text, from_start(index, length(text)))


def sliced(text: Term, start: Bound, stop: Bound) -> Term:
    if stop is ZERO or (start is None and stop is None):
        return EMPTY_STRING if stop is ZERO else text
    if _suits_transducer(text, start or ZERO) and _suits_transducer(text, stop or ZERO):
        return Scan(text, ".").matches().joined("", start or ZERO, stop or ZERO)
    first = window(length(text), start, None)[0]
    last = length(text) if stop is None else from_start(stop, length(text))
    return make("str.substr", text, first, minus(last, first))


def _suits_transducer(text: Term, index: Term) -> bool:
    """A chain of transducers is best kept one. Elsewhere substrings have more procedures."""
    return text.op in TRANSDUCTIONS and index.op == "int" and abs(index.number) <= _SMALL_INDEX


def find(text: Term, part: Term, start: Bound, stop: Bound) -> Term:
    return make("str.indexof", sliced(text, None, stop), part, window(length(text), start, None)[0])


def rfind(text: Term, part: Term, start: Bound, stop: Bound) -> Term:
    inside = sliced(text, start, stop)
    if part.op == "string":
        place = Scan(inside, rf"\A.*({escape(spelled_out(part))})").start(1)
    else:
        place = make("str.last_indexof", inside, part)
    if start is None:
        return place
    first, last = window(length(text), start, stop)
    return ite(less(last, first), MINUS_ONE, ite(less(place, ZERO), place, total([first, place])))


def count(text: Term, part: Term, start: Bound, stop: Bound) -> Term:
    inside = sliced(text, start, stop)
    if part.op == "string":
        number = Scan(inside, escape(spelled_out(part))).number()
    else:
        longer = make("str.replace_all", inside, part, concat([part, string("x")]))
        added = minus(length(longer), length(inside))
        number = ite(equal(part, EMPTY_STRING), total([length(inside), ONE]), added)
    first, last = window(length(text), start, stop)
    return number if start is None else ite(less(last, first), ZERO, number)


def replace(text: Term, old: Term, new: Term, most: int) -> Term:
    if most in (0, 1):
        return make("str.replace", text, old, new) if most else text
    if most < 0 and old is not EMPTY_STRING:
        replaced = make("str.replace_all", text, old, new)
        if old.op == "string":
            return replaced
        return ite(equal(old, EMPTY_STRING), replace(text, EMPTY_STRING, new, most), replaced)
    if old.op != "string":
        raise TypeError("with a count above 1, what is replaced must be a str")
    if new.op == "string":
        return Scan(text, escape(spelled_out(old)), most=most).substituted([spelled_out(new)])
    # "#1" stands for "#", so that "#0" is free to stand for `new`.
    hash_sign, coded, hole = string("#"), string("#1"), string("#0")
    if old is EMPTY_STRING:
        source = "(?!(?<=#)1)"
    else:
        source = "(?<!#)" + escape(spelled_out(old).replace("#", "#1"))
    holes = Scan(replace(text, hash_sign, coded, -1), source, most=most).substituted([hole.text])
    filled = replace(holes, hole, replace(new, hash_sign, coded, -1), -1)
    return replace(filled, coded, hash_sign, -1)


def strip(text: Term, characters: str | None, left: bool, right: bool) -> Term:
    if characters == "":
        return text
    run = r"\s+" if characters is None else f"[{''.join(map(escape, sorted(set(characters))))}]+"
    return Scan(text, "|".join([rf"\A{run}"] * left + [rf"{run}\Z"] * right)).substituted([])


def without_affix(text: Term, affix: Term, is_prefix: bool) -> Term:
    if affix.op == "string":
        source = (r"\A{}" if is_prefix else r"{}\Z").format(escape(spelled_out(affix)))
        return Scan(text, source, most=1).substituted([])
    size = minus(length(text), length(affix))
    rest = make("str.substr", text, length(affix) if is_prefix else ZERO, size)
    return ite(make("str.prefixof" if is_prefix else "str.suffixof", affix, text), rest, text)


def partition(text: Term, separator: Term, at_last: bool) -> list[Term]:
    if separator is EMPTY_STRING:
        raise ValueError("empty separator")
    if separator.op == "string":
        middle = f"({escape(spelled_out(separator))})"
        source = rf"\A(?:(.*){middle})?(.*)" if at_last else rf"\A(.*?)(?:{middle}(.*)|\Z)"
        return [Scan(text, source).group(group) for group in (1, 2, 3)]
    place = (rfind if at_last else find)(text, separator, None, None)
    before = make("str.substr", text, ZERO, place)
    after = make("str.substr", text, total([place, length(separator)]), length(text))
    absent = [EMPTY_STRING, EMPTY_STRING, text] if at_last else [text, EMPTY_STRING, EMPTY_STRING]
    return [ite(less(place, ZERO), *pair) for pair in zip(absent, (before, separator, after))]


def split(text: Term, separator: str | None, most: int) -> Items:
    if separator == "":
        raise ValueError("empty separator")
    if separator is not None:
        return Scan(text, escape(separator), most=most).gaps()
    rest = rf"(?<=\A\s*(?:\S+\s+){{{most}}})\S.*|"
    return Scan(text, (rest if most >= 0 else "") + r"\S+").matches()


def rsplit(text: Term, separator: str | None, most: int) -> Items:
    if separator is None:
        first = rf"\A(?=\s*\S+(?:\s+\S+){{{most}}}).*?\S(?=(?:\s+\S+){{{most}}}\s*\Z)|"
        return Scan(text, (first if most >= 0 else "") + r"\S+").matches()
    if not any(separator.endswith(separator[:size]) for size in range(1, len(separator))):
        if not separator or most < 0:
            return split(text, separator, -1)
        # Occurrences cannot overlap, so the last ones are those that few others follow.
        word = escape(separator)
        return Scan(text, f"{word}(?!(?:.*{word}){{{most}}})").gaps()
    mirrored = split(make("str.rev", text), separator[::-1], most)

    def joined(between: str, start: Term, stop: Term) -> Term:
        backwards = mirrored.joined(between[::-1], minus(ZERO, stop), minus(ZERO, start))
        return make("str.rev", backwards)

    return Items(joined, mirrored.size)


def translate(text: Term, table: Mapping[int, str]) -> Term:
    # Any number that equals a code is a key for it, and has it as its hash.
    codes = sorted(
        hash(key) for key in table if 0 <= hash(key) <= MAX_CODE_POINT and key == hash(key)
    )
    texts = ["".join(map(chr, codes)), *[table[code] for code in codes]]
    return operation("str.translate", STRING, [text, *map(string, texts)])


def padded(text: Term, width: int, fill: str, side: str) -> Term:
    """`side` is where the padding goes: "left", "right" or, as for a number, "after sign"."""
    if len(fill) != 1:
        raise TypeError("the fill character must be exactly one character long")
    pad = make("str.substr", string(fill * width), ZERO, minus(integer(width), length(text)))
    if side != "after sign":
        return concat([pad, text] if side == "left" else [text, pad])
    sign, digits = [Scan(text, r"\A([+-]?)(.*)").group(group) for group in (1, 2)]
    return concat([sign, pad, digits])


@cache
def language_of_test(name: str) -> Term:
    """The strings for which the method `name`, such as "isalpha", is true."""
    regexes = Languages(None, MAX_CODE_POINT)

    def run(members: CharSet, least: int = 0) -> Node:
        return regexes.loop(regexes.letter(members), least, UNBOUNDED)

    if name == "isascii":
        return to_term(run(span(0, 0x7F)))
    passing = _characters_that(getattr(str, name))
    if name == "isidentifier":
        later = _characters_that(lambda char: ("_" + char).isidentifier())
        return to_term(regexes.concat(regexes.letter(passing), run(later)))
    if name not in ("islower", "isupper", "istitle"):
        return to_term(run(passing, 0 if name == "isprintable" else 1))
    lower, first = _characters_that(str.islower), _characters_that(str.istitle)
    uncased = ALL_CHARS - lower - first
    if name != "istitle":
        parts = [run(uncased), regexes.letter(passing), run(uncased | passing)]
        return to_term(regexes.sequence(parts))
    word = regexes.concat(regexes.letter(first), run(lower))
    more = regexes.star(regexes.concat(run(uncased, 1), word))
    return to_term(regexes.sequence([run(uncased), word, more, run(uncased)]))


def _characters_that(test: Callable[[str], bool]) -> CharSet:
    return set_where(map(test, all_characters()))

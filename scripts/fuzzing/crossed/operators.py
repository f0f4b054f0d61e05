"""What the operators mean, as plainly as possible. An indexed one takes its indices first."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cache, reduce
from itertools import pairwise

from fuzzing.crossed.values import (
    ROUNDING_MODES,
    Array,
    Bits,
    Char,
    Data,
    UndeterminedError,
    Value,
)

# A regex gives the ends of its matches in a text from a start.
Regex = Callable[[str, int], set[int]]

_LONGEST = 400


class UnspecifiedError(UndeterminedError):
    """SMT-LIB leaves the result open. Its arguments are some that a model may choose."""


def _chain(holds: Callable[[Value, Value], bool]) -> Callable[..., bool]:
    return lambda *values: all(holds(a, b) for a, b in pairwise(values))


def _fold(combine: Callable[[Value, Value], Value]) -> Callable[..., Value]:
    return lambda *values: reduce(combine, values)


def _small(value: Value) -> Value:
    size = len(value) if isinstance(value, str | tuple) else value.numerator.bit_length()
    if size > _LONGEST:
        raise UndeterminedError
    return value


def _division(divide: Callable[[Value, Value], Value]) -> Callable[..., Value]:
    def total(a: Value, b: Value) -> Value:
        if b == 0:
            raise UnspecifiedError(a, a + 1, 0)
        return divide(a, b)

    return _fold(total)


def _extract(s: Value, start: int, length: int) -> Value:
    return s[start : start + length] if start >= 0 and length > 0 else s[:0]


def _find(s: Value, t: Value, start: int = 0) -> int:
    starts = range(start, len(s) - len(t) + 1) if start >= 0 else ()
    return next((i for i in starts if s[i : i + len(t)] == t), -1)


def _replace(s: Value, old: Value, new: Value) -> Value:
    at = _find(s, old)
    return s if at < 0 else _small(s[:at] + new + s[at + len(old) :])


def _replace_all(s: Value, old: Value, new: Value) -> Value:
    at = _find(s, old) if old else -1
    return s if at < 0 else _small(s[:at] + new + _replace_all(s[at + len(old) :], old, new))


def _update(s: Value, at: int, t: Value) -> Value:
    return (s[:at] + t + s[at + len(t) :])[: len(s)] if 0 <= at < len(s) else s


def _nth(s: Value, at: int) -> Value:
    items = [Char(ord(c)) for c in s] if isinstance(s, str) else s
    if not 0 <= at < len(s):
        raise UnspecifiedError(*items)
    return items[at]


def _replace_match(s: str, regex: Regex, new: str, every: bool = False) -> str:
    for start in range(len(_small(s)) + 1):
        ends = regex(s, start) - ({start} if every else set())
        if ends:
            rest = s[min(ends) :]
            return s[:start] + new + (_replace_match(rest, regex, new, True) if every else rest)
    return s


def _word(word: str) -> Regex:
    return lambda s, i: {i + len(word)} if s.startswith(word, i) else set()


def _range(low: str, high: str) -> Regex:
    is_proper = len(low) == len(high) == 1
    return lambda s, i: {i + 1} if is_proper and i < len(s) and low <= s[i] <= high else set()


def _then(first: Regex, second: Regex) -> Regex:
    return cache(lambda s, i: {k for j in first(s, i) for k in second(s, j)})


def _loop(least: int, most: int, body: Regex) -> Regex:
    @cache
    def ends(s: str, start: int) -> set[int]:
        found, reached = set(), {start}
        for count in range(min(most, least + len(s)) + 1):
            if count >= least:
                reached -= found
                found |= reached
            reached = {k for j in reached for k in body(s, j)}
        return found

    return ends


def _on_ends(combine: Callable[[set[int], set[int]], set[int]]) -> Callable[..., Regex]:
    return _fold(lambda a, b: lambda s, i: combine(a(s, i), b(s, i)))


def _anything(s: str, start: int) -> set[int]:
    return set(range(start, len(s) + 1))


def _on_bits(combine: Callable[[int, int], int]) -> Callable[..., Bits]:
    return _fold(lambda a, b: a.of(combine(a.number, b.number)))


_ON_SEQUENCES = {
    "++": _fold(lambda a, b: _small(a + b)),
    "len": len,
    "at": lambda s, i: _extract(s, i, 1),
    "extract": _extract,
    "substr": _extract,
    "rev": lambda s: s[::-1],
    "update": _update,
    "prefixof": lambda t, s: s[: len(t)] == t,
    "suffixof": lambda t, s: s[::-1][: len(t)] == t[::-1],
    "contains": lambda s, t: _find(s, t) >= 0,
    "indexof": _find,
    "last_indexof": lambda s, t: max(_find(s, t, i) for i in range(len(s) + 1)),
    "replace": _replace,
    "replace_all": _replace_all,
}

CONSTANTS: dict[str, Value] = {
    "true": True,
    "false": False,
    "seq.empty": (),
    "re.none": lambda s, i: set(),
    "re.all": _anything,
    "re.allchar": _range("\0", "\U0002ffff"),
    **{name: Data(mode) for short, mode in ROUNDING_MODES.items() for name in (short, mode)},
}

OPERATORS: dict[str, Callable[..., Value]] = {
    "not": operator.not_,
    "xor": _fold(operator.xor),
    "=": _chain(operator.eq),
    "distinct": lambda *values: len(set(values)) == len(values),
    "<": _chain(operator.lt),
    "<=": _chain(operator.le),
    ">": _chain(operator.gt),
    ">=": _chain(operator.ge),
    "+": _fold(operator.add),
    "-": lambda first, *rest: first - sum(rest) if rest else -first,
    "*": _fold(lambda a, b: _small(a * b)),
    "div": _division(lambda a, b: (a - a % abs(b)) // b),
    "mod": _division(lambda a, b: a % abs(b)),
    "/": _division(lambda a, b: Fraction(a) / b),
    "abs": abs,
    "to_real": Fraction,
    "to_int": math.floor,
    "is_int": lambda a: a == math.floor(a),
    **{prefix + name: f for name, f in _ON_SEQUENCES.items() for prefix in ("str.", "seq.")},
    "str.<": _chain(operator.lt),
    "str.<=": _chain(operator.le),
    "str.is_digit": lambda s: len(s) == 1 and "0" <= s <= "9",
    "str.to_code": lambda s: ord(s) if len(s) == 1 else -1,
    "str.from_code": lambda n: chr(n) if 0 <= n <= 0x2FFFF else "",
    "str.to_int": lambda s: int(_small(s)) if s.isascii() and s.isdigit() else -1,
    "str.from_int": lambda n: str(_small(n)) if n >= 0 else "",
    "str.to_upper": lambda s: "".join(c.upper() if c.isascii() else c for c in s),
    "str.in_re": lambda s, regex: len(s) in regex(_small(s), 0),
    "str.replace_re": _replace_match,
    "str.replace_re_all": lambda s, regex, new: _replace_match(s, regex, new, True),
    "str.to_re": _word,
    "re.range": _range,
    "re.++": _fold(_then),
    "re.union": _on_ends(operator.or_),
    "re.inter": _on_ends(operator.and_),
    "re.diff": _on_ends(operator.sub),
    "re.comp": lambda regex: lambda s, i: _anything(s, i) - regex(s, i),
    "re.*": lambda regex: _loop(0, _LONGEST, regex),
    "re.+": lambda regex: _loop(1, _LONGEST, regex),
    "re.opt": lambda regex: _loop(0, 1, regex),
    "re.^": lambda count, regex: _loop(count, count, regex),
    "re.loop": _loop,
    "Char": Char,
    "char.to_int": lambda c: c.code,
    "char.<=": operator.le,
    "char.is_digit": lambda c: 48 <= c.code <= 57,
    "seq.unit": lambda item: chr(item.code) if isinstance(item, Char) else (item,),
    "seq.nth": _nth,
    "seq.map": lambda f, s: tuple(map(f, s)),
    "seq.mapi": lambda f, first, s: tuple(f(*pair) for pair in enumerate(s, first)),
    "seq.foldl": lambda f, start, s: reduce(f, s, start),
    "seq.foldli": lambda f, first, start, s: reduce(
        lambda so_far, pair: f(pair[0], so_far, pair[1]), enumerate(s, first), start
    ),
    "select": Array.select,
    "store": Array.store,
    "bvnot": lambda a: a.of(~a.number),
    "bvneg": lambda a: a.of(-a.number),
    "bvadd": _on_bits(operator.add),
    "bvsub": _on_bits(operator.sub),
    "bvmul": _on_bits(operator.mul),
    "bvand": _on_bits(operator.and_),
    "bvor": _on_bits(operator.or_),
    "bvxor": _on_bits(operator.xor),
    "bvshl": _on_bits(operator.lshift),
    "bvlshr": _on_bits(operator.rshift),
    "bvudiv": _on_bits(lambda a, b: a // b if b else -1),
    "bvurem": _on_bits(lambda a, b: a % b if b else a),
    "bvashr": lambda a, b: a.of(a.signed >> b.number),
    "bvult": operator.lt,
    "bvule": operator.le,
    "bvugt": operator.gt,
    "bvuge": operator.ge,
    "bvslt": lambda a, b: a.signed < b.signed,
    "bvsle": lambda a, b: a.signed <= b.signed,
    "concat": _fold(lambda a, b: Bits(a.width + b.width, a.number << b.width | b.number)),
    "extract": lambda high, low, a: Bits(high - low + 1, 0).of(a.number >> low),
    "zero_extend": lambda more, a: Bits(a.width + more, a.number),
    "sign_extend": lambda more, a: Bits(a.width + more, 0).of(a.signed),
    "sbv_to_int": lambda a: a.signed,
    **dict.fromkeys(("int2bv", "int_to_bv"), lambda width, n: Bits(width, 0).of(n)),
    **dict.fromkeys(("bv2nat", "ubv_to_int"), lambda a: a.number),
}

"""The meaning of `int2bv`, which is uninterpreted to the core.

z3's own axioms divide by each power of two, and stall it. Here an integer is the sum of its bits,
and each comparison of a code is made on the bits too, so that Boolean propagation sees it.
"""

from __future__ import annotations

from smtlib_frontend.build import (
    MINUS_ONE,
    ZERO,
    all_of,
    equal,
    implies,
    in_ranges,
    ite,
    scaled,
    total,
)
from smtlib_frontend.families import build
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, MAX_CHAR
from smtlib_frontend.sorts import indices
from smtlib_frontend.terms import Term, fresh
from smtlib_frontend.values import bit_vector
from strsolve.base.fragment import is_from_integer
from strsolve.base.linear.forms import linear_form
from strsolve.solver.core.extension import Lemma

# In two's complement, since a code may be -1.
_CODE_WIDTH: Final = MAX_CHAR.bit_length() + 1
_MOST_SMALL_BITS: Final = 32
_ON_BITS: Final = {"=": "=", "<=": "bvsle", "<": "bvslt", ">=": "bvsge", ">": "bvsgt"}


def bit_axioms(term: Term, codes: set[Term]) -> list[Lemma]:
    """`codes` are those that go into bits somewhere."""
    if is_from_integer(term):
        return [Lemma("bits", _definition(term))]
    if term.op in _ON_BITS and term.args[0].sort == INT:
        left, right = [_bits_of(arg, codes) for arg in term.args]
        if left is not None and right is not None and (left.args or right.args):
            on_bits = build(_ON_BITS[term.op], [left, right])
            return [Lemma("comparison-of-bits", equal(term, on_bits))]
    return []


def _bits_of(number: Term, codes: set[Term]) -> Term | None:
    """Of a number that fits in the width of a code."""
    if _is_from_bits(number):
        fits = indices(number.args[0].sort)[0] < _CODE_WIDTH
        return _resized(number.args[0], _CODE_WIDTH, "zero_extend") if fits else None
    fits = abs(number.number) < 1 << _CODE_WIDTH - 1 if number.op == "int" else number in codes
    return _converted(number, _CODE_WIDTH) if fits else None


def _definition(vector: Term) -> Term:
    number, width = vector.args[0], indices(vector.sort)[0]
    if number.op == "int":
        return equal(vector, bit_vector(number.number, width))
    if number.op == "ite":
        condition, *branches = number.args
        return equal(vector, ite(condition, *[_converted(branch, width) for branch in branches]))
    if _is_from_bits(number):
        return equal(vector, _resized(number.args[0], width, "zero_extend"))
    if number.op == "str.to_code":
        if width != _CODE_WIDTH:
            return equal(vector, _resized(_converted(number, _CODE_WIDTH), width, "sign_extend"))
        is_missing = build("bvslt", [vector, bit_vector(0, width)])
        low_bits = build("bv2nat", [_resized(vector, width - 1, "")])
        return ite(
            is_missing,
            all_of([equal(number, MINUS_ONE), equal(vector, bit_vector(-1, width))]),
            equal(number, low_bits),
        )
    form = linear_form(number)
    if number in form.coefficients or not any(x.op == "str.to_code" for x in form.coefficients):
        return _as_sum_of_bits(vector)
    summands = [
        build("bvmul", [bit_vector(factor, width), _converted(unknown, width)])
        for unknown, factor in form.coefficients.items()
    ]
    return equal(vector, build("bvadd", [bit_vector(form.constant, width), *summands]))


def _as_sum_of_bits(vector: Term) -> Term:
    """With the high bits of a small number spelled out: z3 would try each choice of them."""
    number, width = vector.args[0], indices(vector.sort)[0]
    quotient = fresh("quotient", INT)
    parts = [equal(number, total([build("bv2nat", [vector]), scaled(1 << width, quotient)]))]
    parts.append(equal(in_ranges(number, [(0, (1 << width) - 1)]), equal(quotient, ZERO)))
    for bits in range(min(width, _MOST_SMALL_BITS)):
        is_small = build("bvult", [vector, bit_vector(1 << bits, width)])
        parts.append(implies(in_ranges(number, [(0, (1 << bits) - 1)]), is_small))
    return all_of(parts)


def _is_from_bits(term: Term) -> bool:
    return term.op == "foreign" and term.text == "bv2nat"


def _converted(number: Term, width: int) -> Term:
    return build("int2bv", [number], (width,))


def _resized(vector: Term, width: int, extension: str) -> Term:
    missing = width - indices(vector.sort)[0]
    if missing < 0:
        return build("extract", [vector], (width - 1, 0))
    return build(extension, [vector], (missing,)) if missing else vector

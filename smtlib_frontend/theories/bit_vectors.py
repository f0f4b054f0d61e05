"""The bit-vectors of SMT-LIB 2.7, and z3's additions."""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.build import all_of, equal, ite, minus, negate
from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, MORE
from smtlib_frontend.sorts import bit_vector_sort, indices
from smtlib_frontend.spelling import HEX_DIGITS
from smtlib_frontend.terms import Term, foreign, integer
from smtlib_frontend.values import bit_vector

_ASSOCIATIVE: Final = "bvand bvor bvxor bvxnor bvadd bvsub bvmul"
_BINARY: Final = (
    "bvnand bvnor bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr"
    " ext_rotate_left ext_rotate_right"
)
_COMPARISONS: Final = "bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge"
_OVERFLOWS: Final = (
    "bvuaddo bvsaddo bvusubo bvssubo bvumulo bvsmulo bvumul_noovfl bvsmul_noovfl bvsmul_noudfl"
)


def bit_vector_literal(token: str) -> Term | None:
    digits = token[2:]
    if token.startswith("#x") and digits and not digits.strip(HEX_DIGITS):
        return bit_vector(int(digits, 16), 4 * len(digits))
    if token.startswith("#b") and digits and not digits.strip("01"):
        return bit_vector(int(digits, 2), len(digits))
    return None


def width_of(call: Call, place: int = 0) -> int:
    """Of an argument that must be a bit-vector."""
    return indices(call.sort_of(place, "BitVec", "a bit-vector"))[0]


def _alike(call: Call, count: int, index_count: int = 0) -> int:
    width = width_of(call)
    call.check(*[call.args[0].sort] * count, indices=index_count)
    return width


def _numeral(call: Call) -> Term:
    call.check(indices=1)
    return bit_vector(from_decimal(call.name[2:]), call.numerals()[0])


def _plain(count: int, result: str = "") -> Builder:
    """On vectors of one width, which is also that of the result unless it has another sort."""

    def build(call: Call) -> Term:
        _alike(call, count)
        # z3 writes `bvudiv_i` for a division whose divisor it has found not to be zero.
        return foreign(call.name.removesuffix("_i"), result or call.args[0].sort, *call.args)

    return build


def _associative(call: Call) -> Term:
    width_of(call)
    result = call.args[0]
    call.check(result.sort, MORE)
    for arg in call.args[1:]:
        result = foreign(call.name, result.sort, result, arg)
    return result


def _one_bit(call: Call) -> Term:
    width = _alike(call, 2 if call.name == "bvcomp" else 1)
    if call.name == "bvredor":
        condition = negate(equal(call.args[0], bit_vector(0, width)))
    else:
        other = call.args[1] if call.name == "bvcomp" else bit_vector(-1, width)
        condition = equal(call.args[0], other)
    return ite(condition, bit_vector(1, 1), bit_vector(0, 1))


def _concat(call: Call) -> Term:
    width, result = width_of(call), call.args[0]
    call.check(*[arg.sort for arg in call.args])
    for place in range(1, len(call.args)):
        width += width_of(call, place)
        result = foreign("concat", bit_vector_sort(width), result, call.args[place])
    return result


def _extract(call: Call) -> Term:
    is_test = call.name == "bit2bool"
    width = _alike(call, 1, 1 if is_test else 2)
    high, low = call.numerals()[0], call.numerals()[-1]
    if not 0 <= low <= high < width:
        raise SortError(f"the indices of {call.name} must be from {width - 1} down to 0")
    bits = foreign(f"(_ extract {high} {low})", bit_vector_sort(high - low + 1), call.args[0])
    return equal(bits, bit_vector(1, 1)) if is_test else bits


def _indexed(call: Call) -> Term:
    width = _alike(call, 1, 1)
    amount = call.numerals()[0]
    if amount < 0:
        raise SortError(f"the index of {call.name} must not be negative")
    if call.name.startswith("rotate"):
        amount %= width
    else:
        width = width * amount if call.name == "repeat" else width + amount
    sort = bit_vector_sort(width)
    return foreign(f"(_ {call.name} {amount})", sort, call.args[0])


def _from_integer(call: Call) -> Term:
    call.check(INT, indices=1)
    width, number = call.numerals()[0], call.args[0]
    if number.op == "int":
        return bit_vector(number.number, width)
    sort = bit_vector_sort(width)
    return foreign(f"(_ int2bv {width})", sort, number)


def _to_integer(call: Call) -> Term:
    """Old versions of z3 write the width as an index."""
    width = _alike(call, 1, min(1, len(call.indices)))
    unsigned = foreign("bv2nat", INT, call.args[0])
    if call.name != "sbv_to_int":
        return unsigned
    is_negative = foreign("bvslt", BOOL, call.args[0], bit_vector(0, width))
    return ite(is_negative, minus(unsigned, integer(1 << width)), unsigned)


def _overflow(call: Call) -> Term:
    """Whether the result, computed in enough bits, lies outside the range of the operands."""
    width, name = _alike(call, 2), call.name
    is_signed, extra = name[2] == "s", width if name[3:6] == "mul" else 1
    extension = f"(_ {'sign' if is_signed else 'zero'}_extend {extra})"
    wide = bit_vector_sort(width + extra)
    exact = foreign("bv" + name[3:6], wide, *[foreign(extension, wide, arg) for arg in call.args])
    limit = 1 << (width - 1 if is_signed else width)
    bounds = []
    if not name.endswith("noudfl"):
        bounds.append(foreign(f"bv{name[2]}lt", BOOL, exact, bit_vector(limit, width + extra)))
    if is_signed and not name.endswith("noovfl"):
        bounds.append(foreign("bvsge", BOOL, exact, bit_vector(-limit, width + extra)))
    return negate(all_of(bounds)) if name.endswith("o") else all_of(bounds)


def _negation_overflow(call: Call) -> Term:
    width = _alike(call, 1 if call.name == "bvnego" else 2)
    is_least = equal(call.args[0], bit_vector(1 << width - 1, width))
    return all_of([is_least, *[equal(arg, bit_vector(-1, width)) for arg in call.args[1:]]])


OPERATORS: Final[dict[str, Builder]] = {
    "bv0": _numeral,
    **dict.fromkeys(["bvnot", "bvneg"], _plain(1)),
    **dict.fromkeys(_BINARY.split(), _plain(2)),
    **dict.fromkeys(["bvudiv_i", "bvurem_i", "bvsdiv_i", "bvsrem_i", "bvsmod_i"], _plain(2)),
    **dict.fromkeys(_ASSOCIATIVE.split(), _associative),
    **dict.fromkeys(_COMPARISONS.split(), _plain(2, BOOL)),
    **dict.fromkeys(["bvcomp", "bvredor", "bvredand"], _one_bit),
    "concat": _concat,
    **dict.fromkeys(["extract", "bit2bool"], _extract),
    **dict.fromkeys(["zero_extend", "sign_extend", "repeat"], _indexed),
    **dict.fromkeys(["rotate_left", "rotate_right"], _indexed),
    **dict.fromkeys(["int2bv", "nat2bv", "int_to_bv"], _from_integer),
    **dict.fromkeys(["bv2nat", "bv2int", "ubv_to_int", "sbv_to_int"], _to_integer),
    **dict.fromkeys(_OVERFLOWS.split(), _overflow),
    **dict.fromkeys(["bvnego", "bvsdivo"], _negation_overflow),
}

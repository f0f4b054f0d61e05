"""Arithmetic on huge integers, in pieces between which a limit can take effect."""

from __future__ import annotations

from smtlib_frontend.decimal import from_decimal, to_decimal
from smtlib_frontend.hints import TYPE_CHECKING, Final
from strsolve.base.budget import CHARACTERS_PER_STEP, Budget, Unsupported

if TYPE_CHECKING:
    from decimal import Context, Decimal

# Work is the product of the operands' sizes in bits. A piece takes about 10 ms.
_WORK_A_PIECE: Final = 1 << 33
_WORK_A_STEP: Final = 1 << 20
# One operation on larger integers would take so long that a time limit could not be kept.
_MOST_BITS: Final = 1 << 22
# A numeral with more digits stays in decimal.
_MOST_DIGITS_IN_BINARY: Final = 10_000
# A factor or divisor up to this size costs about as much as a copy of the other operand.
_SHORT_DIGITS: Final = 100


def check_bits(bits: int) -> None:
    if bits > _MOST_BITS:
        raise Unsupported(f"an integer has more than {_MOST_BITS} bits")


def multiply(left: int, right: int, budget: Budget) -> int:
    work = left.bit_length() * right.bit_length()
    if work <= _WORK_A_PIECE:
        if work >= _WORK_A_STEP:
            budget.spend(work // _WORK_A_STEP)
        return left * right
    if left.bit_length() < right.bit_length():
        left, right = right, left
    shift = left.bit_length() // 2
    high = multiply(left >> shift, right, budget)
    return (high << shift) + multiply(left & ((1 << shift) - 1), right, budget)


def divide(dividend: int, divisor: int, budget: Budget) -> tuple[int, int]:
    """SMT-LIB's `div` and `mod`, by a divisor that is not zero."""
    if divisor < 0:
        quotient, remainder = divide(dividend, -divisor, budget)
        return -quotient, remainder
    quotient_bits = dividend.bit_length() - divisor.bit_length()
    work = quotient_bits * divisor.bit_length()
    if work <= _WORK_A_PIECE:
        if work >= _WORK_A_STEP:
            budget.spend(work // _WORK_A_STEP)
        return divmod(dividend, divisor)
    shift = quotient_bits // 2
    high, carry = divide(dividend >> shift, divisor, budget)
    low, remainder = divide((carry << shift) + (dividend & ((1 << shift) - 1)), divisor, budget)
    return (high << shift) + low, remainder


class LongInteger:
    """An integer that is kept in decimal, because converting it takes more than linear time.

    Its `Decimal` has no digits after the point, and every operation on it is exact.
    """

    def __init__(self, decimal: Decimal) -> None:
        self.decimal = decimal
        self._binary: int | None = None

    def to_int(self) -> int:
        if self._binary is None:
            check_bits(3 * _digits(self.decimal))
            self._binary = from_decimal(str(self.decimal))
        return self._binary


def numeral_value(digits: str, budget: Budget) -> int | LongInteger:
    """The value of ASCII digits, in linear time."""
    significant = digits.lstrip("0")
    if len(significant) <= _MOST_DIGITS_IN_BINARY:
        return from_decimal(significant or "0")
    budget.spend(len(digits) // CHARACTERS_PER_STEP)
    return LongInteger(_exact().create_decimal(significant))


def compare(left: int | LongInteger, right: int | LongInteger) -> int:
    """The sign of their difference."""
    return int(_exact().compare(_decimal(left), _decimal(right)))


def calculate(op: str, operands: list[int | LongInteger], budget: Budget) -> int | LongInteger:
    """SMT-LIB's `+`, `-`, `*` and `abs`, and its `div` and `mod` by a divisor that is not zero."""
    exact, result = _exact(), _decimal(operands[0])
    if len(operands) == 1 and (op == "-" or op == "abs"):
        result = exact.minus(result) if op == "-" else exact.abs(result)
    for operand in operands[1:]:
        other = _decimal(operand)
        size = _digits(result) + _digits(other)
        budget.spend(size // CHARACTERS_PER_STEP)
        if op == "+" or op == "-":
            result = exact.add(result, other) if op == "+" else exact.subtract(result, other)
            continue
        if min(_digits(result), _digits(other)) > _SHORT_DIGITS:
            check_bits(3 * size)
            budget.spend(size)
        if op == "*":
            result = exact.multiply(result, other)
            continue
        quotient, remainder = exact.divmod(result, other)
        if remainder < 0:
            quotient = exact.add(quotient, 1 if other < 0 else -1)
            remainder = exact.add(remainder, exact.abs(other))
        result = quotient if op == "div" else remainder
    if _digits(result) <= _MOST_DIGITS_IN_BINARY:
        return from_decimal(str(result))
    return LongInteger(result)


def _exact() -> Context:
    import decimal

    return decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)


def _decimal(number: int | LongInteger) -> Decimal:
    if isinstance(number, LongInteger):
        return number.decimal
    return _exact().create_decimal(to_decimal(number))


def _digits(number: Decimal) -> int:
    return number.adjusted() + 1

"""Products and quotients of huge integers, in pieces between which a limit can take effect."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.budget import Budget, Unsupported

# Work is the product of the operands' sizes in bits. A piece takes about 10 ms.
_WORK_A_PIECE: Final = 1 << 33
_WORK_A_STEP: Final = 1 << 20
# One operation on larger integers would take so long that a time limit could not be kept.
_MOST_BITS: Final = 1 << 22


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

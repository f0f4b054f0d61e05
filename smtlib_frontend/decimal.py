"""Decimal conversion of integers of any size: `int` and `str` refuse past 4,300 digits."""

from __future__ import annotations

from smtlib_frontend.hints import Final

# The least limit that a program can configure is 640 digits.
_SAFE_DIGITS: Final = 600
_MOST_DIGITS_BY_DIVISION: Final = 50_000


def from_decimal(digits: str) -> int:
    """The value of ASCII digits, after an optional minus sign."""
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    if digits[0] == "-":
        return -from_decimal(digits[1:])
    half = len(digits) // 2
    shift: int = 10**half
    return from_decimal(digits[:-half]) * shift + from_decimal(digits[-half:])


def to_decimal(value: int) -> str:
    digits = value.bit_length() * 3 // 10
    if digits <= _SAFE_DIGITS:
        return str(value)
    if value < 0:
        return "-" + to_decimal(-value)
    if digits > _MOST_DIGITS_BY_DIVISION:
        return _by_multiplication(value)
    high, low = divmod(value, 10 ** (digits // 2))
    return to_decimal(high) + to_decimal(low).zfill(digits // 2)


def _by_multiplication(value: int) -> str:
    """Dividing `int`s takes quadratic time, while multiplying `Decimal`s takes nearly linear."""
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)
    data = value.to_bytes(value.bit_length() // 8 + 1, "little")
    size = 256
    parts = [
        Decimal(int.from_bytes(data[i : i + size], "little")) for i in range(0, len(data), size)
    ]
    base = Decimal(256**size)
    while len(parts) > 1:
        pairs = zip(parts[::2], [*parts[1::2], Decimal(0)])
        parts = [exact.fma(high, base, low) for low, high in pairs]
        base = exact.multiply(base, base)
    return str(parts[0])

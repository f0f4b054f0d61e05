"""Decimal conversion of integers of any size: `int` and `str` refuse past 4,300 digits."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

# The least limit that a program can configure is 640 digits.
_SAFE_DIGITS: Final = 600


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
    high, low = divmod(value, 10 ** (digits // 2))
    return to_decimal(high) + to_decimal(low).zfill(digits // 2)

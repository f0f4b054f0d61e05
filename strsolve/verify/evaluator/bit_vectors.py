"""The meaning of the operators on bit-vectors."""

from __future__ import annotations

from operator import add, and_, ge, gt, le, lt, or_, sub, xor

from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.sorts import indices
from smtlib_frontend.terms import Term
from smtlib_frontend.values import bit_vector, signed
from strsolve.base.budget import Budget
from strsolve.base.long_arithmetic import divide, multiply
from strsolve.base.model import Value

_ORDERS: Final = {"lt": lt, "le": le, "gt": gt, "ge": ge}

# On the numbers without sign. Results are taken modulo 2 to the width.
_UNSIGNED: Final[dict[str, Callable[..., int]]] = {
    "bvadd": add,
    "bvsub": sub,
    "bvand": and_,
    "bvor": or_,
    "bvxor": xor,
    "bvnot": lambda a: ~a,
    "bvneg": lambda a: -a,
    "bvnand": lambda a, b: ~(a & b),
    "bvnor": lambda a, b: ~(a | b),
    "bvxnor": lambda a, b: ~(a ^ b),
}


def bit_vector_operation(name: str, numbers: list[int], args: list[Term], budget: Budget) -> Value:
    """`numbers` are the operator's indices."""
    first, last = args[0], args[-1]
    if name == "int2bv":
        return bit_vector(first.number, numbers[0])
    if name == "bv2nat":
        return first.number
    width = indices(first.sort)[0]
    if name in _UNSIGNED:
        return bit_vector(_UNSIGNED[name](*[arg.number for arg in args]), width)
    if name[:3] in ("bvu", "bvs") and name[3:] in _ORDERS:
        sides = [signed(arg) if name[2] == "s" else arg.number for arg in args]
        return bool(_ORDERS[name[3:]](*sides))
    if name == "bvmul":
        return bit_vector(multiply(first.number, last.number, budget), width)
    if name[3:] in ("div", "rem", "mod"):
        dividend, divisor = [signed(arg) if name[2] == "s" else arg.number for arg in args]
        return bit_vector(_division(name[3:], dividend, divisor, budget), width)
    if name == "concat":
        low = indices(last.sort)[0]
        return bit_vector(first.number << low | last.number, width + low)
    if name == "extract":
        return bit_vector(first.number >> numbers[1], numbers[0] - numbers[1] + 1)
    if name == "repeat":
        return bit_vector(
            int(format(first.number, f"0{width}b") * numbers[0], 2), width * numbers[0]
        )
    if name.endswith("extend"):
        return bit_vector(signed(first) if name[0] == "s" else first.number, width + numbers[0])
    amount = numbers[0] if numbers else last.number
    if "rotate" in name:
        left = (amount if name.endswith("left") else -amount) % width
        return bit_vector(first.number << left | first.number >> width - left, width)
    amount = min(amount, width)
    if name == "bvshl":
        return bit_vector(first.number << amount, width)
    return bit_vector((signed(first) if name == "bvashr" else first.number) >> amount, width)


def _division(name: str, dividend: int, divisor: int, budget: Budget) -> int:
    """`rem` has the sign of the dividend, and `mod` that of the divisor."""
    if divisor == 0:
        return dividend if name != "div" else 1 if dividend < 0 else -1
    quotient, remainder = divide(abs(dividend), abs(divisor), budget)
    signs_differ = (dividend < 0) != (divisor < 0)
    if name == "div":
        return -quotient if signs_differ else quotient
    remainder = -remainder if dividend < 0 else remainder
    return remainder + divisor if name == "mod" and remainder and signs_differ else remainder

"""Reals, powers, remainders and pseudo-Boolean constraints.

As in z3, an integer stands for a real wherever one is needed.
"""

from __future__ import annotations

from smtlib_frontend.apply import OPERATORS as CORE_OPERATORS
from smtlib_frontend.apply import Builder, Call, apply_operator, coerced
from smtlib_frontend.build import ONE, ZERO, all_of, at_most, equal, ite
from smtlib_frontend.decimal import from_decimal, to_decimal
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, MORE
from smtlib_frontend.sorts import REAL
from smtlib_frontend.terms import TRUE, Term, foreign, integer, make, make_from
from smtlib_frontend.values import ratio, real

_LARGEST_SPELLED_OUT_POWER: Final = 64
# z3 takes coefficients as C integers.
_LARGEST_COEFFICIENT: Final = (1 << 31) - 1


def decimal_literal(token: str) -> Term:
    whole, _, fraction = token.partition(".")
    return real(from_decimal(whole + fraction), 10 ** len(fraction))


def _reals(call: Call, *sorts: str) -> list[Term]:
    call.args = [coerced(arg, REAL) for arg in call.args]
    call.check(*sorts)
    return call.args


def _has_real(call: Call) -> bool:
    return any(arg.sort == REAL for arg in call.args)


def _any_sort(call: Call) -> Term | None:
    if not _has_real(call) or call.indices:
        return None
    return apply_operator(CORE_OPERATORS[call.name], [coerced(arg, REAL) for arg in call.args])


def _ring_operation(call: Call) -> Term | None:
    if not _has_real(call):
        return None
    args = _reals(call, REAL, MORE)
    if len(args) > 1:
        return foreign(call.name, REAL, *args)
    return _negative(args[0]) if call.name == "-" else args[0]


def _negative(term: Term) -> Term:
    literal = ratio(term)
    return foreign("-", REAL, term) if literal is None else real(-literal[0], literal[1])


def _comparison(call: Call) -> Term | None:
    if not _has_real(call):
        return None
    args = _reals(call, REAL, REAL, MORE)
    return all_of([foreign(call.name, BOOL, left, right) for left, right in zip(args, args[1:])])


def _absolute(call: Call) -> Term | None:
    if not _has_real(call):
        return None
    term = _reals(call, REAL)[0]
    return ite(foreign("<", BOOL, term, real(0)), _negative(term), term)


def _quotient(call: Call) -> Term:
    result, *divisors = _reals(call, REAL, REAL, MORE)
    for divisor in divisors:
        above, below = ratio(result), ratio(divisor)
        if above is not None and below is not None and below[0] != 0:
            result = real(above[0] * below[1], above[1] * below[0])
        else:
            result = foreign("/", REAL, result, divisor)
    return result


def _conversion(call: Call) -> Term:
    given = call.args
    term = _reals(call, REAL)[0]
    if call.name == "to_real":
        return term
    if call.name == "to_int":
        return given[0] if given[0].sort == INT else foreign("to_int", INT, term)
    return TRUE if given[0].sort == INT else foreign("is_int", BOOL, term)


def _power(call: Call) -> Term:
    sort = REAL if _has_real(call) else INT
    call.args = [coerced(arg, sort) for arg in call.args]
    call.check(sort, sort)
    base, exponent = call.args
    times, below = (exponent.number, 1) if exponent.op == "int" else ratio(exponent) or (0, 0)
    if below != 1 or not 0 <= times <= _LARGEST_SPELLED_OUT_POWER:
        return _integer_power(base, exponent) if sort == INT else foreign("^", REAL, base, exponent)
    if times < 2:
        return base if times else coerced(ONE, sort)
    return make_from("*", [base] * times) if sort == INT else foreign("*", REAL, *[base] * times)


def _integer_power(base: Term, exponent: Term) -> Term:
    """Versions of z3 differ unless the exponent is positive, so it is asked about no other."""
    is_unit = equal(make("abs", base), ONE)
    is_even = equal(make("mod", exponent, integer(2)), ZERO)
    reciprocal = ite(is_unit, ite(is_even, ONE, base), ZERO)
    otherwise = ite(equal(exponent, ZERO), ONE, reciprocal)
    return ite(at_most(exponent, ZERO), otherwise, foreign("^", INT, base, exponent))


def _remainder(call: Call) -> Term:
    """z3's `rem` is `mod` with the sign of the divisor."""
    call.check(INT, INT)
    modulus = make_from("mod", call.args)
    return ite(at_most(ZERO, call.args[1]), modulus, make("-", modulus))


def _pseudo_boolean(call: Call) -> Term:
    is_weighted = call.name.startswith("pb")
    call.check(BOOL, MORE, indices=1 + len(call.args) if is_weighted else 1)
    bound, *weights = call.numerals()
    weights = weights or [1] * len(call.args)
    name = {"at-most": "pble", "at-least": "pbge"}.get(call.name, call.name)
    if min(bound, *weights) >= 0 and max(bound, sum(weights)) <= _LARGEST_COEFFICIENT:
        numbers = " ".join([to_decimal(number) for number in [bound, *weights]])
        return foreign(f"(_ {name} {numbers})", BOOL, *call.args)
    total = make_from("+", [ite(p, integer(w), ZERO) for p, w in zip(call.args, weights)])
    return make("=" if name == "pbeq" else "<=" if name == "pble" else ">=", total, integer(bound))


OPERATORS: Final[dict[str, Builder]] = {
    **dict.fromkeys(["=", "distinct", "ite", "if"], _any_sort),
    **dict.fromkeys(["+", "-", "*"], _ring_operation),
    **dict.fromkeys(["<=", "<", ">=", ">"], _comparison),
    **dict.fromkeys(["to_real", "to_int", "is_int"], _conversion),
    **dict.fromkeys(["^", "**"], _power),
    **dict.fromkeys(["pbeq", "pble", "pbge", "at-most", "at-least"], _pseudo_boolean),
    "abs": _absolute,
    "/": _quotient,
    "rem": _remainder,
}

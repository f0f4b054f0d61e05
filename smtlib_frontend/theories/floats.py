"""Floating-point numbers."""

from __future__ import annotations

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.build import all_of
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, MORE
from smtlib_frontend.sorts import REAL, ROUNDING_MODE, bit_vector_sort, float_sort, indices, kind
from smtlib_frontend.terms import Term, foreign
from smtlib_frontend.theories.bit_vectors import width_of
from smtlib_frontend.values import ROUNDING_MODES, floating_point

# How many numbers each operation takes.
_EXACT: Final = {"fp.abs": 1, "fp.neg": 1, "fp.rem": 2, "fp.min": 2, "fp.max": 2}
_ROUNDED: Final = {"fp.sqrt": 1, "fp.roundToIntegral": 1, "fp.fma": 3} | dict.fromkeys(
    ["fp.add", "fp.sub", "fp.mul", "fp.div"], 2
)
_CLASSES: Final = "Normal Subnormal Zero Infinite NaN Negative Positive"
_MODES: Final = ROUNDING_MODES | {mode.text: mode for mode in ROUNDING_MODES.values()}


def _float_at(call: Call, place: int) -> str:
    return call.sort_of(place, "FloatingPoint", "a floating-point number")


def _indexed_sort(call: Call) -> str:
    if len(call.indices) != 2:
        raise SortError(f"{call.name} takes 2 indices, not {len(call.indices)}")
    return float_sort(*call.numerals())


def _mode(call: Call) -> Term:
    call.check()
    return _MODES[call.name]


def _special(call: Call) -> Term:
    sort = _indexed_sort(call)
    call.check(indices=2)
    exponent, precision = indices(sort)
    bits = 0 if call.name.endswith("zero") else (1 << exponent) - 1 << precision - 1
    sign = int(call.name[0] == "-") << exponent + precision - 1
    return floating_point(sign | bits | int(call.name == "NaN"), sort)


def _from_fields(call: Call) -> Term:
    exponent, fraction = width_of(call, 1), width_of(call, 2)
    call.check(*[bit_vector_sort(width) for width in (1, exponent, fraction)])
    sort = float_sort(exponent, fraction + 1)
    if any(arg.op != "foreign" or arg.args for arg in call.args):
        return foreign("fp", sort, *call.args)
    sign, high, low = [arg.number for arg in call.args]
    return floating_point((sign << exponent | high) << fraction | low, sort)


def _arithmetic(call: Call) -> Term:
    mode = [ROUNDING_MODE] if call.name in _ROUNDED else []
    sort = _float_at(call, len(mode))
    call.check(*mode, *[sort] * (_ROUNDED if mode else _EXACT)[call.name])
    return foreign(call.name, sort, *call.args)


def _comparison(call: Call) -> Term:
    sort, args = _float_at(call, 0), call.args
    call.check(sort, sort, MORE)
    return all_of([foreign(call.name, BOOL, left, right) for left, right in zip(args, args[1:])])


def _property(call: Call) -> Term:
    sort = _float_at(call, 0)
    call.check(sort)
    if call.name == "fp.to_ieee_bv":
        return foreign(call.name, bit_vector_sort(sum(indices(sort))), *call.args)
    return foreign(call.name, REAL if call.name == "fp.to_real" else BOOL, *call.args)


def _to_bit_vector(call: Call) -> Term:
    call.check(ROUNDING_MODE, _float_at(call, 1), indices=1)
    width = call.numerals()[0]
    sort = bit_vector_sort(width)
    return foreign(f"(_ {call.name} {width})", sort, *call.args)


def _conversion(call: Call) -> Term:
    sort = _indexed_sort(call)
    exponent, precision = indices(sort)
    if call.name == "to_fp_unsigned":
        call.check(ROUNDING_MODE, bit_vector_sort(width_of(call, 1)), indices=2)
    elif len(call.args) < 2:
        call.check(bit_vector_sort(exponent + precision), indices=2)
    else:
        source = call.args[1].sort
        is_number = kind(source) not in ("FloatingPoint", "BitVec")
        call.check(ROUNDING_MODE, REAL if is_number else source, indices=2)
    return foreign(f"(_ {call.name} {exponent} {precision})", sort, *call.args)


OPERATORS: Final[dict[str, Builder]] = {
    **dict.fromkeys(_MODES, _mode),
    **dict.fromkeys(["+zero", "-zero", "+oo", "-oo", "NaN"], _special),
    "fp": _from_fields,
    **dict.fromkeys([*_EXACT, *_ROUNDED], _arithmetic),
    **dict.fromkeys(["fp.leq", "fp.lt", "fp.geq", "fp.gt", "fp.eq"], _comparison),
    **dict.fromkeys(["fp.is" + name for name in _CLASSES.split()], _property),
    **dict.fromkeys(["fp.to_real", "fp.to_ieee_bv"], _property),
    **dict.fromkeys(["fp.to_ubv", "fp.to_sbv"], _to_bit_vector),
    **dict.fromkeys(["to_fp", "to_fp_unsigned"], _conversion),
}

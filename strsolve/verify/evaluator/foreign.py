"""The meaning of the operators that z3 decides for us.

Floating point and irrational numbers are left to z3 here too, one ground operation at a time.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final, Sequence
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.sorts import REAL, indices, kind
from smtlib_frontend.terms import Term, foreign, with_args
from smtlib_frontend.values import array, array_parts, bit_vector, floating_point, ratio, real
from strsolve.base.budget import STEPS_TO_BUILD_TERM, STEPS_TO_SET_UP, Unsupported
from strsolve.base.long_arithmetic import check_bits
from strsolve.base.model import Value, as_term, as_value
from strsolve.verify.evaluator.bit_vectors import bit_vector_operation
from strsolve.verify.evaluator.operations import Operations

# No limit can cut short the search for a common divisor, which takes quadratic time.
_MOST_BITS_TO_CANCEL: Final = 1 << 19
_OPEN_OUT_OF_RANGE: Final = ("fp.to_ubv", "fp.to_sbv", "fp.to_real")


def inputs(term: Term) -> Sequence[Term]:
    """A nest of stores is taken whole, so that no array is built for each of them."""
    if term.text != "select" and term.text != "store":
        return term.args
    base, stores = _stores(term.args[0] if term.text == "select" else term)
    return [base, *[arg for store in stores for arg in store.args[1:]], term.args[1]]


def evaluate(term: Term, evaluator: Operations) -> Value:
    if not term.args:
        return term
    evaluator.budget.spend(STEPS_TO_BUILD_TERM)
    if term.text == "select" or term.text == "store":
        return _array_operation(term, evaluator)
    name, *numbers = term.text.strip("(_ )").split()
    args = [as_term(evaluator.argument(arg)) for arg in term.args]
    if name == "const":
        return with_args(term, args)
    if name in ("pbeq", "pble", "pbge"):
        bound, *weights = [int(number) for number in numbers]
        total = sum([weight for weight, arg in zip(weights, args) if arg.op == "true"])
        return total == bound or name == ("pble" if total < bound else "pbge")
    if name.startswith(("fp", "to_fp")):
        return _floating_point(term, name, args, evaluator)
    if name == "int2bv" or kind(args[0].sort) == "BitVec":
        return bit_vector_operation(
            name, [int(number) for number in numbers], args, evaluator.budget
        )
    return _arithmetic(term, args, evaluator)


def _stores(term: Term) -> tuple[Term, list[Term]]:
    """The array at the bottom of a nest of stores, and those, the last one first."""
    stores = []
    while term.op == "foreign" and term.text == "store":
        stores.append(term)
        term = term.args[0]
    return term, stores


def _array_operation(term: Term, evaluator: Operations) -> Value:
    base, stores = _stores(term.args[0] if term.text == "select" else term)
    otherwise, entries = array_parts(as_term(evaluator.argument(base)))
    for store in stores[::-1]:
        index, item = [as_term(evaluator.argument(arg)) for arg in store.args[1:]]
        entries[index] = item
    evaluator.budget.spend(len(entries))
    if term.text == "select":
        return as_value(entries.get(as_term(evaluator.argument(term.args[1])), otherwise))
    return array(term.sort, otherwise, entries, evaluator.model.sizes)


def _arithmetic(term: Term, args: list[Term], evaluator: Operations) -> Value:
    name = term.text
    if name == "/" and args[1] is real(0):
        return evaluator.unspecified(term)
    ratios = [(arg.number, 1) if arg.sort == INT else ratio(arg) for arg in args]
    exact = [pair for pair in ratios if pair is not None]
    if not exact and name in ("to_int", "is_int"):
        if name == "is_int":
            return False
        return _floor(args[0], evaluator)
    if len(exact) < len(args) or (name == "^" and (exact[1][1] != 1 or exact[1][0] < 0)):
        return _by_z3(with_args(term, args), evaluator)
    above, below = exact[0]
    if name == "to_int":
        return above // below
    if name == "is_int":
        return below == 1
    if name == "^":
        check_bits((max(abs(above), below).bit_length() - 1) * exact[1][0])
        above, below = above ** exact[1][0], below ** exact[1][0]
        return _fraction(above, below) if term.sort == REAL else above
    for numerator, denominator in exact[1:]:
        check_bits(sum([n.bit_length() for n in (above, below, numerator, denominator)]))
        if name == "*":
            above, below = above * numerator, below * denominator
        elif name == "/":
            above, below = above * denominator, below * numerator
        else:
            sign = 1 if name == "+" else -1
            above, below = above * denominator + sign * numerator * below, below * denominator
    if term.sort == REAL:
        return _fraction(-above if name == "-" and len(args) == 1 else above, below)
    # A comparison: the number is the difference of its sides.
    return name.endswith("=") if above == 0 else (above < 0) == name.startswith("<")


def _fraction(above: int, below: int) -> Term:
    if min(above.bit_length(), below.bit_length()) > _MOST_BITS_TO_CANCEL:
        raise Unsupported(f"both parts of a fraction have more than {_MOST_BITS_TO_CANCEL} bits")
    return real(above, below)


def _floor(irrational: Term, evaluator: Operations) -> int:
    """z3 can compare such a number, but not round it."""
    low, high = -1, 1
    while _exceeds(irrational, high, evaluator) or not _exceeds(irrational, low, evaluator):
        low, high = 2 * low, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if _exceeds(irrational, middle, evaluator) else (low, middle)
    return low


def _exceeds(number: Term, bound: int, evaluator: Operations) -> bool:
    return _by_z3(foreign(">", BOOL, number, real(bound)), evaluator) is True


def _floating_point(term: Term, name: str, args: list[Term], evaluator: Operations) -> Value:
    if name in ("fp.min", "fp.max") and all("zero" in arg.text for arg in args):
        choice = evaluator.unspecified(term)
        return choice if any(choice is arg for arg in args) else args[0]
    if name == "fp.to_ieee_bv":
        choice = as_term(evaluator.unspecified(term))
        is_encoding = floating_point(choice.number, args[0].sort) is args[0]
        return choice if is_encoding else bit_vector(args[0].number, indices(term.sort)[0])
    if name in _OPEN_OUT_OF_RANGE and ("NaN" in args[-1].text or "oo" in args[-1].text):
        return evaluator.unspecified(term)
    if name in ("fp.to_ubv", "fp.to_sbv"):
        number = _rounded(args[0], args[1], evaluator)
        width = indices(term.sort)[0]
        least = 0 if name == "fp.to_ubv" else -(1 << width - 1)
        is_in_range = least <= number < least + (1 << width)
        return bit_vector(number, width) if is_in_range else evaluator.unspecified(term)
    return _by_z3(with_args(term, args), evaluator)


def _rounded(mode: Term, number: Term, evaluator: Operations) -> int:
    exact = ratio(as_term(_by_z3(foreign("fp.to_real", REAL, number), evaluator)))
    assert exact is not None
    floor, rest = divmod(exact[0], exact[1])
    if mode.text.startswith("roundNearest") and 2 * rest != exact[1]:
        return floor + (2 * rest > exact[1])
    goes_up = {
        "roundNearestTiesToEven": floor % 2 == 1,
        "roundNearestTiesToAway": floor >= 0,
        "roundTowardPositive": True,
        "roundTowardNegative": False,
        "roundTowardZero": floor < 0,
    }[mode.text]
    return floor + (rest > 0 and goes_up)


def _by_z3(operation: Term, evaluator: Operations) -> Value:
    from strsolve.bridge.ground import ground_value

    evaluator.budget.spend(STEPS_TO_SET_UP)
    return ground_value(operation, evaluator.budget)

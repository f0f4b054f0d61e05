"""One row for each string operator: its length law, value, transducer and inverse values.

A row is all that the solver needs: a rule that names an operator elsewhere only sharpens it.
Signatures are in the front end. The evaluator of models has its own meanings, and checks these.
"""

from __future__ import annotations

from smtlib_frontend.build import MINUS_ONE, ONE, ZERO, length, minus, substring_window, total
from smtlib_frontend.hints import TYPE_CHECKING, Any, Callable, Final, TypeAlias
from smtlib_frontend.operators import STRING, Op
from smtlib_frontend.terms import Term

if TYPE_CHECKING:
    from strsolve.base.model import Value
    from strsolve.languages.regex.languages import Languages
    from strsolve.solver.operators.inverse_values import Goals, StringInverses

Arguments: TypeAlias = "tuple[Term, ...]"
# (side, limit, conditions): the length is at most, or at least, the limit if a <= b for each
# condition (a, b). Anywhere in a law, a string stands for its length.
Bound: TypeAlias = "tuple[bool, Term, list[tuple[Term, Term]]]"
AT_MOST: Final = True
AT_LEAST: Final = False


def _no_suggestion(inverses: StringInverses, term: Term, target: Any) -> Goals:
    return []


class Operator:
    """Each part may be left out, provided that `concrete.operate` finds a way to the value.

    The law is an exact `length` of the result, or `bounds` on it, or both. A `transducer` is total
    and functional, and reads the first argument: its builder gives an `SFT`, `RegularPreimages`, or
    None if another argument is unknown. An `inverse` suggests arguments for a wanted value.
    """

    def __init__(
        self,
        length: Callable[[Arguments], Term] | None = None,
        bounds: Callable[[Arguments], list[Bound]] | None = None,
        value: Callable[[Term, list[Any], Languages], Value] | None = None,
        transducer: Callable[[Languages, Term], object] | None = None,
        inverse: Callable[[StringInverses, Term, Any], Goals] | None = _no_suggestion,
    ) -> None:
        self.length = length
        self.bounds = bounds
        self.value = value
        self.transducer = transducer
        self.inverse = inverse


def _of_substring(args: Arguments) -> list[Bound]:
    whole, start, count = args
    rest = minus(measure(whole), start)
    return [
        (AT_MOST, whole, []),
        (AT_MOST, rest, [(ZERO, rest)]),
        (AT_MOST, count, [(ZERO, count)]),
        (AT_LEAST, rest, [(ZERO, start), (rest, count)]),
        (AT_LEAST, count, [(ZERO, start), (count, rest)]),
    ]


def _of_replacements(args: Arguments) -> list[Bound]:
    text, old, new = args
    return [(AT_MOST, text, [(new, old)]), (AT_LEAST, text, [(old, new)])]


def _of_replacement(args: Arguments) -> list[Bound]:
    text, old, new = [measure(arg) for arg in args]
    once: list[Bound] = [(AT_MOST, total([text, new]), []), (AT_LEAST, minus(text, old), [])]
    return once + _of_replacements(args)


def _of_numeral(args: Arguments) -> list[Bound]:
    (n,) = args
    return [(AT_MOST, total([n, ONE]), [(MINUS_ONE, n)]), (AT_MOST, n, [(ONE, n)])]


# What builds a transducer is imported on first use, so that start-up does not pay for it.
def _standard(languages: Languages, term: Term) -> object:
    from strsolve.languages.automata.transducers import of_case_map, of_replacement

    return (of_case_map if len(term.args) == 1 else of_replacement)(languages, term)


def _tabulated(languages: Languages, term: Term) -> object:
    from strsolve.languages.automata.table_terms import machine_of

    return machine_of(term)


def _backtracking(languages: Languages, term: Term) -> object:
    from strsolve.languages.backtracking.terms import of_pattern_function

    return of_pattern_function(languages, term)


def _character_map(languages: Languages, term: Term) -> object:
    from strsolve.languages.backtracking.character_maps import of_character_map

    return of_character_map(languages, term)


def _longest(languages: Languages, term: Term) -> object:
    from strsolve.languages.automata.transducers import of_replacement
    from strsolve.languages.backtracking.editing import compacted

    transducer = of_replacement(languages, term)
    return None if transducer is None else compacted(transducer, languages.budget)


def _python_value(term: Term, values: list[Any], languages: Languages) -> Value:
    from strsolve.languages.backtracking.values import value

    return value(term.op, values, languages)


def _cost(term: Term, values: list[Any], languages: Languages) -> Value:
    from strsolve.languages.automata.table_terms import cost_value

    return cost_value(term, values[0], languages.budget)


def _same(args: Arguments) -> Term:
    return args[0]


def _unchanged(inverses: StringInverses, term: Term, target: Any) -> Goals:
    return [(term.args[0], target)]


def _replaced(inverses: StringInverses, term: Term, target: Any) -> Goals:
    return inverses.replacement(term, target)


_TO_LOWER: Final = {code: code + 32 for code in range(ord("A"), ord("Z") + 1)}
_TO_UPPER: Final = {lower: upper for upper, lower in _TO_LOWER.items()}

_OCCURRENCE: Final = Operator(inverse=lambda i, term, target: i.occurrence(term, target))
_REPLACEMENT: Final = Operator(transducer=_standard, inverse=_replaced)
_LONGEST_REPLACEMENT: Final = Operator(transducer=_longest, inverse=_replaced)
_CHARACTER_MAP: Final = Operator(value=_python_value, transducer=_character_map, inverse=_unchanged)
_PATTERN_FUNCTION: Final = Operator(
    value=_python_value,
    transducer=_backtracking,
    inverse=lambda i, term, target: i.with_match(term, target),
)

OPERATORS: Final[dict[Op, Operator]] = {
    "str.++": Operator(
        length=lambda args: total(map(measure, args)),
        inverse=lambda i, term, target: i.pieces(term, target),
    ),
    "str.at": Operator(
        length=lambda args: substring_window(measure(args[0]), args[1], ONE)[1], inverse=_unchanged
    ),
    "str.substr": Operator(
        length=lambda args: substring_window(measure(args[0]), args[1], args[2])[1],
        bounds=_of_substring,
        inverse=lambda i, term, target: i.slice(term, target),
    ),
    "str.update": Operator(length=_same, inverse=_unchanged),
    "str.rev": Operator(
        length=_same,
        value=lambda term, values, languages: values[0][::-1],
        inverse=lambda i, term, target: [(term.args[0], target[::-1])],
    ),
    "str.to_lower": Operator(
        length=_same,
        value=lambda term, values, languages: values[0].translate(_TO_LOWER),
        transducer=_standard,
        inverse=_unchanged,
    ),
    "str.to_upper": Operator(
        length=_same,
        value=lambda term, values, languages: values[0].translate(_TO_UPPER),
        transducer=_standard,
        inverse=_unchanged,
    ),
    "str.replace": Operator(bounds=_of_replacement, transducer=_standard, inverse=_replaced),
    "str.replace_all": Operator(bounds=_of_replacements, transducer=_standard, inverse=_replaced),
    "str.replace_re": _REPLACEMENT,
    "str.replace_re_all": _REPLACEMENT,
    "str.replace_re_longest": _LONGEST_REPLACEMENT,
    "str.replace_re_longest_all": _LONGEST_REPLACEMENT,
    "str.substitute": _PATTERN_FUNCTION,
    "str.join_matches": _PATTERN_FUNCTION,
    "str.join_split": _PATTERN_FUNCTION,
    "str.up_to_group": _PATTERN_FUNCTION,
    "str.translate": _CHARACTER_MAP,
    "str.unicode_lower": _CHARACTER_MAP,
    "str.unicode_upper": _CHARACTER_MAP,
    "str.casefold": _CHARACTER_MAP,
    "str.transduce": Operator(transducer=_tabulated, inverse=_unchanged),
    "str.from_code": Operator(
        inverse=lambda i, term, target: [(term.args[0], ord(target[0]) if target else -1)],
    ),
    "str.from_int": Operator(
        bounds=_of_numeral, inverse=lambda i, term, target: i.number(term, target)
    ),
    "str.len": Operator(inverse=lambda i, term, target: i.resized(term, target)),
    "str.to_code": Operator(inverse=lambda i, term, target: i.character(term, target)),
    "str.to_int": Operator(inverse=lambda i, term, target: i.numeral(term, target)),
    "str.indexof": Operator(inverse=lambda i, term, target: i.index(term, target)),
    "str.cost": Operator(value=_cost),
    "str.contains": _OCCURRENCE,
    "str.prefixof": _OCCURRENCE,
    "str.suffixof": _OCCURRENCE,
    "str.<": Operator(inverse=lambda i, term, target: i.order(term, target)),
    "str.in_re": Operator(inverse=lambda i, term, target: i.member(term, target)),
}

TRANSDUCTIONS: Final = frozenset([op for op, row in OPERATORS.items() if row.transducer])
# These put their third argument in the place of parts of their first.
REPLACEMENTS: Final = frozenset([op for op, row in OPERATORS.items() if row.inverse is _replaced])
_NO_ROW: Final = Operator(inverse=None)


def row_of(term: Term) -> Operator:
    return OPERATORS.get(term.op, _NO_ROW)


def measure(term: Term) -> Term:
    return length(term) if term.sort == STRING else term


def length_bounds(text: Term) -> list[Bound]:
    """The bounds of its row, or else the two that an exact length gives."""
    row = row_of(text)
    if row.bounds is not None:
        return row.bounds(text.args)
    size = None if row.length is None else row.length(text.args)
    return [] if size is None else [(AT_MOST, size, []), (AT_LEAST, size, [])]

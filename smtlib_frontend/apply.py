"""Operators as scripts write them, with their sorts checked, to the operators of terms."""

from __future__ import annotations

from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import ANY, INT, MAX_CHAR, MORE, REGLAN, SIGNATURES, Op
from smtlib_frontend.spelling import HEX_DIGITS, print_sort
from smtlib_frontend.terms import FALSE, TRUE, Term, foreign, integer, make, make_from

# The spellings of SMT-LIB before 2.6, of z3 and of cvc5.
_OTHER_SPELLINGS: Final[dict[str, Op]] = {
    "implies": "=>",
    "iff": "=",
    "if": "ite",
    "str.in.re": "str.in_re",
    "str.in-re": "str.in_re",
    "str.to.re": "str.to_re",
    "str.to-re": "str.to_re",
    "str.to.int": "str.to_int",
    "str.to-int": "str.to_int",
    "int.to.str": "str.from_int",
    "str.from-int": "str.from_int",
    "str.code": "str.to_code",
    "str.replaceall": "str.replace_all",
    "str.replacere": "str.replace_re",
    "str.replaceallre": "str.replace_re_all",
    "str.reverse": "str.rev",
    "str.tolower": "str.to_lower",
    "str.toupper": "str.to_upper",
    "re.complement": "re.comp",
    "re.nostr": "re.none",
    "re.empty": "re.none",
    "seq.++": "str.++",
    "seq.len": "str.len",
    "seq.at": "str.at",
    "seq.extract": "str.substr",
    "seq.prefixof": "str.prefixof",
    "seq.suffixof": "str.suffixof",
    "seq.contains": "str.contains",
    "seq.indexof": "str.indexof",
    "seq.replace": "str.replace",
    "seq.replace_all": "str.replace_all",
    "seq.replace_re": "str.replace_re",
    "seq.replace_re_all": "str.replace_re_all",
    "seq.rev": "str.rev",
    "seq.update": "str.update",
    "seq.last_indexof": "str.last_indexof",
    "seq.indexof_re": "str.indexof_re",
    "seq.in.re": "str.in_re",
    "seq.to.re": "str.to_re",
}

# The operator that each spelling stands for.
OPERATORS: Final[dict[str, Op]] = {op: op for op in SIGNATURES}
OPERATORS.update(_OTHER_SPELLINGS)

CONSTANTS: Final = {"true": TRUE, "false": FALSE} | {
    spelling: make(op) for spelling, op in OPERATORS.items() if not SIGNATURES[op][0]
}

_CHAINABLE: Final = frozenset(["=", "<", "<=", ">", ">=", "str.<", "str.<="])
_LEFT_ASSOCIATIVE: Final = frozenset(["xor", "div", "re.diff"])

# The least and the greatest number of indices.
INDEXED: Final = {"re.loop": (1, 2), "re.^": (1, 1), "divisible": (1, 1)}


class Call:
    """A name as a script uses it. An index is a number or a token; `sort` is what `as` gives."""

    def __init__(
        self, name: str, args: list[Term], indices: list[int | str], sort: str | None
    ) -> None:
        self.name = name
        self.args = args
        self.indices = indices
        self.sort = sort

    def check(self, *sorts: str, indices: int = 0) -> None:
        """Afterwards `args` have these sorts: an integer becomes a real where one is needed."""
        if len(self.indices) != indices:
            noun = "index" if indices == 1 else "indices"
            raise SortError(f"{self.name} takes {indices} {noun}, not {len(self.indices)}")
        if "Real" in sorts and len(sorts) == len(self.args):
            self.args = [coerced(arg, sort) for arg, sort in zip(self.args, sorts)]
        check_sorts(self.name, sorts, self.args)

    def sort_of(self, place: int, wanted: str, description: str) -> str:
        """The sort of an argument, which must be of the `wanted` kind."""
        from smtlib_frontend.sorts import kind

        if place >= len(self.args):
            raise SortError(f"{self.name} needs more than {len(self.args)} arguments")
        sort = self.args[place].sort
        if kind(sort) != wanted:
            found = print_sort(sort)
            raise SortError(
                f"argument {place + 1} of {self.name} must be {description}, not {found}"
            )
        return sort

    def numerals(self) -> list[int]:
        numbers = [index for index in self.indices if isinstance(index, int)]
        if len(numbers) < len(self.indices):
            raise SortError(f"the indices of {self.name} must be numerals")
        return numbers

    def code(self) -> int:
        """The only index of a constant, as the code of a character."""
        self.check(indices=1)
        index = self.indices[0]
        if isinstance(index, str) and index[:2] == "#x" and not index[2:].strip(HEX_DIGITS):
            code = int("0" + index[2:], 16)
        else:
            code = self.numerals()[0]
        if not 0 <= code <= MAX_CHAR:
            raise SortError("a character's code is at most #x2FFFF")
        return code

    def mismatch(self) -> SortError:
        sorts = " ".join([print_sort(arg.sort) for arg in self.args])
        return SortError(f"{self.name} cannot be applied to ({sorts})")


Builder = Callable[[Call], Term | None]

# The first meaning of each name among the `families` that are loaded, so that it needs no import.
RARE_OPERATORS: Final[dict[str, Builder]] = {}


def coerced(term: Term, sort: str) -> Term:
    """An integer as a real, if `sort` is Real; any other term as it is."""
    if sort != "Real" or term.sort != INT:
        return term
    from smtlib_frontend.values import real

    return real(term.number) if term.op == "int" else foreign("to_real", sort, term)


def apply_indexed(call: Call) -> Term:
    """One of `INDEXED`."""
    least, most = INDEXED[call.name]
    is_loop = call.name != "divisible"
    call.check(REGLAN if is_loop else INT, indices=max(least, min(most, len(call.indices))))
    indices = [integer(number) for number in call.numerals()]
    if is_loop:
        return apply_operator("re.loop", call.args + indices * (2 if call.name == "re.^" else 1))
    if indices[0].number <= 0:
        raise SortError("the index of divisible must be positive")
    return make("=", make("mod", call.args[0], indices[0]), integer(0))


def apply_operator(op: Op, args: list[Term]) -> Term:
    """`op`, a key of `SIGNATURES`, applied to `args` in any of the forms that scripts use."""
    count = len(args)
    if count > 2 and (op in _CHAINABLE or op in _LEFT_ASSOCIATIVE or op == "=>"):
        return _spell_out(op, args)
    if count == 0 and (op == "and" or op == "or"):
        return TRUE if op == "and" else FALSE
    if op == "-" and count == 1 and args[0].op == "int":
        return integer(-args[0].number)
    if op == "str.indexof" and count == 2:
        args = [*args, integer(0)]
    elif op == "re.loop":
        if count < 2 or any(bound.op != "int" or bound.number < 0 for bound in args[1:]):
            raise SortError("the bounds of re.loop must be numerals")
        args = [*args, integer(-1)] if count == 2 else args
    check_sorts(op, SIGNATURES[op][0], args)
    if count and args[0].sort == REGLAN and any(arg.op == "re.pattern" for arg in args):
        from smtlib_frontend.dialects.fragments import combined

        return combined(op, args)
    return make_from(op, args)


def check_sorts(name: str, sorts: tuple[str, ...], args: list[Term]) -> None:
    has_more = len(sorts) > 0 and sorts[-1] == MORE
    needed = len(sorts) - 1 if has_more else len(sorts)
    if len(args) < needed or (len(args) > needed and not has_more):
        amount = f"at least {needed}" if has_more else str(needed)
        plural = "" if needed == 1 else "s"
        raise SortError(f"{name} takes {amount} argument{plural}, not {len(args)}")
    shared = ""
    for index, arg in enumerate(args):
        expected = sorts[index if index < needed else needed - 1]
        if expected == ANY:
            expected = shared = shared or arg.sort
        if arg.sort != expected:
            raise SortError(
                f"argument {index + 1} of {name} must be {print_sort(expected)},"
                f" not {print_sort(arg.sort)}"
            )


def _spell_out(op: Op, args: list[Term]) -> Term:
    check_sorts(op, (SIGNATURES[op][0][0], MORE), args)
    if op in _CHAINABLE:
        return make_from("and", [make(op, left, right) for left, right in zip(args, args[1:])])
    if op == "=>":
        result = args[-1]
        for premise in reversed(args[:-1]):
            result = make(op, premise, result)
        return result
    result = args[0]
    for arg in args[1:]:
        result = make(op, result, arg)
    return result

"""What a check answers, and the model that comes with `sat`."""

from __future__ import annotations

import os

from smtlib_frontend.hints import Final, mypyc_attr
from smtlib_frontend.operators import BOOL, INT, MAX_CHAR, REGLAN, STRING
from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import Term, boolean, integer, make, string

# A language is a term without variables. So is a value of any further sort, in the normal form
# that `smtlib_frontend.values` builds.
Value = bool | int | str | Term

# Division by zero is an uninterpreted function of the dividend. No symbol can contain a bar.
DIV_BY_ZERO: Final = "|div0"
MOD_BY_ZERO: Final = "|mod0"
# The other operators that SMT-LIB leaves open on some arguments.
_OPEN_ON_SOME_FLOATS: Final = ("fp.min", "fp.max", "fp.to_", "(_ fp.to_")
_PARTIAL: Final = ("seq.nth", "seq.rank", "char.nth", "char.from_bv")


@mypyc_attr(weakrefs=True)
class Model:
    """Values of variables and of functions. Whatever is not listed has its sort's default."""

    def __init__(self, values: dict[Term, Value] | None = None) -> None:
        self.values: dict[Term, Value] = {} if values is None else values
        self.functions: dict[str, dict[tuple[Value, ...], Value]] = {}
        # What a function is wherever its table has no row.
        self.definitions: dict[str, Function] = {}
        # How many elements a declared sort has. One that is not listed is infinite.
        self.sizes: dict[str, int] = {}
        # Words on which languages may differ. The checker tries them before it searches.
        self.witnesses: list[str] = []

    def update(self, other: Model) -> None:
        self.values.update(other.values)
        for name, table in other.functions.items():
            self.functions.setdefault(name, {}).update(table)
        self.definitions.update(other.definitions)
        self.sizes.update(other.sizes)
        self.witnesses += other.witnesses

    def listed(self) -> list[Value]:
        """The values of the variables, and the arguments and results in the tables."""
        values = list(self.values.values())
        for table in self.functions.values():
            values += [value for row, result in table.items() for value in (*row, result)]
        return values

    def copy(self) -> Model:
        model = Model()
        model.update(self)
        return model


class Sat:
    def __init__(self, model: Model) -> None:
        self.model = model


class Unsat:
    pass


class Unknown:
    """With `is_final`, no other procedure could answer either."""

    def __init__(self, reason: str, is_final: bool = False) -> None:
        self.reason = reason
        self.is_final = is_final


Answer = Sat | Unsat | Unknown


def is_strict() -> bool:
    """Under test a bug is an exception; for users it only costs an answer."""
    return "STRSOLVE_STRICT" in os.environ


def default_value(sort: str) -> Value:
    if sort == BOOL:
        return False
    if sort == INT:
        return 0
    if sort in (STRING, REGLAN):
        return "" if sort == STRING else make("re.none")
    from smtlib_frontend.values import default

    return default(sort)


def unspecified(term: Term) -> str:
    """The function that stands for an operator on arguments where SMT-LIB leaves it open."""
    return " ".join(["|" + term.op, term.text, term.sort, *[arg.sort for arg in term.args]])


def table_read_by(term: Term) -> str:
    """The name in `Model.functions` that the term's value may rest on, or else nothing."""
    op = term.op
    if op == "apply":
        return term.text
    if op == "div" or op == "mod":
        is_total = term.args[1].op == "int" and term.args[1].number != 0
        return "" if is_total else DIV_BY_ZERO if op == "div" else MOD_BY_ZERO
    if op == "foreign" and term.text == "/":
        divisor = term.args[1]
        is_open = divisor.op != "foreign" or bool(divisor.args) or divisor.text == "0.0"
    elif op == "selector":
        from smtlib_frontend.sorts import constructors

        is_open = len(constructors(term.args[0].sort)) > 1
    elif op == "char.from_int":
        is_open = term.args[0].op != "int" or not 0 <= term.args[0].number <= MAX_CHAR
    else:
        is_open = op in _PARTIAL or (op == "foreign" and term.text.startswith(_OPEN_ON_SOME_FLOATS))
    return unspecified(term) if is_open else ""


def as_term(value: Value) -> Term:
    if isinstance(value, bool):
        return boolean(value)
    if isinstance(value, int):
        return integer(value)
    return string(value) if isinstance(value, str) else value


def as_value(term: Term) -> Value:
    """The inverse of `as_term`."""
    if term.op == "true" or term.op == "false":
        return term.op == "true"
    if term.op == "int":
        return term.number
    return term.text if term.op == "string" else term

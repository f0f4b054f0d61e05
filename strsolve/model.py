"""What a check answers, and the model that comes with `sat`."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.terms import Term, boolean, integer, make, string

# A language's value is a term without variables.
Value = bool | int | str | Term

# Division by zero is an uninterpreted function of the dividend. No symbol can contain a bar.
DIV_BY_ZERO: Final = "|div0"
MOD_BY_ZERO: Final = "|mod0"


class Model:
    """Values of variables and of functions. Whatever is not listed has its sort's default."""

    def __init__(self, values: dict[Term, Value] | None = None) -> None:
        self.values: dict[Term, Value] = {} if values is None else values
        self.functions: dict[str, dict[tuple[Value, ...], Value]] = {}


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


def default_value(sort: str) -> Value:
    if sort == BOOL:
        return False
    if sort == INT:
        return 0
    return "" if sort == STRING else make("re.none")


def as_term(value: Value) -> Term:
    if isinstance(value, bool):
        return boolean(value)
    if isinstance(value, int):
        return integer(value)
    return string(value) if isinstance(value, str) else value

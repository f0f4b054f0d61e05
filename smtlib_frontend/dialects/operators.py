"""The string functions of Python and ECMAScript as terms. docs/operators.md defines them."""

from __future__ import annotations

from typing import Final

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.dialects.literals import read_pattern_literals, read_template
from smtlib_frontend.dialects.tree import PatternError
from smtlib_frontend.errors import SortError
from smtlib_frontend.operators import INT, REGLAN, STRING, Op
from smtlib_frontend.terms import Term, operation

_PATTERN: Final = ("source", "options")
# The parameters of each operator.
_PARAMETERS: Final[dict[Op, tuple[str, ...]]] = {
    "re.pattern": _PATTERN,
    "str.substitute": ("text", *_PATTERN, "most", "template"),
    "str.join_matches": ("text", *_PATTERN, "most", "template", "separator", "start", "stop"),
    "str.join_split": ("text", *_PATTERN, "most", "separator", "start", "stop"),
    "str.up_to_group": ("text", *_PATTERN, "group"),
    "str.unicode_lower": ("text",),
    "str.unicode_upper": ("text",),
    "str.casefold": ("text",),
}
_INTEGERS: Final = ("most", "group", "start", "stop")
_MAY_BE_UNKNOWN: Final = ("text", "start", "stop")


def apply_function(op: Op, args: list[Term]) -> Term:
    """Raises `SortError`."""
    names = _PARAMETERS[op]
    Call(op, args, [], None).check(*[INT if name in _INTEGERS else STRING for name in names])
    given = dict(zip(names, args))
    for name, arg in given.items():
        if name not in _MAY_BE_UNKNOWN and arg.op not in ("string", "int"):
            raise SortError(f"the {name} of {op} must be a literal")
    if "group" in given and given["group"].number < 0:
        raise SortError(f"the group of {op} must not be negative")
    try:
        if "source" in given:
            read_pattern_literals(given["source"].text, given["options"].text)
        if "template" in given:
            read_template(given["template"].text)
    except PatternError as error:
        raise SortError(str(error)) from None
    return operation(op, REGLAN if op == "re.pattern" else STRING, args)


def _function(op: Op) -> Builder:
    def build(call: Call) -> Term | None:
        return None if call.indices else apply_function(op, call.args)

    return build


def _translate(call: Call) -> Term:
    """`(str.translate text characters replacement ...)`, with a replacement for each character."""
    call.check(*[STRING] * max(2, len(call.args)))
    _, characters, *replacements = call.args
    if any(arg.op != "string" for arg in call.args[1:]):
        raise SortError("the table of str.translate must be literals")
    if not len(set(characters.text)) == len(characters.text) == len(replacements):
        raise SortError("str.translate takes different characters, and a replacement for each")
    return operation("str.translate", STRING, call.args)


OPERATORS: Final[dict[str, Builder]] = {op: _function(op) for op in _PARAMETERS}
OPERATORS["str.translate"] = _translate

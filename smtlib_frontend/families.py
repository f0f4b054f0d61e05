"""The operators and commands that few scripts use, each loaded on its first use."""

from __future__ import annotations

from smtlib_frontend.apply import INDEXED, OPERATORS, Builder, Call, apply_indexed, apply_operator
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final, Iterator, Sequence
from smtlib_frontend.native import load
from smtlib_frontend.spelling import is_numeral
from smtlib_frontend.terms import Term

# Each has `OPERATORS`: for a name, a function from a `Call` to its term, or to None if the name
# has no meaning in that module for such arguments. They are asked in this order.
FAMILIES: Final = [
    "smtlib_frontend.sequences",
    "smtlib_frontend.characters",
    "smtlib_frontend.theories.arithmetic",
    "smtlib_frontend.theories.bit_vectors",
    "smtlib_frontend.theories.arrays",
    "smtlib_frontend.theories.floats",
    "smtlib_frontend.theories.sets",
    "smtlib_frontend.lambdas",
    "smtlib_frontend.datatypes",
    "smtlib_frontend.recursion",
    "smtlib_frontend.dialects.operators",
    "smtlib_frontend.dialects.ostrich",
]

# Each has `read_command(command, parser)`, which reads up to and including the last parenthesis.
COMMAND_READERS: Final = {
    **dict.fromkeys(["assert-soft", "maximize", "minimize"], "smtlib_frontend.objective_parser"),
    "declare-datatype": "smtlib_frontend.datatype_parser",
    "declare-datatypes": "smtlib_frontend.datatype_parser",
    "declare-sort": "smtlib_frontend.datatype_parser",
    "define-fun-rec": "smtlib_frontend.recursion",
    "define-funs-rec": "smtlib_frontend.recursion",
}

_tables: Final[dict[str, dict[str, Builder]]] = {}
_names: Final[set[str]] = set()


def build(
    name: str, args: Sequence[Term], indices: Sequence[int | str] = (), sort: str | None = None
) -> Term:
    """What a script means by the operator `name` on `args`. Raises `SortError`."""
    call = Call(name, list(args), list(indices), sort)
    if name in INDEXED and indices:
        return apply_indexed(call)
    if name not in OPERATORS or indices:
        return resolve(call, None)
    try:
        return apply_operator(OPERATORS[name], call.args)
    except SortError as error:
        return resolve(call, error)


def resolve(call: Call, failure: SortError | None, declared: Sequence[Builder] = ()) -> Term:
    """The first meaning that fits the call, the `declared` ones before those of the families."""
    for builder in declared:
        try:
            term = builder(call)
            if term is not None:
                return term
        except SortError as error:
            failure = failure or error
    key = _key(call.name)
    for table in _all_tables():
        term = table[key](call) if key in table else None
        if term is not None:
            return term
    raise failure or call.mismatch()


def literal(token: str) -> Term | None:
    """A decimal or a bit-vector."""
    if token[0] == "#":
        from smtlib_frontend.theories.bit_vectors import bit_vector_literal

        return bit_vector_literal(token)
    if (
        "." in token
        and is_numeral(token.partition(".")[0])
        and is_numeral(token.replace(".", "", 1))
    ):
        from smtlib_frontend.theories.arithmetic import decimal_literal

        return decimal_literal(token)
    return None


def is_known(name: str) -> bool:
    key = _key(name)
    return key in _names or any(key in table for table in _all_tables())


def known_names() -> list[str]:
    return [name for table in _all_tables() for name in table]


def _key(name: str) -> str:
    """The literals `(_ bv0 8)`, `(_ bv1 8)`, ... are listed once."""
    return "bv0" if name.startswith("bv") and name.isascii() and name[2:].isdigit() else name


def _all_tables() -> Iterator[dict[str, Builder]]:
    for family in FAMILIES:
        if family not in _tables:
            _tables[family] = load(family).OPERATORS
            _names.update(_tables[family])
        yield _tables[family]

"""The operators that few scripts use, in families that are each loaded on first use."""

from __future__ import annotations

from itertools import islice

from smtlib_frontend.apply import (
    INDEXED,
    OPERATORS,
    RARE_OPERATORS,
    Builder,
    Call,
    apply_indexed,
    apply_operator,
)
from smtlib_frontend.errors import SortError
from smtlib_frontend.hints import Final, Iterator, Sequence
from smtlib_frontend.spelling import is_numeral, symbol_name
from smtlib_frontend.terms import Term

# How the names of the families start, so that most others are told apart without an import.
_PREFIXES: Final = tuple(
    """* + - / < = > ^ Char NaN RN RT _size abs at- bit2bool bv char. concat const distinct ext fp
    head if insert int2bv int_to_bv is ite nat2bv nil pb re. rem repeat rotate_ round sbv_ select
    seq. set. sign_ store str. tail to_ ubv_ update zero_""".split()  # noqa: SIM905
)

_tables: Final[list[dict[str, Builder]]] = []


def build(
    name: str, args: Sequence[Term], indices: Sequence[int | str] = (), sort: str | None = None
) -> Term:
    """What a script means by the operator `name` on `args`. Raises `SortError`."""
    return _theory_meaning(Call(name, list(args), list(indices), sort))


def meanings(call: Call, declared: Sequence[Builder], is_exhaustive: bool) -> list[Term]:
    """Those that fit the call, the best first. Raises `SortError` if there is none.

    A theory's comes after the script's, and is sought beside them only if `is_exhaustive`.
    """
    found: list[Term] = []
    failures: list[SortError] = []
    for builder in declared:
        found += _attempt(builder, call, failures)
    if len(found) > 1:
        # A name that the script wrote hides the implied `is-c`, and an exact fit a conversion.
        found.sort(key=lambda term: (_is_implied(term, call), _converts(term, call)))
    if (is_exhaustive or not found) and (call.name in OPERATORS or is_known(call.name)):
        found += _attempt(_theory_meaning, call, failures)
    if not found:
        raise failures[0] if failures else call.mismatch()
    return list(dict.fromkeys([term for term in found if term.sort == call.sort] or found))


def _attempt(builder: Builder, call: Call, failures: list[SortError]) -> list[Term]:
    try:
        # A builder may convert the arguments, and then fail.
        term = builder(Call(call.name, list(call.args), call.indices, call.sort))
    except SortError as error:
        failures.append(error)
        return []
    return [] if term is None else [term]


def _is_implied(term: Term, call: Call) -> bool:
    return term.op == "tester" and symbol_name(call.name) == "is-" + term.text


def _converts(term: Term, call: Call) -> bool:
    is_direct = term.op in ("apply", "constructor") and term.text == symbol_name(call.name)
    return is_direct and list(term.args) != call.args


def _theory_meaning(call: Call) -> Term:
    if call.name in INDEXED and call.indices:
        return apply_indexed(call)
    if call.name not in OPERATORS or call.indices:
        return resolve(call, None)
    try:
        return apply_operator(OPERATORS[call.name], call.args)
    except SortError as error:
        return resolve(call, error)


def resolve(call: Call, failure: SortError | None) -> Term:
    """The first meaning among the families that fits the call."""
    key = _key(call.name)
    for table in _all_tables():
        term = table[key](call) if key in table else None
        if term is not None:
            return term
    raise failure or call.mismatch()


def read_literal(token: str) -> Term | None:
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
    return key in RARE_OPERATORS or (
        key.startswith(_PREFIXES) and any(key in table for table in _all_tables())
    )


def known_names() -> list[str]:
    return [name for table in _all_tables() for name in table]


def _key(name: str) -> str:
    """The literals `(_ bv0 8)`, `(_ bv1 8)`, ... are listed once."""
    return "bv0" if name.startswith("bv") and name.isascii() and name[2:].isdigit() else name


def _all_tables() -> Iterator[dict[str, Builder]]:
    """An import takes time even if its module is loaded, so the tables are kept."""
    loaded = _tables[:]
    yield from loaded
    for place, table in islice(enumerate(_families()), len(loaded), None):
        RARE_OPERATORS.update(table | RARE_OPERATORS)
        _tables[place : place + 1] = [table]  # Another thread may have come first.
        yield table


def _families() -> Iterator[dict[str, Builder]]:
    """In the order in which they are asked. A builder gives None for arguments not its own."""
    from smtlib_frontend import sequences

    yield sequences.OPERATORS
    from smtlib_frontend import characters

    yield characters.OPERATORS
    from smtlib_frontend.theories import arithmetic

    yield arithmetic.OPERATORS
    from smtlib_frontend.theories import bit_vectors

    yield bit_vectors.OPERATORS
    from smtlib_frontend.theories import arrays

    yield arrays.OPERATORS
    from smtlib_frontend.theories import floats

    yield floats.OPERATORS
    from smtlib_frontend.theories import sets

    yield sets.OPERATORS
    from smtlib_frontend import lambdas

    yield lambdas.OPERATORS
    from smtlib_frontend import datatypes

    yield datatypes.OPERATORS
    from smtlib_frontend.dialects import operators

    yield operators.OPERATORS
    from smtlib_frontend.dialects import ostrich

    yield ostrich.OPERATORS

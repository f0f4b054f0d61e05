"""Tokens to objectives and soft assertions."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.spelling import print_sort
from smtlib_frontend.terms import Term, integer

if TYPE_CHECKING:
    from smtlib_frontend.parser import Command
    from smtlib_frontend.term_parser import TermParser


def read_command(command: Command, parser: TermParser) -> None:
    """An objective's word is its text. A soft assertion's is its id, and its weight is a term."""
    cursor, is_soft = parser.cursor, command.name == "assert-soft"
    start = cursor.at
    term = parser.term_of_sort(BOOL) if is_soft else parser.term()
    if not is_soft and term.sort not in (INT, "Real") and not term.sort.startswith("(_ BitVec"):
        message = f"an objective must be Int, Real or a bit-vector, not {print_sort(term.sort)}"
        raise cursor.error(message, start)
    name, weight = "" if is_soft else cursor.text_from(start), integer(1)
    while not cursor.accept(")"):
        keyword = cursor.keyword()
        if is_soft and keyword == ":id":
            name = cursor.symbol()
        elif is_soft and keyword in (":weight", ":dweight"):
            weight = _weight(parser)
        else:
            cursor.attribute_value()
    command.terms, command.words = [term, weight] if is_soft else [term], [name]


def _weight(parser: TermParser) -> Term:
    start = parser.cursor.at
    weight = parser.term()
    if weight.op != "int":
        from smtlib_frontend.values import ratio

        if ratio(weight) is None:
            raise parser.cursor.error("a weight must be a number", start)
    return weight

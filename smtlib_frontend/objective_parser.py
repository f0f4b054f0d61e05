"""Tokens to objectives and soft assertions."""

from __future__ import annotations

from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.spelling import print_sort
from smtlib_frontend.term_parser import TermParser
from smtlib_frontend.terms import Term, integer


def read_objective(parser: TermParser, is_soft: bool) -> tuple[list[Term], list[str]]:
    """An objective's word is its text. A soft assertion's is its id, and its weight is a term."""
    cursor = parser.cursor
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
    return [term, weight] if is_soft else [term], [name]


def _weight(parser: TermParser) -> Term:
    start = parser.cursor.at
    weight = parser.term()
    if weight.op != "int":
        from smtlib_frontend.values import ratio

        if ratio(weight) is None:
            raise parser.cursor.error("a weight must be a number", start)
    return weight

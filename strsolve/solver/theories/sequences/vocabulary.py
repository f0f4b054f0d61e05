"""The terms that lemmas on sequences are made of. Sums are in normal form, so that they recur."""

from __future__ import annotations

from smtlib_frontend.build import ONE, ZERO, all_of, at_most, equal, less
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.sorts import arguments, kind
from smtlib_frontend.terms import Term, integer, operation
from strsolve.base.linear.forms import difference, linear_form

# Up to this length, a written list is read element by element at once. With more reads z3 would
# have to try an unknown index against each, so those of a longer one are made on demand.
SHORT_LIST: Final = 16


def is_sequence(term: Term) -> bool:
    return kind(term.sort) == "Seq"


def plus(left: Term, right: Term) -> Term:
    return (linear_form(left) + linear_form(right)).term()


def minus(left: Term, right: Term) -> Term:
    return difference(left, right).term()


def between(low: Term, index: Term, high: Term) -> Term:
    """`low <= index < high`."""
    return all_of([at_most(low, index), less(index, high)])


def length(sequence: Term) -> Term:
    while sequence.op in ("seq.update", "seq.rev", "seq.map"):
        sequence = sequence.args[-1 if sequence.op == "seq.map" else 0]
    elements = written_elements(sequence)
    return operation("seq.len", INT, (sequence,)) if elements is None else integer(len(elements))


def written_elements(sequence: Term) -> list[Term] | None:
    """The elements of a sequence that is written as a list of them."""
    if sequence.op == "seq.empty":
        return []
    parts = sequence.args if sequence.op == "seq.++" else (sequence,)
    return [part.args[0] for part in parts] if all(p.op == "seq.unit" for p in parts) else None


def read(sequence: Term, index: Term) -> Term:
    return operation("seq.nth", arguments(sequence.sort)[0], (sequence, index))


def extract(sequence: Term, start: Term, count: Term) -> Term:
    return operation("seq.extract", sequence.sort, (sequence, start, count))


def first_index(subject: Term, pattern: Term) -> Term:
    return operation("seq.indexof", INT, (subject, pattern, ZERO))


def occurs_at(subject: Term, pattern: Term, offset: Term) -> Term:
    size = length(pattern)
    fits = between(ZERO, offset, plus(minus(length(subject), size), ONE))
    elements = written_elements(pattern)
    if elements is None or len(elements) > SHORT_LIST:
        return all_of([fits, equal(extract(subject, offset, size), pattern)])
    reads = [read(subject, plus(offset, integer(index))) for index in range(len(elements))]
    return all_of([fits, *map(equal, reads, elements)])

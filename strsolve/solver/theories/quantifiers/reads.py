"""The positions of strings and sequences that a problem looks at.

A quantifier over indices is needed at those, as in the array property fragment (Bradley, Manna
and Sipma, 2006). A position of a part is one of the whole too, so positions are carried through
concatenations, substrings, prefixes and equalities.
"""

from __future__ import annotations

from smtlib_frontend.build import ONE, ZERO, all_of, any_of, at_most, equal, less, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, fresh, integer, make, operation
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Budget
from strsolve.base.linear.forms import ZERO_FORM, LinearForm, linear_form
from strsolve.solver.core.candidate import Candidate
from strsolve.solver.theories.quantifiers.model_values import ModelValues

_READS: Final = ("str.at", "str.substr", "seq.nth", "seq.extract")
_SAME_POSITIONS: Final = ("str.to_lower", "str.to_upper", "str.update", "seq.update")
# Of a literal, so many positions at each end are looked at.
_LITERAL_POSITIONS: Final = 3


def is_read(term: Term) -> bool:
    """Whether the term looks at its first argument from the index that is its second."""
    return term.op in _READS


def length_of(text: Term) -> Term:
    if text.op == "string":
        return integer(len(text.text))
    return make("str.len", text) if text.sort == STRING else operation("seq.len", INT, [text])


def difference_lemma(atom: Term) -> Term:
    """Strings that are not equal, or no prefix or suffix, differ in length or at some index."""
    part, whole = atom.args
    index = fresh("difference", INT)
    sizes = length_of(part), length_of(whole)
    shift = linear_form(sizes[1]) - linear_form(sizes[0])
    other = (linear_form(index) + shift).term() if atom.op == "str.suffixof" else index
    differ = negate(equal(make("str.at", part, index), make("str.at", whole, other)))
    fits = equal(*sizes) if atom.op == "=" else at_most(*sizes)
    return any_of(
        [atom, negate(fits), all_of([at_most(ZERO, index), less(index, sizes[0]), differ])]
    )


class Reads:
    """The reads among the terms, and what follows from them, where the `literals` hold.

    One term is kept for each position, the first found.
    """

    def __init__(
        self, terms: list[Term], literals: list[Term], view: Candidate | ModelValues, budget: Budget
    ) -> None:
        self._class_of = view.class_of
        self._integer_of = view.integer
        # For a string: (other string, sign, offset), where its position p is sign * p + offset.
        self._links: dict[object, list[tuple[Term, int, LinearForm]]] = {}
        self._pending: list[tuple[Term, LinearForm, Term]] = []
        self._found: dict[object, dict[int, tuple[Term, Term, Term]]] = {}
        for term in terms:
            self._note_term(term)
        for literal in literals:
            self._note_literal(literal)
        for text in [term for term in terms if term.op == "string"]:
            places = range(len(text.text))
            ends = sorted({*places[:_LITERAL_POSITIONS], *places[-_LITERAL_POSITIONS:]})
            self._pending += [(text, LinearForm({}, place), text) for place in ends]
        for text, index, origin in self._pending:
            budget.spend(STEPS_TO_BUILD_TERM)
            self._visit(text, index, origin)

    def of(self, text: Term | None) -> list[tuple[Term, Term, Term]]:
        """(string, index, the term that it stems from), for one string or for all."""
        if text is None:
            return [read for reads in self._found.values() for read in reads.values()]
        return list(self._found.get(self._class_of(text), {}).values())

    def connected(self, texts: list[Term]) -> set[object]:
        """The classes of the strings that share positions with these."""
        reached: set[object] = {self._class_of(text) for text in texts}
        pending = list(reached)
        while pending:
            found = {self._class_of(link[0]) for link in self._links.get(pending.pop(), [])}
            pending += found - reached
            reached |= found
        return reached

    def _visit(self, text: Term, index: LinearForm, origin: Term) -> None:
        key, position = self._class_of(text), index.value(self._integer_of)
        found = self._found.setdefault(key, {})
        if position in found:
            return
        found[position] = text, index.term(), origin
        if not self._is_inside(text, position):
            return
        for other, sign, offset in self._links.get(key, []):
            moved = offset.plus(index, sign)
            if self._is_inside(other, moved.value(self._integer_of)):
                self._pending.append((other, moved, origin))

    def _is_inside(self, text: Term, position: int) -> bool:
        return 0 <= position < self._integer_of(length_of(text))

    def _link(self, part: Term, whole: Term, offset: LinearForm, sign: int = 1) -> None:
        self._links.setdefault(self._class_of(part), []).append((whole, sign, offset))
        self._links.setdefault(self._class_of(whole), []).append((part, sign, offset.times(-sign)))

    def _note_term(self, term: Term) -> None:
        op, args = term.op, term.args
        if is_read(term):
            self._pending.append((args[0], linear_form(args[1]), term))
            if op in ("str.substr", "seq.extract") and args[2] is not ONE:
                self._link(term, args[0], linear_form(args[1]))
        elif op in ("str.++", "seq.++"):
            offset = ZERO_FORM
            for part in args:
                self._link(part, term, offset)
                offset += linear_form(length_of(part))
        elif op in ("str.rev", "seq.rev"):
            self._link(term, args[0], linear_form(length_of(args[0])).shifted(-1), -1)
        elif op in _SAME_POSITIONS:
            self._link(term, args[0], ZERO_FORM)
        elif op in ("str.indexof", "str.last_indexof", "str.indexof_re", "seq.indexof"):
            self._pending.append((args[0], linear_form(term), term))

    def _note_literal(self, literal: Term) -> None:
        op, args = literal.op, literal.args
        if op in ("str.prefixof", "seq.prefixof"):
            self._link(args[0], args[1], ZERO_FORM)
        elif op in ("str.suffixof", "seq.suffixof"):
            shift = linear_form(length_of(args[1])) - linear_form(length_of(args[0]))
            self._link(args[0], args[1], shift)
        elif op == "str.contains":
            start = linear_form(make("str.indexof", args[0], args[1], ZERO))
            self._pending.append((args[0], start, literal))
            self._link(args[1], args[0], start)

"""A model, from z3's values and the texts of the strings."""

from __future__ import annotations

from smtlib_frontend.build import ZERO
from smtlib_frontend.hints import TYPE_CHECKING, Callable
from smtlib_frontend.operators import BOOL, INT, MAX_CHAR, REGLAN, STRING
from smtlib_frontend.terms import Term, integer, make, operation, string
from strsolve.base.model import Model, Value, as_term, table_read_by
from strsolve.bridge.session import CHARACTER, Z3Session, is_opaque
from strsolve.solver.core.candidate import Candidate
from strsolve.solver.core.strings import StringSolution

if TYPE_CHECKING:
    from strsolve.bridge.foreign_values import ValueReader


def note_function(term: Term, value_of: Callable[[Term], Value], model: Model) -> None:
    """Adds a row for a declared function, or for an operator of z3 where SMT-LIB leaves it open."""
    table, args = table_read_by(term), term.args
    if not table or term.op.startswith(("seq.", "char.")):
        return
    if term.op == "div" or term.op == "mod" or (term.op == "foreign" and term.text == "/"):
        divisor = as_term(value_of(args[1]))
        if divisor is not ZERO and divisor.text != "0.0":
            return
        args = args if term.op == "foreign" else args[:1]
    model.functions.setdefault(table, {})[tuple([value_of(arg) for arg in args])] = value_of(term)


class ModelAssembly:
    """`owned` gives the value of a term of an opaque sort that is not the string procedures'."""

    def __init__(
        self, solution: StringSolution, session: Z3Session, owned: Callable[[Term], Value]
    ) -> None:
        self._solution = solution
        self._candidate: Candidate = solution.pure.candidate
        self._session = session
        self._owned = owned
        self._members: dict[str, dict[int, Term]] = {}
        self._values: dict[int, Value] = {}
        self._words: set[Value] | None = None
        self._reader: ValueReader | None = None

    def build(self) -> None:
        """Fills the candidate's model."""
        candidate, values = self._candidate, self._solution.values
        model = candidate.model
        for term in candidate.terms:
            if term.op == "var":
                model.values[term] = values[term] if term in values else self.value(term)
            else:
                note_function(term, self.value, model)

    def value(self, term: Term) -> Value:
        candidate = self._candidate
        if term.sort == BOOL:
            return candidate.truth(term)
        if term.sort == INT:
            return candidate.integer(term)
        if (term.sort == STRING or term.sort == REGLAN) and candidate.is_relevant(term):
            return self._solution.value(self._solution.pure.pure(term))
        return self._read(candidate.class_of(term), term.sort)

    def _read(self, expression: int, sort: str) -> Value:
        solver = self._candidate.solver
        if sort == BOOL:
            return solver.read_truth(expression)
        if sort == INT:
            return solver.read_integer(expression)
        if sort == CHARACTER:
            # Only a part of an array or a datatype that nothing reads can be out of range.
            code = solver.read_integer(expression) % (MAX_CHAR + 1)
            return operation("char.from_int", CHARACTER, [integer(code)])
        if not is_opaque(sort):
            if self._reader is None:
                self._reader = self._session.foreign().reader(
                    solver.model(), solver.hold, self._read
                )
            return self._reader.read(expression, sort)
        if expression not in self._values:
            member = self._members_of(sort).get(expression)
            solver.hold(expression)
            if member is None:
                self._values[expression] = self._new_value(sort)
            elif sort in (STRING, REGLAN):
                self._values[expression] = self.value(member)
            else:
                self._values[expression] = self._owned(member)
        return self._values[expression]

    def _members_of(self, sort: str) -> dict[int, Term]:
        """A term of each class. Only shared strings have the same text throughout their class."""
        if sort not in self._members:
            candidate = self._candidate
            is_text = sort in (STRING, REGLAN)
            others = [] if is_text else [term for term in candidate.terms if term.sort == sort]
            terms = others[::-1] + candidate.shared(sort)
            self._members[sort] = {candidate.class_of(term): term for term in terms}
        return self._members[sort]

    def _new_value(self, sort: str) -> Value:
        """Unlike all others, for a class that no relevant term is in."""
        if sort != STRING and sort != REGLAN:
            return self._new_sequence(sort)
        if self._words is None:
            self._words = {self.value(term) for term in self._candidate.shared(STRING)}
        number = len(self._words)
        while f"s{number}" in self._words:
            number += 1
        self._words.add(f"s{number}")
        return f"s{number}" if sort == STRING else make("str.to_re", string(f"s{number}"))

    def _new_sequence(self, sort: str) -> Value:
        from smtlib_frontend.sorts import arguments
        from smtlib_frontend.values import default, sequence

        taken = {self.value(term) for term in self._members_of(sort).values()}
        taken.update(self._values.values())
        elements: list[Term] = []
        while sequence(sort, elements) in taken:
            elements.append(default(arguments(sort)[0]))
        return sequence(sort, elements)

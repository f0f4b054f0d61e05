"""The checker's query without strings, solved again as lemmas come."""

from __future__ import annotations

from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.hints import Final, Iterable
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term
from strsolve.budget import Unsupported
from strsolve.certificates.lemmas import LemmaStore
from strsolve_check.query import StringFreeQuery
from strsolve_check.solvers import Z3Interpreter

# The standard's options hold for one context. z3's own, such as :timeout, hold for the process.
_OPTIONS: Final = """(set-option :produce-unsat-cores true)
(set-option :reproducible-resource-limit 5000000)"""
_STEPS_PER_CHECK: Final = 1_000


class QuerySolver:
    def __init__(self, formulas: list[Term], lemmas: LemmaStore) -> None:
        self._lemmas = lemmas
        self._query = StringFreeQuery()
        self._asserted: list[Term] = []
        self._values: dict[Term, int] = {}
        self._z3 = Z3Interpreter()
        self._z3.run(_OPTIONS)
        for formula in formulas:
            self._query.add(formula)

    def close(self) -> None:
        self._z3.close()

    def has_model(self) -> bool:
        """Whether the formulas and all the lemmas so far still have one."""
        query, budget = self._query, self._lemmas.budget
        commands = []
        for lemma in list(self._lemmas.steps)[len(self._asserted) :]:
            commands.append(f"(assert (! {query.name(lemma)} :named l{len(self._asserted)}))")
            self._asserted.append(lemma)
        for terms in self._lemmas.attached.values():
            for term in terms:
                query.name(term)
        budget.spend(_STEPS_PER_CHECK + len(query.names))
        answer = self._z3.run(query.take_commands() + "".join(commands) + "(check-sat)")
        if answer != "sat" and answer != "unsat":
            budget.check_time()
            raise Unsupported("z3 cannot decide what remains without the strings")
        self._values = {}
        return answer == "sat"

    def needed_lemmas(self) -> list[Term]:
        """After there was no model: lemmas that are enough for that, in the order found."""
        labels = self._z3.run("(get-unsat-core)").strip("()").split()
        return [self._asserted[place] for place in sorted([int(label[1:]) for label in labels])]

    def knows(self, term: Term) -> bool:
        return term.op == "int" or term in self._query.names

    def holds(self, formula: Term) -> bool:
        if not self._values:
            self.fetch([term for term in self._query.names if term.sort == BOOL])
        return self.value(formula) == 1

    def value(self, term: Term) -> int:
        """In the last model. Precondition: the solver `knows` the term."""
        if term.op == "int":
            return term.number
        if term not in self._values:
            self.fetch([term])
        return self._values[term]

    def fetch(self, terms: Iterable[Term]) -> None:
        """Asks for many values at once, which is quicker."""
        names = self._query.names
        wanted = {names[term]: term for term in terms if term in names and term not in self._values}
        if not wanted:
            return
        response = self._z3.run(f"(get-value ({' '.join(wanted)}))")
        words = response.replace("(- ", "-").replace("(", " ").replace(")", " ").split()
        if words[::2] != list(wanted):
            raise Unsupported("z3 gave no values for what remains without the strings")
        for term, word in zip(wanted.values(), words[1::2]):
            self._values[term] = int(word == "true") if term.sort == BOOL else from_decimal(word)

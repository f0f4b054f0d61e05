"""The checker's query without strings, solved again as lemmas come."""

from __future__ import annotations

from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.hints import Final, Iterable
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term
from strsolve.base.budget import Unsupported
from strsolve.verify.certificates.lemmas import LemmaStore
from strsolve_check.query import StringFreeQuery
from strsolve_check.solvers import Z3Interpreter

# The standard's options hold for one context. z3's own, such as :timeout, hold for the process.
_OPTIONS: Final = "(set-option :produce-unsat-cores true)"
_MOST_STEPS_A_CHECK: Final = 2_000_000
_LONGEST_PREFERRED: Final = 5_000
_RESOURCES_PER_STEP: Final = 2
_STEPS_PER_CHECK: Final = 1_000


class QuerySolver:
    def __init__(self, formulas: list[Term], lemmas: LemmaStore) -> None:
        self._lemmas = lemmas
        self._query = StringFreeQuery()
        self._asserted: list[Term] = []
        self._values: dict[Term, int] = {}
        self._longest = 16
        self._bounds = 0
        self._resources_used = 0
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
        self._z3.run(query.take_commands() + "".join(commands))
        self._values = {}
        if self._has_short_model():
            return True
        answer = self._check("(check-sat)")
        if answer != "sat" and answer != "unsat":
            budget.spend(_STEPS_PER_CHECK)
            raise Unsupported("z3 cannot decide what remains without the strings")
        return answer == "sat"

    def _has_short_model(self) -> bool:
        """Short strings have few characters to compare, and small numerals."""
        names = self._query.names
        lengths = [name for term, name in names.items() if term.op == "str.len"]
        if not lengths or self._longest > _LONGEST_PREFERRED:
            return False
        bounds = " ".join([f"(<= {name} {self._longest})" for name in lengths])
        self._bounds += 1
        guard = f"b{self._bounds}"
        answer = self._check(
            f"(declare-const {guard} Bool)(assert (=> {guard} (and {bounds})))"
            f"(check-sat-assuming ({guard}))"
        )
        if answer != "sat":
            self._longest *= 4
        return answer == "sat"

    def _check(self, commands: str) -> str:
        """Charges z3's own count of its work to the budget."""
        budget = self._lemmas.budget
        limit = _RESOURCES_PER_STEP * min(budget.steps_left() + 1, _MOST_STEPS_A_CHECK)
        answer = self._z3.run(f"(set-option :reproducible-resource-limit {limit}){commands}")
        used = int(self._z3.run("(get-info :rlimit)").strip("()").split()[1])
        budget.spent += max(0, used - self._resources_used) // _RESOURCES_PER_STEP
        self._resources_used = used
        return answer

    def needed_lemmas(self) -> list[Term]:
        """After there was no model: lemmas that are enough for that, in the order found."""
        labels = self._z3.run("(get-unsat-core)").strip("()").split()
        return [self._asserted[place] for place in sorted([int(label[1:]) for label in labels])]

    def holds(self, formula: Term) -> bool:
        if not self._values:
            self.fetch([term for term in self._query.names if term.sort == BOOL])
        return self.value(formula) == 1

    def value(self, term: Term) -> int:
        """In the last model, of a term of the query. Strings have numbers that tell them apart."""
        if term.op == "int":
            return term.number
        if term.op == "str.len" and term.args[0].op == "string":
            return len(term.args[0].text)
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
            # A string's value is written as its sort's name, then `!val!` and a number.
            number = word.rpartition("!")[2]
            self._values[term] = int(word == "true") if term.sort == BOOL else from_decimal(number)

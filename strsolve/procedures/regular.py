"""Constraints on one string variable, and equalities of languages, by derivative search."""

from __future__ import annotations

from smtlib_frontend.hints import mypyc_attr
from smtlib_frontend.operators import REGLAN
from smtlib_frontend.terms import Term, boolean
from smtlib_frontend.walk import substitute
from strsolve.algebra.characters import text_of
from strsolve.budget import MAX_WITNESS_LENGTH, WITNESS_TOO_LONG
from strsolve.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.procedures.interface import Problem, Procedure
from strsolve.regex.atoms import membership, through_slices
from strsolve.regex.node import EMPTY, Node
from strsolve.regex.search import WordSearch


@mypyc_attr(allow_interpreted_subclasses=True)
class Regular(Procedure):
    """Reduces a problem to emptiness tests. A subclass may bring another test."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._searches: dict[Node, WordSearch] = {}
        self._decided: dict[Term, Term] = {}

    def find_word(self, node: Node) -> str | None:
        """A word of the language, or None if it is empty. Called again after `OutOfSteps`."""
        if node not in self._searches:
            self._searches[node] = WordSearch(self.languages, node)
        codes = self._searches[node].run()
        return None if codes is None else text_of(codes)

    def run(self) -> Answer:
        equalities = [t for t in self.problem.subterms if t.op == "=" and t.args[0].sort == REGLAN]
        if equalities:
            return self._solve_after(equalities)
        if len(self.problem.variables) != 1:
            return Unknown("several variables constrain each other")
        variable = self.problem.variables[0]
        nodes = []
        for assertion in self.problem.assertions:
            found = membership(self.languages, assertion, MAX_WITNESS_LENGTH)
            if found is not None:
                subject, node = through_slices(self.languages, found[0], found[1])
                if subject is variable:
                    nodes.append(node)
                    continue
            return Unknown("an assertion is not a regular constraint")
        words = self.languages.intersection(nodes)
        if words.is_plain and words.kind != EMPTY and words.min_length > MAX_WITNESS_LENGTH:
            return Unknown(WITNESS_TOO_LONG, True)
        word = self.find_word(words)
        return Unsat() if word is None else Sat(Model({variable: word}))

    def _solve_after(self, equalities: list[Term]) -> Answer:
        languages = self.languages
        for equality in equalities:
            if equality not in self._decided:
                left, right = equality.args
                differing = languages.symmetric_difference(languages.of(left), languages.of(right))
                self._decided[equality] = boolean(self.find_word(differing) is None)
        return self.context.solve([substitute(a, self._decided) for a in self.problem.assertions])

"""The problems that come down to the emptiness of regexes."""

from __future__ import annotations

from smtlib_frontend.build import equal
from smtlib_frontend.hints import mypyc_attr
from smtlib_frontend.operators import REGLAN
from smtlib_frontend.terms import Term, boolean
from smtlib_frontend.walk import substitute
from strsolve.base.budget import MAX_WITNESS_LENGTH, WITNESS_TOO_LONG
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.base.trace import TRACE
from strsolve.languages.algebra.characters import text_of
from strsolve.languages.regex.atoms import membership, through_slices
from strsolve.languages.regex.node import EMPTY, Node
from strsolve.solver.procedures.interface import Problem, Procedure


@mypyc_attr(allow_interpreted_subclasses=True)
class EmptinessProcedure(Procedure):
    """Takes regular constraints on one variable, and equalities of languages in any formula.

    A subclass brings the test of emptiness.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._decided: dict[Term, Term] = {}
        self._witnesses: list[str] = []

    def find_word(self, node: Node) -> list[int] | None:
        """A word of the language, or None if it is empty. Called again after `OutOfSteps`."""
        raise NotImplementedError

    def run(self) -> Answer:
        equalities = [t for t in self.problem.subterms if t.op == "=" and t.args[0].sort == REGLAN]
        if equalities:
            return self._decide_equalities(equalities)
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
        TRACE.inference("emptiness", "there is no word" if word is None else "there is a word")
        return Unsat() if word is None else Sat(Model({variable: text_of(word)}))

    def _decide_equalities(self, equalities: list[Term]) -> Answer:
        languages = self.languages
        for equality in equalities:
            if equality not in self._decided:
                left, right = equality.args
                differing = languages.symmetric_difference(languages.of(left), languages.of(right))
                word = self.find_word(differing)
                self._decided[equality] = boolean(word is None)
                self._witnesses += [] if word is None else [text_of(word)]
                TRACE.lemma("language-equality", equal(equality, self._decided[equality]))
        answer = self.context.solve([substitute(a, self._decided) for a in self.problem.assertions])
        if isinstance(answer, Sat):
            answer.model.witnesses += self._witnesses
        return answer

"""How a theory beyond strings and z3's own takes part in the core's search."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Sequence, mypyc_attr
from smtlib_frontend.terms import Term
from strsolve.base.model import Value
from strsolve.solver.context import Context

if TYPE_CHECKING:
    from strsolve.solver.core.candidate import Candidate


class Lemma:
    """A formula that is valid, or only defines fresh variables.

    One that rests on assertions must name them as its premises: some may be assumptions, which an
    unsat core has to list. Recursive definitions are exempt, since they are never assumptions.
    """

    def __init__(self, name: str, formula: Term) -> None:
        self.name = name
        self.formula = formula


class Refine:
    """Rejects a candidate. The `preferred` formulas are assumed for as long as they can be."""

    def __init__(self, lemmas: list[Lemma], preferred: Sequence[Term] = ()) -> None:
        self.lemmas = lemmas
        self.preferred = preferred


class GiveUp:
    """The candidate can be neither accepted nor ruled out."""

    def __init__(self, reason: str) -> None:
        self.reason = reason


# None accepts the candidate.
Verdict = Refine | GiveUp | None


@mypyc_attr(allow_interpreted_subclasses=True)
class Extension:
    """An instance serves one check, and its lemmas end with that check.

    `OutOfSteps` may cut any method short. The search then goes on with a new candidate.
    """

    def __init__(self, context: Context, assertions: list[Term]) -> None:
        self.context = context
        self.budget = context.budget
        self.assertions = assertions

    def axioms(self, term: Term) -> list[Lemma]:
        """Called for each term outside quantifiers, in assertions and lemmas, arguments first."""
        return []

    def refine(self, candidate: Candidate) -> Verdict:
        """Judges z3's values, before the strings have texts."""
        return None

    def value(self, term: Term, candidate: Candidate) -> Value:
        """The value of a term of the opaque sort that this extension owns."""
        raise NotImplementedError

    def review(self, candidate: Candidate) -> Verdict:
        """Judges `candidate.model`, and may add to it."""
        return None

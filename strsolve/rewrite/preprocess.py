"""From any assertions to an equisatisfiable conjunction in normal form."""

from __future__ import annotations

from smtlib_frontend.terms import FALSE, Term
from smtlib_frontend.walk import postorder
from strsolve.budget import Unsupported
from strsolve.model import Model
from strsolve.regex.languages import Languages
from strsolve.rewrite.concrete import Valuation
from strsolve.rewrite.conjunction import Conjunction, Refuted
from strsolve.rewrite.functions import Functions, is_uninterpreted
from strsolve.rewrite.rewriter import Rewriter
from strsolve.rewrite.trail import Elimination


class Reduction:
    """`assertions` is `[FALSE]` if the original ones were refuted."""

    def __init__(
        self, assertions: list[Term], trail: list[Elimination], languages: Languages
    ) -> None:
        self.assertions = assertions
        self._trail = trail
        self._languages = languages

    def extend(self, model: Model) -> None:
        """Turn a model of `assertions` into one of the original assertions."""
        valuation = Valuation(model, self._languages)
        for elimination in self._trail[::-1]:
            elimination.undo(valuation)


def reduce(assertions: list[Term], rewriter: Rewriter) -> Reduction:
    conjunction = Conjunction(rewriter)
    try:
        _simplify(conjunction, assertions)
    except Refuted:
        return Reduction([FALSE], [], rewriter.languages)
    return Reduction(conjunction.assertions(), conjunction.trail, rewriter.languages)


def _simplify(conjunction: Conjunction, assertions: list[Term]) -> None:
    subterms = postorder(assertions)
    if any(term.op == "forall" or term.op == "exists" for term in subterms):
        _add_quantified(conjunction, assertions)
    else:
        conjunction.add(assertions)
    conjunction.with_concatenations = True
    conjunction.substitute_definitions()
    if any(is_uninterpreted(term) for term in subterms):
        functions = Functions(conjunction.rewriter.budget)
        conjunction.trail.append(functions)
        conjunction.add(functions.eliminate(_take_all(conjunction)))


def _add_quantified(conjunction: Conjunction, assertions: list[Term]) -> None:
    """Substituting definitions can take a quantifier out of the fragment, or bring it in."""
    from strsolve.rewrite.quantifiers import without_quantifiers

    languages = conjunction.rewriter.languages
    try:
        formulas = without_quantifiers(assertions, languages)
    except Unsupported:
        conjunction.add(assertions)
        formulas = without_quantifiers(_take_all(conjunction), languages)
    conjunction.add(formulas)


def _take_all(conjunction: Conjunction) -> list[Term]:
    assertions = conjunction.assertions()
    conjunction.remove(assertions)
    return assertions

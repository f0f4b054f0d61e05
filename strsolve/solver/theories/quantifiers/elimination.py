"""Quantifiers over the positions of one string, replaced by memberships by way of MSO."""

from __future__ import annotations

from smtlib_frontend.binders import outermost_quantifiers
from smtlib_frontend.build import is_constant
from smtlib_frontend.operators import BOOL, INT, REGLAN, SIGNATURES, STRING
from smtlib_frontend.terms import Term, with_args
from smtlib_frontend.walk import postorder, substitute
from strsolve.base.budget import Unsupported
from strsolve.languages.regex.languages import Languages
from strsolve.solver.rewrite.nests import junction_operands
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.solver.theories.quantifiers.formulas import fixed_variables


class Eliminator:
    """Remembers each quantifier's result, so that work that is cut short can be taken up again."""

    def __init__(self, assertions: list[Term], languages: Languages) -> None:
        self._languages = languages
        self._results: dict[Term, Term] = {}
        # The fragment asks for literals where a script may have named them.
        self._literals = fixed_variables(junction_operands(assertions, True))

    def reduced(self, formula: Term) -> Term:
        """Equivalent under the assertions. Quantifiers outside the fragment stay."""
        quantifiers = outermost_quantifiers([formula])
        for quantifier in quantifiers:
            if quantifier not in self._results:
                self._results[quantifier] = self._eliminated(quantifier)
        return substitute(formula, {q: self._results[q] for q in quantifiers})

    def _eliminated(self, quantifier: Term) -> Term:
        if not _may_be_positional(quantifier):
            return quantifier
        from strsolve.logics.positions import eliminate_quantifiers

        try:
            return eliminate_quantifiers(self._folded(quantifier), self._languages)
        except Unsupported:
            return quantifier

    def _folded(self, quantifier: Term) -> Term:
        """Without patterns, and with constant terms as literals."""
        rewriter = Rewriter(self._languages)
        images = dict(self._literals)
        constant = set(images.values())
        for term in postorder([quantifier], images):
            args = [images[arg] for arg in term.args]
            image = args[0] if term.op == "pattern" else with_args(term, args)
            if is_constant(term) or (term.op in SIGNATURES and constant.issuperset(args)):
                image = rewriter.rewrite(image) if term.sort in (INT, STRING) else image
                constant.add(image)
            images[term] = image
        return images[quantifier]


def _may_be_positional(quantifier: Term) -> bool:
    return all(
        t.sort in (INT, BOOL) or (t.sort in (STRING, REGLAN) and t.op != "bound")
        for t in postorder([quantifier])
    )

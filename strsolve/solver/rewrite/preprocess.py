"""From plain assertions to an equisatisfiable conjunction in normal form."""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.terms import FALSE, Term
from smtlib_frontend.walk import postorder, transformed
from strsolve.base.fragment import may_divide_by_zero
from strsolve.base.model import Model
from strsolve.base.union_find import UnionFind
from strsolve.languages.regex.languages import Languages
from strsolve.solver.rewrite.bounds import tighten_bounds
from strsolve.solver.rewrite.concatenations import merge_private_pieces
from strsolve.solver.rewrite.concrete import Valuation
from strsolve.solver.rewrite.conjunction import Conjunction, Refuted, Undo
from strsolve.solver.rewrite.definitions import Definitions, name_wide_concatenations
from strsolve.solver.rewrite.opaque import number_opaque_strings
from strsolve.solver.rewrite.orders import collapse_order_cycles
from strsolve.solver.rewrite.powers import compare_powers_by_length
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.solver.rewrite.slicing import (
    define_by_cases,
    define_local_variables,
    split_open_memberships,
)
from strsolve.solver.rewrite.survey import Survey

# A sweep of the passes visits every term. Their number is limited, to keep the work linear.
_SWEEPS: Final = 6
_FREE_VISITS: Final = 5000
_VISITS_PER_SWEEP: Final = 100

_DEFINED_OPERATORS: Final = frozenset(["str.update", "str.last_indexof", "str.indexof_re"])


class Reduction:
    """`assertions` is `[FALSE]` if the original ones were refuted."""

    def __init__(self, assertions: list[Term], trail: list[Undo], languages: Languages) -> None:
        self.assertions = assertions
        self._trail = trail
        self._languages = languages

    def extend(self, model: Model) -> None:
        """Turn a model of `assertions` into one of the original assertions."""
        valuation = Valuation(model, self._languages)
        for undo in self._trail[::-1]:
            undo(valuation)


def reduce(assertions: list[Term], rewriter: Rewriter) -> Reduction:
    try:
        return _reduce(assertions, Conjunction(rewriter))
    except Refuted:
        return Reduction([FALSE], [], rewriter.languages)


def _reduce(assertions: list[Term], conjunction: Conjunction) -> Reduction:
    languages = conjunction.rewriter.languages
    subterms = postorder(assertions)
    if any(term.op in _DEFINED_OPERATORS for term in subterms):
        from strsolve.solver.rewrite.defined_operators import without_defined_operators

        assertions = without_defined_operators(assertions, conjunction.rewriter)
        subterms = postorder(assertions)
    conjunction.fill(name_wide_concatenations(assertions, subterms))
    if any(may_divide_by_zero(term) for term in subterms):
        from strsolve.solver.rewrite.divisions import Divisions

        divisions = Divisions(languages.budget)
        conjunction.trail.append(divisions.undo)
        conjunction.fill(transformed(conjunction.take_all(), divisions.guard))
    _run_passes(conjunction)
    return Reduction(conjunction.assertions(), conjunction.trail, languages)


def _run_passes(conjunction: Conjunction) -> None:
    """Concatenations are substituted last: copying one hides that its pieces were private."""
    budget = conjunction.rewriter.budget
    survey = Survey(conjunction.assertions(), budget)
    for _ in range(2):
        allowance = _FREE_VISITS + _SWEEPS * len(survey.subterms)
        changed = True
        while changed and allowance > 0:
            changed = False
            for simplify in _PASSES:
                if simplify(conjunction, survey):
                    survey = Survey(conjunction.assertions(), budget)
                    changed = True
            allowance -= len(survey.subterms) + _VISITS_PER_SWEEP
        conjunction.with_concatenations = True
        substituted = _substitute_definitions(conjunction, survey)
        if not substituted and not any(term.op == "str.++" for term in survey.subterms):
            return
        survey = Survey(conjunction.assertions(), budget)


def _substitute_definitions(conjunction: Conjunction, survey: Survey) -> bool:
    """Look again at equations that were passed over."""
    found = Definitions(survey.assertions, conjunction.with_concatenations)
    return conjunction.define(found, [a for a in survey.assertions if a in found.formulas], {})


def _check_equalities(conjunction: Conjunction, survey: Survey) -> bool:
    """Refutes a disequation between the ends of a chain of equations."""
    classes = UnionFind()
    for assertion in survey.assertions:
        if assertion.op == "=":
            classes.union(assertion.args[1], assertion.args[0])
    for assertion in survey.assertions:
        if assertion.op == "not" and assertion.args[0].op == "=":
            left, right = assertion.args[0].args
            if classes.same(left, right):
                raise Refuted
    return False


# Each says whether it changed the conjunction.
_PASSES: Final[list[Callable[[Conjunction, Survey], bool]]] = [
    _check_equalities,
    collapse_order_cycles,
    compare_powers_by_length,
    tighten_bounds,
    split_open_memberships,
    merge_private_pieces,
    define_local_variables,
    define_by_cases,
    _substitute_definitions,
    number_opaque_strings,
]

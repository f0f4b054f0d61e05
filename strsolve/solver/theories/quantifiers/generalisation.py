"""From the values of a counterexample to terms, whose instance rules out more than one model."""

from __future__ import annotations

from smtlib_frontend.binders import body_of
from smtlib_frontend.build import concat
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, fresh, string
from smtlib_frontend.walk import free_variables, postorder, substitute
from strsolve.base.linear.forms import difference, linear_form
from strsolve.solver.theories.quantifiers.model_values import ModelValues
from strsolve.solver.theories.quantifiers.solved_forms import root_of

_COMPARISONS: Final = ("=", "distinct", "<", "<=", ">", ">=")
_MOST_TRIALS: Final = 24


class Generaliser:
    """`terms` are ground, oldest first."""

    def __init__(self, terms: list[Term], view: ModelValues) -> None:
        self._terms = terms
        self._value_of = view.class_of
        self._is_false = view.is_false

    def as_terms(self, universal: Term, values: dict[Term, Term]) -> dict[Term, Term]:
        """Variable by variable, the first term at which the body is still false."""
        binding = dict(values)
        body = body_of(universal)
        for index, variable in enumerate(universal.args[:-1]):
            later = universal.args[index + 1 : -1]
            others = substitute(body, {v: values[v] for v in later})
            for term in self._trials(variable, values[variable], body)[:_MOST_TRIALS]:
                if self._is_false(substitute(others, {variable: term})):
                    binding[variable] = term
                    break
            body = substitute(body, {variable: binding[variable]})
        return binding

    def without_elements(self, value: Term, spare: dict[str, Term]) -> Term:
        """An element of a declared sort means nothing outside its model. `spare` has constants."""
        names = {}
        for part in [term for term in postorder([value]) if term.op == "element"]:
            named = (t for t in self._terms if t.sort == part.sort and self._value_of(t) is part)
            names[part] = next(named, None) or spare.setdefault(part.sort, fresh("some", part.sort))
        return substitute(value, names)

    def _trials(self, variable: Term, value: Term, body: Term) -> list[Term]:
        alike = [term for term in self._terms if term.sort == variable.sort]
        same = [term for term in alike if self._value_of(term) is value]
        longer = [concat([term, string("a")]) for term in alike if term.sort == STRING]
        return list(dict.fromkeys(self._boundaries(variable, body) + same + alike + longer))

    def _boundaries(self, variable: Term, body: Term) -> list[Term]:
        """Where a comparison of the variable changes its truth (Cooper, 1972)."""
        found = []
        for atom in postorder([body]):
            if atom.op not in _COMPARISONS or free_variables(atom) != (variable,):
                continue
            if variable.sort == INT and atom.args[0].sort == INT:
                root = root_of(difference(atom.args[0], atom.args[1]), variable)
                if root is not None:
                    found += [linear_form(root).shifted(offset).term() for offset in (0, -1, 1)]
            elif variable in atom.args:
                found += [side for side in atom.args if not free_variables(side)]
        return found

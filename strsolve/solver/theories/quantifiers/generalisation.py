"""From the values of a counterexample to terms, whose instance rules out more than one model."""

from __future__ import annotations

from smtlib_frontend.binders import Binders, body_of
from smtlib_frontend.build import concat
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, fresh, string
from smtlib_frontend.walk import postorder, substitute
from strsolve.base.linear.forms import difference, linear_form
from strsolve.solver.theories.quantifiers.solved_forms import root_of

_COMPARISONS: Final = ("=", "distinct", "<", "<=", ">", ">=")
_MOST_TRIALS: Final = 24


class Generaliser:
    """`terms` are ground, oldest first. `value_of` gives a ground term's value, as a term."""

    def __init__(
        self,
        terms: list[Term],
        value_of: Callable[[Term], Term],
        is_false: Callable[[Term], bool],
        binders: Binders,
    ) -> None:
        self._terms = terms
        self._value_of = value_of
        self._is_false = is_false
        self._binders = binders

    def as_terms(self, universal: Term, values: dict[Term, Term]) -> dict[Term, Term]:
        """Variable by variable, the first term at which the body is still false."""
        binding = dict(values)
        body = body_of(universal)
        for index, variable in enumerate(universal.args[:-1]):
            later = universal.args[index + 1 : -1]
            others = self._binders.instance(body, {v: values[v] for v in later})
            for term in self._trials(variable, values[variable], body, later)[:_MOST_TRIALS]:
                if self._is_false(self._binders.instance(others, {variable: term})):
                    binding[variable] = term
                    break
            body = self._binders.instance(body, {variable: binding[variable]})
        return binding

    def without_elements(self, value: Term, spare: dict[str, Term]) -> Term:
        """An element of a declared sort means nothing outside its model. `spare` has constants."""
        names = {}
        for part in postorder([value]):
            if part.op == "element":
                named = (
                    t for t in self._terms if t.sort == part.sort and self._value_of(t) is part
                )
                names[part] = next(named, None) or spare.setdefault(
                    part.sort, fresh("some", part.sort)
                )
        return substitute(value, names)

    def _trials(
        self, variable: Term, value: Term, body: Term, later: tuple[Term, ...]
    ) -> list[Term]:
        alike = [term for term in self._terms if term.sort == variable.sort]
        same = [term for term in alike if self._value_of(term) is value]
        longer = [concat([term, string("a")]) for term in alike if term.sort == STRING]
        return list(dict.fromkeys(self._boundaries(variable, body, later) + same + alike + longer))

    def _boundaries(self, variable: Term, body: Term, later: tuple[Term, ...]) -> list[Term]:
        """Where a comparison of the variable changes its truth (Cooper, 1972)."""
        in_scope = set(self._binders.free(body)).difference(later)
        found = []
        for atom in postorder([body]):
            free = self._binders.free(atom)
            if atom.op not in _COMPARISONS or variable not in free or not in_scope.issuperset(free):
                continue
            if variable.sort == INT and atom.args[0].sort == INT:
                root = root_of(difference(atom.args[0], atom.args[1]), variable, self._binders)
                if root is not None:
                    found += [linear_form(root).shifted(offset).term() for offset in (0, -1, 1)]
            elif variable in atom.args:
                found += [side for side in atom.args if variable not in self._binders.free(side)]
        return found

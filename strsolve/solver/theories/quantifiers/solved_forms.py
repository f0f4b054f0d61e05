"""Equations that determine a quantified variable: `forall x. x = t => p(x)` is `p(t)`."""

from __future__ import annotations

from smtlib_frontend.build import atom_of, concat, length, minus, negate, pieces, total
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, boolean, integer, make, make_from
from smtlib_frontend.walk import free_variables, mentions, substitute
from strsolve.base.linear.forms import LinearForm, difference


def without_a_variable(variables: tuple[Term, ...], literals: list[Term]) -> list[Term] | None:
    """A clause that lacks some of the variables, and is the same when all are quantified."""
    for literal in literals:
        atom = atom_of(literal)
        if atom in variables:
            value = {atom: boolean(literal is not atom)}
            return [substitute(other, value) for other in literals]
        if literal is atom or atom.op != "=":
            continue
        for whole, parts in (atom.args, atom.args[::-1]) if atom.args[0].sort == STRING else ():
            others = [other for other in literals if other is not literal]
            clause = _as_membership(whole, pieces(parts), variables, others)
            if clause is not None:
                return clause
        for variable in variables:
            solution = _solution(atom, variable)
            if solution is not None:
                return [substitute(other, {variable: solution}) for other in literals]
    return None


def root_of(form: LinearForm, variable: Term) -> Term | None:
    """The value of the variable at which the form is 0, or next to that if it is no integer."""
    factor = form.coefficients.get(variable, 0)
    if not factor:
        return None
    rest = form.without(variable).times(-1 if factor > 0 else 1).term()
    if variable in free_variables(rest):
        return None
    return rest if abs(factor) == 1 else make("div", rest, integer(abs(factor)))


def _solution(equation: Term, variable: Term) -> Term | None:
    """The only value of the variable that can satisfy the equation."""
    if equation.args[0].sort == INT:
        return root_of(difference(*equation.args), variable)
    for side, other in (equation.args, equation.args[::-1]):
        if variable in free_variables(other):
            continue
        if side is variable:
            return other
        parts = pieces(side)
        if [part for part in parts if variable in free_variables(part)] == [variable]:
            place = parts.index(variable)
            before, after = length(concat(parts[:place])), length(concat(parts[place + 1 :]))
            return make("str.substr", other, before, minus(length(other), total([before, after])))
    return None


def _as_membership(
    whole: Term,
    parts: tuple[Term, ...],
    variables: tuple[Term, ...],
    others: list[Term],
) -> list[Term] | None:
    """Some x in R and y in S have s = x t y just if s is in R t S."""
    unknowns = [part for part in parts if part in variables]
    known = [whole, *[part for part in parts if part not in unknowns]]
    if len(unknowns) < 2 or len(set(unknowns)) < len(unknowns):
        return None
    languages = {unknown: make("re.all") for unknown in unknowns}
    kept = []
    for literal in others:
        atom = atom_of(literal)
        if atom.op == "str.in_re" and atom.args[0] in unknowns:
            regex = make("re.comp", atom.args[1]) if literal is atom else atom.args[1]
            languages[atom.args[0]] = make("re.inter", languages[atom.args[0]], regex)
            known.append(regex)
        else:
            kept.append(literal)
    if any(mentions(term, unknowns) for term in known + kept):
        return None
    factors = [languages.get(part) or make("str.to_re", part) for part in parts]
    return [*kept, negate(make("str.in_re", whole, make_from("re.++", factors)))]

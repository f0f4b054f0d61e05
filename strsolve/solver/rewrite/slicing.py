"""Giving away variables that nothing else depends on."""

from __future__ import annotations

from smtlib_frontend.build import ONE, all_of, concat, equal, is_constant, ite, negate, total
from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.terms import Term, fresh, make, string
from smtlib_frontend.walk import postorder
from strsolve.base.linear.forms import age
from strsolve.solver.rewrite.conjunction import Conjunction
from strsolve.solver.rewrite.definitions import Definitions
from strsolve.solver.rewrite.rules.memberships import open_factors
from strsolve.solver.rewrite.survey import NEGATIVE, POSITIVE, Survey


def define_local_variables(conjunction: Conjunction, survey: Survey) -> bool:
    """A variable that only one subformula mentions takes a value which helps that formula.

    Where `x = t and p` is only ever wanted true, x can be t: if the formula held, x was t.
    """
    polarities, scopes = survey.polarities(), survey.scopes()
    offers: dict[Term, set[Term]] = {}
    for term in survey.subterms:
        polarity = polarities.get(term)
        if polarity != POSITIVE and polarity != NEGATIVE:
            continue
        if term.op == "var":
            offers[term if polarity == POSITIVE else negate(term)] = {term}
        elif term.op == "=" or term.op == "<=":
            local = [v for v in _variable_operands(term) if _formula_around(v, scopes) is term]
            helpful = _helpful_equation(term, polarity == POSITIVE, local) if local else None
            if helpful is not None:
                offers.setdefault(helpful, set()).update(local)
        elif term.op == "and" and polarity == POSITIVE:
            for part in term.args:
                local = [v for v in _variable_operands(part) if _formula_around(v, scopes) is term]
                if local and part.op == "=":
                    offers.setdefault(part, set()).update(local)
    return conjunction.define(Definitions(list(offers), True, offers), [], {})


def _formula_around(variable: Term, scopes: dict[Term, Term | None]) -> Term | None:
    """The scope of a variable, past the sum that it may stand in."""
    scope = scopes[variable]
    for op in ("*", "+"):
        if scope is not None and scope.op == op:
            scope = scopes[scope]
    return scope


def _variable_operands(atom: Term) -> list[Term]:
    if atom.op != "=" and atom.op != "<=":
        return []
    summands = [t for side in atom.args for t in (side.args if side.op == "+" else (side,))]
    operands = [summand.args[-1] if summand.op == "*" else summand for summand in summands]
    return [operand for operand in operands if operand.op == "var"]


def _helpful_equation(atom: Term, truth: bool, local: list[Term]) -> Term | None:
    """One for a local variable that gives a comparison this truth value."""
    left, right = atom.args
    if left.sort == INT:
        return equal(left, right if truth else total([right, ONE]))
    if truth or left.sort == BOOL:
        return atom if truth else negate(atom)
    if left.sort != STRING:
        return None
    if right.op == "string":
        return equal(left, string("" if right.text else "a"))
    if right in local:
        left, right = right, left
    return equal(left, concat([right, string("a")]))


def define_by_cases(conjunction: Conjunction, survey: Survey) -> bool:
    """`(x = s and p) or (x = t and q)` becomes `ite(c, p, q)`, with `ite(c, s, t)` for x.

    The disjunction must be asserted, or else be a conjunct of all that mentions x.
    """
    choices = {t: _chosen_variables(t) for t in survey.subterms if t.op == "or"}
    if not any(choices.values()):
        return False
    asserted = set(survey.assertions)
    polarities, scopes = survey.polarities(), survey.scopes()
    offers: dict[Term, set[Term]] = {}
    residues: dict[Term, tuple[Term, Term]] = {}
    for choice, variables in choices.items():
        for variable in variables if polarities[choice] == POSITIVE else []:
            scope = scopes[variable]
            if choice in asserted:
                # A choice between constants is a regular constraint already.
                useful = not all(c.op == "=" and is_constant(c.args[1]) for c in choice.args)
            else:
                useful = scope is choice or (
                    scope is not None
                    and scope.op == "and"
                    and polarities[scope] == POSITIVE
                    and choice in scope.args
                )
            if useful:
                value, residue = _selection(choice, variable)
                offers[make("=", value, variable)] = {variable}
                residues[make("=", value, variable)] = choice, residue
                break
    found = Definitions(list(offers), True, offers)
    return conjunction.define(found, [], dict([residues[f] for f in offers if f in found.formulas]))


def _conjuncts(formula: Term) -> tuple[Term, ...]:
    return formula.args if formula.op == "and" else (formula,)


def _chosen_variables(choice: Term) -> list[Term]:
    """Those that every case equates with something, youngest first."""
    common: list[Term] | None = None
    for case in choice.args:
        sides = {t for part in _conjuncts(case) if part.op == "=" for t in part.args}
        common = [t for t in (sides if common is None else common) if t.op == "var" and t in sides]
        if not common:
            break
    return sorted(common or [], key=age, reverse=True)


def _selection(choice: Term, variable: Term) -> tuple[Term, Term]:
    """The value of the variable, and what else must hold.

    A case is picked by a conjunct that all later cases deny, or else by a new Boolean.
    """
    values: list[Term] = []
    rests: list[list[Term]] = []
    for case in choice.args:
        equation = next(p for p in _conjuncts(case) if p.op == "=" and variable in p.args)
        values.append(equation.args[equation.args[0] is variable])
        rests.append([part for part in _conjuncts(case) if part is not equation])
    denied = {negate(part) for part in rests[-1]}
    value, residue = values.pop(), all_of(rests.pop())
    while values:
        rest = rests.pop()
        guards = [part for part in rest if part in denied and variable not in postorder([part])]
        picked = guards[0] if guards else fresh("case", BOOL)
        value, residue = ite(picked, values.pop(), value), ite(picked, all_of(rest), residue)
        denied &= {negate(part) for part in rest}
    return value, residue


def split_open_memberships(conjunction: Conjunction, survey: Survey) -> bool:
    """Where it is only wanted true, `s in R S` for an open regex says s = u v, u in R, v in S."""
    known = conjunction.rewriter.entailment
    atoms = [t for t in survey.subterms if t.op == "str.in_re" and open_factors(t.args[1], known)]
    polarities = survey.polarities() if atoms else {}
    replacements = {}
    for atom in atoms:
        if polarities[atom] == POSITIVE:
            factors = open_factors(atom.args[1], known)
            parts = [fresh("part", STRING) for _ in factors]
            members = [make("str.in_re", part, factor) for part, factor in zip(parts, factors)]
            replacements[atom] = all_of([equal(atom.args[0], concat(parts)), *members])
    return conjunction.change([], [], replacements)

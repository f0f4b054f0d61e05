"""Choosing the assertions that define variables."""

from __future__ import annotations

from smtlib_frontend.build import atom_of, equal, is_constant, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.terms import Term, boolean, fresh, make, make_from, with_args
from smtlib_frontend.walk import postorder
from strsolve.base.linear.forms import difference

# Sums and concatenations are flat, so each use of a definition copies its operands. One with
# more operands than this stays an equation.
_MAX_WIDTH: Final = 256
_CHARACTERS_PER_OPERAND: Final = 4096


class Definitions:
    """The definitions among some formulas. In `terms`, each follows those that it uses.

    Without `with_concatenations`, none has several unknown pieces. `eligible`, if given, has the
    variables that each formula may define.
    """

    def __init__(
        self,
        formulas: list[Term],
        with_concatenations: bool,
        eligible: dict[Term, set[Term]] | None = None,
    ) -> None:
        self.terms: dict[Term, Term] = {}
        self._candidates: dict[Term, Term] = {}
        self._eligible = eligible
        sources: dict[Term, Term] = {}
        for formula in sorted(formulas, key=_complexity):
            found = self._solved(formula)
            if found is not None:
                self._candidates[found[0]] = found[1]
                sources[found[0]] = formula
        self._accept_acyclic(with_concatenations)
        self.formulas = {sources[variable] for variable in self.terms}

    def _solved(self, formula: Term) -> tuple[Term, Term] | None:
        """(x, t) such that the formula says x = t, for some x that has no definition yet."""
        atom, positive = atom_of(formula), formula.op != "not"
        if self._is_open(atom, formula):
            return atom, boolean(positive)
        if atom.op != "=" or not (positive or atom.args[0].sort == BOOL):
            return None
        left, right = atom.args
        if left.sort != INT:
            variable, term = (right, left) if self._is_open(right, formula) else (left, right)
            if not self._is_open(variable, formula):
                return None
            return variable, term if positive else negate(term)
        form = difference(left, right)
        for variable, factor in list(form.coefficients.items())[::-1]:
            if self._is_open(variable, formula) and abs(factor) == 1:
                return variable, form.without(variable).times(-factor).term()
        return None

    def _is_open(self, term: Term, formula: Term) -> bool:
        if term.op != "var" or term in self._candidates:
            return False
        return self._eligible is None or term in self._eligible[formula]

    def _accept_acyclic(self, with_concatenations: bool) -> None:
        """On a cycle the walk yields some term before its arguments, which then has no width."""
        widths: dict[Term, int] = {}
        # How many pieces that are not literals a string has.
        unknowns: dict[Term, int] = {}
        for term in postorder(self._candidates, (), self._dependencies):
            definition = self._candidates.get(term)
            if definition is None:
                if all(arg in widths for arg in term.args):
                    widths[term] = _width(term, widths)
                    if term.op == "str.++" or term.op == "string":
                        unknowns[term] = sum([unknowns.get(arg, 1) for arg in term.args])
            elif (
                definition in widths
                and (widths[definition] <= _MAX_WIDTH or definition.op == "string")
                and (with_concatenations or unknowns.get(definition, 1) <= 1)
            ):
                self.terms[term] = definition
                widths[term], unknowns[term] = widths[definition], unknowns.get(definition, 1)
            else:
                widths[term] = 1

    def _dependencies(self, term: Term) -> tuple[Term, ...]:
        definition = self._candidates.get(term)
        return term.args if definition is None else (definition,)


def name_wide_concatenations(assertions: list[Term], subterms: list[Term]) -> list[Term]:
    """Equations stand in for wide concatenations that several others would copy.

    The length of a concatenation is taken piece by piece, so one that is only measured needs none.
    """
    uses: dict[Term, int] = {}
    for term in subterms:
        for piece in term.args if term.op == "str.++" else ():
            if piece.op == "str.++":
                uses[piece] = uses.get(piece, 0) + 1
    if all(count == 1 for count in uses.values()):
        return assertions
    named: dict[Term, Term] = {}
    images: dict[Term, Term] = {}
    lengths: dict[Term, Term] = {}
    widths: dict[Term, int] = {}
    for term in subterms:
        images[term] = with_args(term, [images[arg] for arg in term.args])
        if term.op == "str.++":
            parts = [lengths.get(arg) or make("str.len", images[arg]) for arg in term.args]
            lengths[term] = make_from("+", parts)
        elif term.op == "str.len" and term.args[0] in lengths:
            images[term] = lengths[term.args[0]]
        widths[term] = _width(term, widths)
        if uses.get(term, 0) > 1 and widths[term] > _MAX_WIDTH:
            name = fresh("wide", STRING)
            named[name] = images[term]
            images[term], widths[term] = name, 1
    formulas = [images[assertion] for assertion in assertions]
    needed = postorder(formulas, (), lambda term: (named[term],) if term in named else term.args)
    return formulas + [equal(name, named[name]) for name in needed if name in named]


def _complexity(formula: Term) -> int:
    """A variable takes the simplest of its definitions."""
    if formula.op != "=":
        return 0
    left, right = formula.args
    return 2 if left.args or right.args else 0 if is_constant(left) or is_constant(right) else 1


def _width(term: Term, widths: dict[Term, int]) -> int:
    if term.op == "string":
        return 1 + len(term.text) // _CHARACTERS_PER_OPERAND
    if term.op == "str.++" or term.op == "+" or term.op == "-":
        return max(1, sum([widths[arg] for arg in term.args if arg.op != "int"]))
    if term.op == "str.len" or term.op == "*":
        return widths[term.args[-1]]
    return 1

"""A candidate's literals as a problem for the string procedures.

A term is pure when it has no `ite`, and a variable in place of each term of another theory
(Nelson, Oppen, "Simplification by Cooperating Decision Procedures", 1979). z3's congruence ties a
lemma on the branches taken to the terms that they came from.
"""

from __future__ import annotations

from smtlib_frontend.build import atom_of, equal, negate
from smtlib_frontend.hints import Sequence
from smtlib_frontend.operators import INT, REGLAN, STRING
from smtlib_frontend.terms import Term, fresh, with_args
from smtlib_frontend.walk import postorder, substitute, variables
from strsolve.base.fragment import is_string_operation
from strsolve.solver.core.candidate import Candidate, is_alien


class Proxies:
    """The variables that stand for terms of other theories. They last, so that caches work."""

    def __init__(self) -> None:
        self.originals: dict[Term, Term] = {}
        self._of_term: dict[Term, Term] = {}
        self._variables: dict[Term, list[Term]] = {}

    def of(self, term: Term) -> Term:
        if term not in self._of_term:
            proxy = fresh("shared", term.sort)
            self.originals[proxy] = term
            self._of_term[term] = proxy
        return self._of_term[term]

    def restored(self, pure: Term) -> Term:
        proxies = [variable for variable in self.variables(pure) if variable in self.originals]
        return substitute(pure, {p: self.originals[p] for p in proxies}) if proxies else pure

    def variables(self, pure: Term) -> list[Term]:
        if pure not in self._variables:
            self._variables[pure] = variables([pure])
        return self._variables[pure]


class Separation:
    """Pure terms that must all differ: by a `literal`, or else as classes that z3 keeps apart."""

    def __init__(self, terms: Sequence[Term], literal: Term | None) -> None:
        self.terms = terms
        self.literal = literal


class Purification:
    """All its terms are pure."""

    def __init__(self, candidate: Candidate, proxies: Proxies) -> None:
        self.candidate = candidate
        self.proxies = proxies
        self.literals: list[Term] = []
        self.separations: list[Separation] = []
        self.arithmetic: list[Term] = []
        # Integers that another theory reads, so that they must keep z3's values.
        self.fixed: list[Term] = []
        self._images: dict[Term, Term] = {}
        self._add_shared(STRING)
        self._add_shared(REGLAN)
        comparisons = []
        for literal in candidate.literals:
            atom = atom_of(literal)
            if not atom.args or is_alien(atom):
                continue
            if atom.args[0].sort == INT:
                comparisons.append(literal)
            elif atom.args[0].sort == STRING or atom.args[0].sort == REGLAN:
                self._add_literal(self.pure(literal))
        if any(_joins_theories(term) for term in candidate.terms):
            self.arithmetic = [self.pure(literal) for literal in comparisons]
            for term in candidate.terms:
                if is_alien(term):
                    integers = [t for t in (term, *candidate.inputs(term)) if t.sort == INT]
                    self.fixed += [self.pure(integer) for integer in integers]

    def pure(self, root: Term) -> Term:
        images = self._images
        if root not in images:
            for term in postorder([root], images, self._parts):
                parts = self._parts(term)
                if term.op == "ite":
                    images[term] = images[parts[0]]
                elif is_alien(term):
                    images[term] = self.proxies.of(term)
                else:
                    images[term] = with_args(term, [images[p] for p in parts]) if parts else term
        return images[root]

    def _parts(self, term: Term) -> Sequence[Term]:
        if term.op == "ite":
            return [self.candidate.branch(term)]
        return () if is_alien(term) else self.candidate.inputs(term)

    def _add_literal(self, literal: Term) -> None:
        atom = atom_of(literal)
        if atom.op == "distinct" and len(atom.args) == 2:
            same = equal(atom.args[0], atom.args[1])
            literal = negate(same) if literal is atom else same
            atom = atom_of(literal)
        is_separation = atom.op == "distinct" if literal is atom else atom.op == "="
        unknowns = [arg for arg in atom.args if arg.sort == STRING and arg.op != "string"]
        if is_separation and len(unknowns) > 1:
            self.separations.append(Separation(atom.args, literal))
        else:
            self.literals.append(literal)

    def _add_shared(self, sort: str) -> None:
        """Terms are equal or differ as their classes do, unless they are only results."""
        candidate = self.candidate
        shared = candidate.shared(sort)
        compared = {
            candidate.class_of(other)
            for term in (candidate.terms if shared else [])
            if is_alien(term)
            for other in (term.args if term.op == "apply" else (term, *candidate.inputs(term)))
            if other.sort == sort
        }
        representatives: dict[int, Term] = {}
        for term in sorted(shared, key=lambda term: term.op != "string"):
            first = representatives.setdefault(candidate.class_of(term), self.pure(term))
            if first is not self.pure(term):
                self.literals.append(equal(self.pure(term), first))
        different = [term for key, term in representatives.items() if key in compared]
        if sort == REGLAN:
            pairs = [(a, b) for place, a in enumerate(different) for b in different[:place]]
            self.literals += [negate(equal(a, b)) for a, b in pairs]
        elif len(different) > 1:
            self.separations.append(Separation(different, None))


def _joins_theories(term: Term) -> bool:
    """Whether it is an operation on strings that takes or gives an unknown integer."""
    if not term.args or not is_string_operation(term):
        return False
    return term.sort == INT or any(arg.sort == INT and arg.op != "int" for arg in term.args)

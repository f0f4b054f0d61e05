"""One conjunction of literals: its classes of equal strings, and the language of each.

A hypothesis need not be one of the literals. It only has to follow from them by congruence, which
the query knows. So hypotheses speak of one representative for each class.
"""

from __future__ import annotations

from smtlib_frontend.build import atom_of
from smtlib_frontend.operators import INT, REGLAN, STRING
from smtlib_frontend.terms import Term, make, with_args
from smtlib_frontend.walk import postorder, substitute
from strsolve.base.budget import STEPS_TO_VISIT
from strsolve.base.union_find import UnionFind
from strsolve.verify.certificates.lemmas import LemmaStore
from strsolve_check.languages import Language
from strsolve_check.predicates import NotRegular
from strsolve_check.query import visible_args
from strsolve_check.regular import inputs


class StringClass:
    """`definitions` are the members that have inputs, written over representatives."""

    def __init__(self, representative: Term, member: Term) -> None:
        self.representative = representative
        self.member = member
        self.definitions: dict[Term, None] = {}
        self.predicates: list[Term] = []


class StringCase:
    """`terms` are those that the literals rest on, arguments first."""

    def __init__(self, literals: list[Term], terms: list[Term], lemmas: LemmaStore) -> None:
        self.literals = literals
        self.terms = terms
        self.lemmas = lemmas
        self.strings = [term for term in terms if term.sort == STRING]
        self.classes: dict[Term, StringClass] = {}
        self.disequations: list[Term] = []
        # Whether congruence alone refutes the literals.
        self.is_inconsistent = False
        self._representatives: dict[Term, Term] = {}
        self._constants: dict[Term, Term] = {}
        self._regex_literals: list[Term] = []
        self._bounds: dict[Term, Language] = {}
        self._assumed: list[tuple[Term, Term]] = []
        self._form_classes(self._congruence_closure())
        for literal in literals:
            self._sort_literal(literal)

    def representative(self, term: Term) -> Term:
        return self._representatives.get(term, term)

    def language(self, term: Term) -> Language:
        """After `propagate`."""
        return self.lemmas.rule.language(self.representative(term), self._bounds)

    def values(self, definition: Term) -> Language:
        """After `propagate`: what a definition can be, given the languages of its inputs alone."""
        return self.lemmas.rule.values(definition, [self.language(a) for a in inputs(definition)])

    def hypotheses(self, term: Term) -> list[Term]:
        """After `propagate`: those on which the term's language rests."""
        root = self.representative(term)
        cone = set(postorder([root], (), self._inputs))
        return [h for of, h in self._assumed if of in cone and (of.op != "string" or of is root)]

    def refute(self, term: Term, *further: Term) -> bool:
        """Adds the lemma that `further` cannot hold of the representative of `term`, if so."""
        return self.lemmas.regular([*self.hypotheses(term), *further])

    def propagate(self, shrink: bool) -> bool:
        """Passes languages from arguments to results. False, with a lemma, if one is empty."""
        if any(self.lemmas.regular([literal]) for literal in self._regex_literals):
            return False
        classes = self.classes.values()
        groups = [(c, c.predicates) for c in classes if not inputs(c.representative)]
        for term in postorder(self.classes, (), self._inputs):
            own = self.classes[term]
            equations = [make("=", term, other) for other in own.definitions if other is not term]
            groups.append((own, equations + (own.predicates if inputs(term) else [])))
        return all(self._assume(own, group, shrink) for own, group in groups if group)

    def _assume(self, own: StringClass, group: list[Term], shrink: bool) -> bool:
        term, lemmas = own.representative, self.lemmas
        for hypothesis in group:
            language = lemmas.rule.assume(hypothesis, self._bounds)
            self._assumed.append((term, hypothesis))
            is_plain_definition = len(own.definitions) == 1 and not own.predicates
            is_due = term.op == "string" or (hypothesis is group[-1] and not is_plain_definition)
            if is_due and lemmas.is_empty(language):
                return not lemmas.regular(self.hypotheses(term), shrink)
        return True

    def _inputs(self, term: Term) -> list[Term]:
        return [arg for one in self.classes[term].definitions for arg in inputs(one)]

    def _congruence_closure(self) -> UnionFind:
        forest = UnionFind()
        for literal in self.literals:
            if literal.op == "=" and literal.args[0].sort == STRING:
                forest.union(*literal.args)
        has_changed = True
        while has_changed:
            has_changed = False
            signatures: dict[object, Term] = {}
            self.lemmas.budget.spend(STEPS_TO_VISIT * len(self.strings))
            for term in self.strings:
                if visible_args(term):
                    key = (term.op, term.text, term.number, *map(forest.find, term.args))
                    other = signatures.setdefault(key, term)
                    if not forest.same(other, term):
                        forest.union(other, term)
                        has_changed = True
        return forest

    def _form_classes(self, forest: UnionFind) -> None:
        """A class is named by its literal, or else by a member without inputs if it has one."""
        chosen: dict[Term, Term] = {}
        for term in self.strings:
            if term.op == "string" and chosen.setdefault(forest.find(term), term) is not term:
                self.is_inconsistent = True
        self._constants = {
            t: chosen[forest.find(t)] for t in self.strings if forest.find(t) in chosen
        }
        for literal in self.literals:
            if literal.op == "=" and literal.args[0].sort == REGLAN:
                for name, value in (literal.args, literal.args[::-1]):
                    if name.op in ("var", "ite") and name not in self._constants:
                        self._constants[name] = value
                        break
        for term in self.strings:
            if not inputs(term):
                chosen.setdefault(forest.find(term), term)
        for term in self.strings:
            definition = self._over_representatives(term) if inputs(term) else None
            name = chosen.setdefault(forest.find(term), definition or term)
            self._representatives[term] = name
            own = self.classes.setdefault(name, StringClass(name, term))
            if definition is not None:
                own.definitions[definition] = None

    def _over_representatives(self, term: Term) -> Term:
        return with_args(term, [self._resolved(arg) for arg in term.args])

    def _resolved(self, term: Term) -> Term:
        """A string's representative, or a regex with the values of its variables."""
        if term.sort != REGLAN:
            return self.representative(term)
        resolved = term
        for _ in range(len(self._constants) + 1):
            if is_constant_regex(resolved, self.lemmas):
                return resolved
            resolved, before = substitute(resolved, self._constants), resolved
            if resolved is before:
                break
        return term

    def _sort_literal(self, literal: Term) -> None:
        atom = atom_of(literal)
        sort = atom.args[0].sort if visible_args(atom) else ""
        if sort in (STRING, REGLAN):
            resolved = self._over_representatives(atom)
        elif sort == INT and _asks_for_a_numeral(atom):
            resolved = with_args(atom, [self._over_representatives(arg) for arg in atom.args])
        else:
            return
        hypothesis = resolved if atom is literal else make("not", resolved)
        if atom.op == "=" and sort != INT:
            if resolved.args[0] is resolved.args[1]:
                self.is_inconsistent = self.is_inconsistent or atom is not literal
                return
            if sort == REGLAN:
                self._regex_literals.append(hypothesis)
                return
            self.disequations.append(atom)
        try:
            subject = self.lemmas.reader.predicate(hypothesis)[0]
        except NotRegular:
            return
        if hypothesis not in self.classes[subject].predicates:
            self.classes[subject].predicates.append(hypothesis)


def is_constant_regex(term: Term, lemmas: LemmaStore) -> bool:
    try:
        lemmas.reader.regex(term)
    except NotRegular:
        return False
    return True


def _asks_for_a_numeral(atom: Term) -> bool:
    """Whether it compares a `str.to_int` with 0 or -1. Other bounds are left to arithmetic."""
    ops = sorted([arg.op for arg in atom.args])
    return ops == ["int", "str.to_int"] and all(arg.number in (0, -1) for arg in atom.args)

"""The theory of sequences, as the core sees it."""

from __future__ import annotations

from itertools import combinations, islice

from smtlib_frontend.build import all_of, at_most, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.sorts import arguments
from smtlib_frontend.terms import Term, fresh, integer, operation
from smtlib_frontend.values import default, sequence
from strsolve.base.fragment import FOREIGN
from strsolve.base.model import Value, as_term, unspecified
from strsolve.solver.context import Context
from strsolve.solver.core.candidate import Candidate
from strsolve.solver.core.extension import Extension, Lemma, Refine, Verdict
from strsolve.solver.theories.sequences.as_strings import StringRefutation
from strsolve.solver.theories.sequences.axioms import axioms_of, extensionality, unfolding
from strsolve.solver.theories.sequences.contents import Contents
from strsolve.solver.theories.sequences.exclusions import SEARCHES, Exclusion
from strsolve.solver.theories.sequences.functionals import Functionals, fold_axioms
from strsolve.solver.theories.sequences.layout import Layout
from strsolve.solver.theories.sequences.ranks import Ranks
from strsolve.solver.theories.sequences.segments import CopiedSegment, segments_of
from strsolve.solver.theories.sequences.vocabulary import is_sequence, length

# Sequences are preferred to be no longer than each of these in turn.
_PREFERRED_LENGTHS: Final = (3, 12, 100, 10_000)
_VIOLATIONS_AT_ONCE: Final = 20
_PAIRS_AT_ONCE: Final = 200


class SequenceTheory(Extension):
    def __init__(self, context: Context, assertions: list[Term]) -> None:
        super().__init__(context, assertions)
        self._segments: dict[Term, list[CopiedSegment]] = {}
        self._exclusions: dict[Term, Exclusion] = {}
        self._fillers: dict[str, Term] = {}
        self._ranks = Ranks()
        self._functionals = Functionals()
        self._as_strings = StringRefutation(assertions, context)
        self._longest = fresh("longest", INT)
        self._preferred = [at_most(self._longest, integer(n)) for n in _PREFERRED_LENGTHS]
        self._has_preferred = False
        self._contents: Contents | None = None
        # The elements whose values are being read, and those found to hold themselves.
        self._reading: list[Term] = []
        self._cyclic: dict[Term, None] = {}

    def axioms(self, term: Term) -> list[Lemma]:
        lemmas = axioms_of(term) + self._ranks.axioms(term)
        if term.op == "seq.fold":
            lemmas += fold_axioms(term)
        if term.op in SEARCHES:
            self._exclusions[term] = Exclusion(term)
        elif is_sequence(term):
            self._segments[term] = segments_of(term)
            if term.op in ("seq.nth", "seq.fold") or not term.op.startswith("seq."):
                lemmas.append(Lemma("longest", at_most(length(term), self._longest)))
            if term.sort not in self._fillers:
                filler = self._fillers[term.sort] = fresh("filler", arguments(term.sort)[0])
                lemmas += axioms_of(operation("seq.unit", term.sort, (filler,)))
        return lemmas

    def refine(self, candidate: Candidate) -> Verdict:
        self._contents = None
        self._reading, self._cyclic = [], {}
        if not self._has_preferred and not candidate.truth(self._preferred[0]):
            self._has_preferred = True
            return Refine([], self._preferred)
        layout = Layout(candidate, self._segments, self.budget)
        lemmas = [lemma for clash in layout.clashes for lemma in layout.carry(clash)]
        lemmas = lemmas or self._functionals.lemmas(layout)
        wishes: list[Term] = []
        if not lemmas:
            self._contents = contents = Contents(layout, self._fillers, self.budget)
            lemmas += self._exclude_occurrences(contents, wishes)
            lemmas += self._unfold_replacements(contents)
            lemmas += self._tell_apart(contents)
        if not lemmas and not wishes:
            return None
        if self._as_strings.succeeds_by_now():
            # Not just `false`, since an unsat core must name the assumptions among these.
            return Refine([Lemma("as-strings", negate(all_of(self.assertions)))])
        if not wishes:
            return Refine(lemmas)
        # Those that the candidate does not fulfil have been given up.
        self._preferred = [*filter(candidate.truth, self._preferred), *wishes]
        self._has_preferred = True
        return Refine(lemmas, self._preferred)

    def value(self, term: Term, candidate: Candidate) -> Value:
        assert self._contents is not None
        text, elements = self._contents.text(term), self._contents.layout.elements
        items = {c: self._item(elements[ord(c)], candidate) for c in dict.fromkeys(text)}
        self.budget.spend(len(text))
        return sequence(term.sort, [items[character] for character in text])

    def review(self, candidate: Candidate) -> Verdict:
        assert self._contents is not None
        for term in self._contents.layout.reads_out_of_range:
            row = tuple([candidate.value(arg) for arg in term.args])
            candidate.model.functions.setdefault(unspecified(term), {})[row] = candidate.value(term)
        candidate.model_changed()
        if not self._cyclic:
            return None
        lemmas = [each for e in self._cyclic for each in self._ranks.against_cycle(e, False)]
        classes = {candidate.class_of(element) for element in self._cyclic}
        for filler in self._fillers.values():
            if candidate.class_of(filler) in classes:
                lemmas += self._ranks.against_cycle(filler, True)
        return Refine(lemmas)

    def _item(self, element: Term, candidate: Candidate) -> Term:
        """A cycle is cut anywhere, since `review` rejects the candidate."""
        if element in self._reading:
            self._cyclic.update(dict.fromkeys(self._reading[self._reading.index(element) :]))
            return default(element.sort)
        self._reading.append(element)
        try:
            return as_term(candidate.value(element))
        finally:
            self._reading.pop()

    def _exclude_occurrences(self, contents: Contents, wishes: list[Term]) -> list[Lemma]:
        lemmas = []
        for term in contents.layout.candidate.terms:
            exclusion = self._exclusions.get(term)
            if exclusion is None:
                continue
            for offset in islice(exclusion.violations(contents), _VIOLATIONS_AT_ONCE):
                general = exclusion.general_offset(offset, contents)
                if general is not None:
                    lemmas.append(exclusion.instance(general))
                    continue
                # Only fillers are there, and another filler would mend all such offsets at once.
                wish = exclusion.other_filler(contents)
                if wish is None:
                    lemmas.append(exclusion.instance(integer(offset)))
                else:
                    wishes.append(wish)
                    break
        return lemmas

    def _unfold_replacements(self, contents: Contents) -> list[Lemma]:
        """If one is wrong after its unfolding, then so is the replacement in its rest."""
        lemmas = []
        for term in contents.layout.candidate.terms:
            if term.op == "seq.replace_all":
                subject, pattern, new = [contents.text(arg) for arg in term.args]
                if pattern and subject.replace(pattern, new) != contents.text(term):
                    lemmas.append(unfolding(term))
        return lemmas

    def _tell_apart(self, contents: Contents) -> list[Lemma]:
        """Classes that anything could tell apart must not have the same elements."""
        layout, candidate = contents.layout, contents.layout.candidate
        observed = [term.args[0] for term in layout.reads_out_of_range]
        for term in candidate.terms:
            if term.op == "apply" or term.op == "distinct":
                observed += filter(is_sequence, term.args)
            elif term.op in FOREIGN:
                observed += filter(is_sequence, (term, *term.args))
        alike: dict[tuple[str, str], dict[int, Term]] = {}
        for term in observed:
            classes = alike.setdefault((term.sort, contents.text(term)), {})
            classes.setdefault(layout.class_of(term), term)
        pairs = (pair for classes in alike.values() for pair in combinations(classes.values(), 2))
        return [extensionality(*pair) for pair in islice(pairs, _PAIRS_AT_ONCE)]

"""The extensions at work in one check, with their lemmas."""

from __future__ import annotations

from smtlib_frontend.terms import TRUE, Term
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Unsupported
from strsolve.base.fragment import is_binder, is_plain
from strsolve.base.model import Value, default_value
from strsolve.base.trace import TRACE
from strsolve.solver.context import Registration
from strsolve.solver.core.abstraction import Abstraction, is_unknown
from strsolve.solver.core.candidate import Candidate
from strsolve.solver.core.extension import Extension, GiveUp, Lemma, Refine


class _Running:
    def __init__(self, extension: Extension) -> None:
        self.extension = extension
        self.terms_seen = 0
        self.preferred: list[Term] = []


class Extensions:
    """Their lemmas go to a scope of their own, which `close` ends."""

    def __init__(self, abstraction: Abstraction, assertions: list[Term]) -> None:
        self.lemmas: dict[Term, None] = {}
        # What is not understood, so that a model may fail its check.
        self.obstacle = ""
        # Why the last extension to give up did so.
        self.reason = ""
        self._abstraction = abstraction
        self._assertions = assertions
        self._running: dict[Registration, _Running] = {}
        self._unread = list(assertions) if abstraction.special else []
        self._unasserted: list[Term] = []
        self._terms: list[Term] = []
        self._known: set[Term] = set()
        self._registry = abstraction.context.extensions
        self._level = abstraction.trail.level

    def close(self) -> None:
        self._abstraction.trail.pop_to(self._level)

    def preferred(self) -> list[Term]:
        return [formula for running in self._running.values() for formula in running.preferred]

    def forgo(self, formula: Term) -> None:
        for running in self._running.values():
            running.preferred = [other for other in running.preferred if other is not formula]

    def saturate(self) -> None:
        """Asserts the lemmas, and the axioms of every term."""
        while self._unread or any(r.terms_seen < len(self._terms) for r in self._running.values()):
            self._read(self._unread)
            for running in self._running.values():
                while running.terms_seen < len(self._terms):
                    self._ask_for_axioms(running.extension, self._terms[running.terms_seen])
                    running.terms_seen += 1
        if self._unasserted:
            self._abstraction.enter(self._level + 1)
        self._unasserted.reverse()
        while self._unasserted:
            self._abstraction.add(self._unasserted[-1])
            self._unasserted.pop()

    def judge(self, candidate: Candidate, has_model: bool) -> bool:
        """Whether some extension has refined the candidate. Sets `reason` if one gives up."""
        is_refined = False
        # A review relies on what those before it in the registry have added to the model.
        listed = [each for each in self._registry if each in self._running]
        for registration in listed if has_model else self._running:
            running = self._running[registration]
            extension = running.extension
            try:
                verdict = (extension.review if has_model else extension.refine)(candidate)
            except Unsupported as error:
                verdict = GiveUp(str(error))
            if isinstance(verdict, Refine):
                is_new = self.note(verdict.lemmas)
                if verdict.preferred:
                    running.preferred = list(verdict.preferred)
                    is_new = is_new or not all(candidate.truth(f) for f in verdict.preferred)
                if is_new:
                    is_refined = True
                else:
                    self.reason = f"the lemmas of {registration.name} have run out"
            elif verdict is not None:
                self.reason = verdict.reason
        return is_refined

    def value(self, term: Term, candidate: Candidate) -> Value:
        for registration, running in self._running.items():
            if registration.owns_sort is not None and registration.owns_sort(term.sort):
                return running.extension.value(term, candidate)
        self.obstacle = f"the sort {term.sort} is not supported"
        return default_value(term.sort)

    def _read(self, formulas: list[Term]) -> None:
        """Takes the formulas from the list."""
        context = self._abstraction.context
        for term in postorder(formulas, self._known, self._abstraction.translation.parts):
            if not is_plain(term):
                wanted = [each for each in self._registry if each.needed_by(term)]
                for each in wanted:
                    if each not in self._running:
                        self._running[each] = _Running(each.start(context, self._assertions))
                if not wanted and is_unknown(term):
                    self.obstacle = f"{'a quantifier' if is_binder(term) else term.op} is undecided"
            self._known.add(term)
            self._terms.append(term)
        formulas.clear()

    def _ask_for_axioms(self, extension: Extension, term: Term) -> None:
        extension.budget.spend()
        try:
            self.note(extension.axioms(term))
        except Unsupported as error:
            self.obstacle = str(error)

    def note(self, lemmas: list[Lemma]) -> bool:
        """Whether any is new."""
        count = len(self.lemmas)
        for lemma in lemmas:
            if lemma.formula is not TRUE and lemma.formula not in self.lemmas:
                TRACE.lemma(lemma.name, lemma.formula)
                self.lemmas[lemma.formula] = None
                self._unread.append(lemma.formula)
                self._unasserted.append(lemma.formula)
        return len(self.lemmas) > count

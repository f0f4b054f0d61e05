"""One check: candidates from z3, until one has a model or none is left.

This is the lazy, offline form of DPLL(T) (Nieuwenhuis, Oliveras, Tinelli, "Solving SAT and SAT
Modulo Theories", 2006). A case that the procedures cannot decide is set aside by an assumption,
never by a clause, so it cannot lead to `unsat`.
"""

from __future__ import annotations

from smtlib_frontend.build import all_of, negate
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.terms import Term
from strsolve.base.budget import Unsupported
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.base.trace import TRACE
from strsolve.solver.context import Context
from strsolve.solver.core.abstraction import Abstraction
from strsolve.solver.core.candidate import Candidate
from strsolve.solver.core.conjunctions import Conjunctions
from strsolve.solver.core.extension import Lemma
from strsolve.solver.core.extensions import Extensions
from strsolve.solver.core.models import ModelAssembly
from strsolve.solver.core.purification import Purification
from strsolve.solver.core.separation import Separator
from strsolve.solver.core.strings import OpenCase, StringSolution
from strsolve.solver.core.values import Z3Values

# The steps for one conjunction of string literals. They grow each time that the postponed cases
# are taken up again: when there is no other case, or when so many have been postponed.
_FIRST_PATIENCE: Final = 150_000
_GROWTH: Final = 3
_MOST_POSTPONED: Final = 4
# The search ends after so many cases that the procedures gave up on, or an extension did.
_MOST_UNDECIDED_BY_PROCEDURES: Final = 100
_MOST_UNDECIDED_BY_EXTENSIONS: Final = 4
# After so many readings of a part of z3's model, the whole is read.
_MOST_PARTIAL_READINGS: Final = 24


class Search:
    """Precondition: the abstraction holds those of the formulas that are not assumptions, has met
    the others, and is not changed until `close`.

    `run` goes on after `OutOfSteps`. After `unsat`, `conflicting` are assumptions that suffice.
    """

    def __init__(
        self,
        abstraction: Abstraction,
        conjunctions: Conjunctions,
        formulas: list[Term],
        assumptions: list[Term],
    ) -> None:
        self.conflicting: list[Term] = []
        # Assumed for as long as they can be.
        self.preferred: list[Term] = []
        self._abstraction = abstraction
        self._conjunctions = conjunctions
        self._context = abstraction.context
        self._formulas = formulas
        self._assumptions = assumptions
        self._roots = self._formulas
        self._audit: Callable[[Model], list[Term]] | None = None
        self._extensions = Extensions(abstraction, self._formulas)
        self._suggestions: list[Term] = []
        self._postponed: list[Term] = []
        self._abandoned: list[Term] = []
        self._reason = ""
        self._patience = _FIRST_PATIENCE
        self._candidates = 0
        self._failures = 0
        self._unfinished = 0
        self._undecided_by_procedures = 0
        self._undecided_by_extensions = 0

    def start_from(self, violated: list[Term], audit: Callable[[Model], list[Term]]) -> None:
        """Reads from z3 only what it takes to mend a model that violates these formulas.

        `audit` takes over the values that were read, and returns what is violated then.
        """
        if not self._abstraction.translation.obstacle:
            self._roots = list(violated)
        self._audit = audit

    def close(self) -> None:
        self._extensions.close()

    def run(self) -> Answer:
        try:
            while True:
                self._extensions.saturate()
                answer = self._examine() if self._has_candidate() else self._exhausted()
                if answer is not None:
                    return answer
        except Unsupported as error:
            return Unknown(str(error))

    def _has_candidate(self) -> bool:
        while True:
            wishes = self._suggestions + self._extensions.preferred() + self.preferred
            cases = self._postponed + self._abandoned
            if self._abstraction.check(self._assumptions + cases + wishes):
                return True
            self.conflicting = self._abstraction.solver.core()
            core = set(self.conflicting).difference(self._assumptions)
            unmet = [wish for wish in wishes if wish in core]
            if not unmet:
                return False
            if unmet[0] in self._suggestions:
                self._suggestions = [wish for wish in self._suggestions if wish not in core]
            else:
                self._extensions.forgo(unmet[0])
                dropped = set(unmet[len(unmet) // 2 :])
                self.preferred = [wish for wish in self.preferred if wish not in dropped]

    def _exhausted(self) -> Answer | None:
        core = set(self.conflicting).difference(self._assumptions)
        if not core:
            return Unsat()
        if not core.isdisjoint(self._postponed):
            self._take_up_postponed()
            return None
        # The core need not be the only one.
        if not self._abstraction.check(self._assumptions):
            self.conflicting = self._abstraction.solver.core()
            return Unsat()
        return Unknown(self._reason)

    def _take_up_postponed(self) -> None:
        self._postponed, self._unfinished = [], 0
        self._patience *= _GROWTH

    def _examine(self) -> Answer | None:
        self._candidates += 1
        self._context.budget.count("core-candidates")
        values = Z3Values(self._abstraction.solver)
        rounds = 0
        while True:
            candidate = Candidate(self._abstraction, values, self._roots, self._extensions.lemmas)
            answer = self._judge(candidate)
            if self._audit is None or not isinstance(answer, Sat):
                return answer
            violated = self._audit(answer.model)
            if not violated or self._roots is self._formulas:
                return answer
            rounds += 1
            self._roots = (
                self._roots + violated if rounds < _MOST_PARTIAL_READINGS else self._formulas
            )

    def _judge(self, candidate: Candidate) -> Answer | None:
        extensions = self._extensions
        TRACE.note(f"candidate {self._candidates} rests on {len(candidate.literals)} literals")
        extensions.reason = ""
        is_refined = extensions.judge(candidate, False)
        # Endless refinement must not hide a conflict among the strings.
        if is_refined and self._candidates & (self._candidates - 1):
            return None
        solution = self._solve_strings(candidate)
        if solution.has_failed():
            return self._reject(solution)
        if is_refined:
            return None
        if not extensions.reason:
            session = self._abstraction.translation.session
            builder = ModelAssembly(solution, session, lambda t: extensions.value(t, candidate))
            candidate.reader = builder.value
            builder.build()
            if extensions.judge(candidate, True) or self._refine_arrays(candidate):
                return None
        reason = extensions.reason or self._obstacle(candidate)
        if not reason:
            return Sat(candidate.model)
        self._undecided_by_extensions += 1
        self._abandon(candidate.literals, reason)
        is_last = self._undecided_by_extensions >= _MOST_UNDECIDED_BY_EXTENSIONS
        return Unknown(reason) if is_last else None

    def _solve_strings(self, candidate: Candidate) -> StringSolution:
        pure = Purification(candidate, self._conjunctions.proxies)
        solution = StringSolution(pure, self._conjunctions, self._patience, self._failures)
        while True:
            solution.solve()
            if solution.has_failed() or not pure.separations:
                return solution
            disequations = Separator(solution).disequations()
            if not disequations:
                return solution
            pure.literals += disequations

    def _reject(self, solution: StringSolution) -> Answer | None:
        restored = self._conjunctions.proxies.restored
        self._failures += 1
        self._suggestions = [restored(formula) for formula in solution.suggestions]
        for conflict in solution.conflicts:
            self._context.budget.count("core-conflicts")
            clause = self._abstraction.learn([restored(each) for each in conflict.literals])
            TRACE.lemma(conflict.name, clause)
        choices = [Lemma("few-words", restored(choice)) for choice in solution.choices]
        if choices and not self._extensions.note(choices):
            raise Unsupported("strings that must differ have too few words to choose from")
        for undecided in solution.undecided:
            self._set_aside(undecided, not solution.conflicts)
        if self._unfinished > _MOST_POSTPONED:
            self._take_up_postponed()
        is_last = self._undecided_by_procedures > _MOST_UNDECIDED_BY_PROCEDURES
        return Unknown(self._reason) if is_last else None

    def _set_aside(self, undecided: OpenCase, is_still_offered: bool) -> None:
        case = [self._conjunctions.proxies.restored(literal) for literal in undecided.literals]
        if undecided.reason:
            self._undecided_by_procedures += 1
            self._reason = undecided.reason
            if is_still_offered:
                self._abandon(case, undecided.reason)
        else:
            self._unfinished += 1
            if is_still_offered:
                TRACE.inference("postponed-case", f"after {self._patience} steps")
                self._postponed.append(negate(all_of(case)))

    def _abandon(self, case: list[Term], reason: str) -> None:
        TRACE.inference("undecided-case", reason)
        self._reason = reason
        self._abandoned.append(negate(all_of(case)))

    def _obstacle(self, candidate: Candidate) -> str:
        """What was not understood, unless the model holds all the same."""
        obstacle = self._extensions.obstacle or self._abstraction.translation.obstacle
        formulas = self._formulas if obstacle else self._roots
        obstacle = obstacle or candidate.solver.doubt
        if obstacle:
            return "" if _holds(candidate, formulas) else obstacle
        # A mere doubt about z3's values leaves what cannot be evaluated yet to the final check.
        doubt = self._abstraction.translation.doubt
        return doubt if doubt and not _holds(candidate, formulas, if_unsupported=True) else ""

    def _refine_arrays(self, candidate: Candidate) -> bool:
        """These lemmas slow z3 down on long chains of stores, so they wait for a wrong model."""
        arrays = [t for t in candidate.terms if t.op == "foreign" and t.text in ("const", "store")]
        if not arrays:
            return False
        from strsolve.solver.core.arrays import default_lemmas

        lemmas = [
            Lemma("array-default", f) for f in default_lemmas(arrays) if not candidate.knows(f)
        ]
        return bool(lemmas) and not _holds(candidate, self._roots) and self._extensions.note(lemmas)


def _holds(candidate: Candidate, formulas: list[Term], if_unsupported: bool = False) -> bool:
    try:
        return all(candidate.evaluate(formula) is True for formula in formulas)
    except Unsupported:
        return if_unsupported


class OneOffSearch:
    """A core of its own for some assertions. `run` goes on after `OutOfSteps`."""

    def __init__(self, assertions: list[Term], context: Context, is_tuned: bool = False) -> None:
        self._assertions = assertions
        self._added = 0
        self._abstraction = Abstraction(context, is_tuned)
        self._search: Search | None = None

    def run(self) -> Answer:
        while self._added < len(self._assertions):
            self._abstraction.add(self._assertions[self._added])
            self._added += 1
        if self._search is None:
            conjunctions = Conjunctions(self._abstraction.context)
            self._search = Search(self._abstraction, conjunctions, self._assertions, [])
        return self._search.run()

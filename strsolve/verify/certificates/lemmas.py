"""The lemmas found so far."""

from __future__ import annotations

from intervals.charset import span
from smtlib_frontend.hints import TYPE_CHECKING, Final
from smtlib_frontend.operators import INT, MAX_CHAR, REGLAN
from smtlib_frontend.terms import Term, application, fresh, integer, make
from strsolve.base.budget import STEPS_TO_BUILD_TERM, STEPS_TO_SET_UP, Budget, Unsupported
from strsolve.base.trace import TRACE
from strsolve.languages.algebra.characters import CharAlgebra
from strsolve_check.axioms import instantiate
from strsolve_check.certificate import contradiction
from strsolve_check.errors import NotProved
from strsolve_check.languages import Language, LanguageTable
from strsolve_check.predicates import PredicateReader
from strsolve_check.regular import RegularRule

if TYPE_CHECKING:
    from strsolve.languages.automata.lengths import LengthSet
    from strsolve.languages.automata.sfa import SFA

OUT_OF_STEPS: Final = "the search for one reached its limit on work"
_MOST_HYPOTHESES_TO_SHRINK: Final = 40
_STEPS_TO_SHRINK: Final = 20_000


class CertificateStep:
    """`rule` is "regular", or "axiom" and the axiom's name."""

    def __init__(self, rule: str, args: list[Term]) -> None:
        self.rule = rule
        self.args = args


class AutomatonText:
    """Each move is (source, lowest code, highest code, target). The first state is 0."""

    def __init__(self, accepting: list[int], moves: list[tuple[int, int, int, int]]) -> None:
        self.accepting = accepting
        self.moves = moves


class _BudgetedTable(LanguageTable):
    """All the prover's work on languages fits in the checker's limit, so its lemmas do."""

    def __init__(self, budget: Budget, last_character: int) -> None:
        self._budget = budget
        super().__init__(last_character=last_character)

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise Unsupported(OUT_OF_STEPS)
        self._budget.spend(steps)


class LemmaStore:
    """`steps` has the step that proves each lemma.

    `attached` has, for a term, further terms that matter in every case in which it does: the
    formulas that define it, and the atoms on which its values have been split.
    """

    def __init__(self, budget: Budget, last_character: int = MAX_CHAR) -> None:
        self.budget = budget
        self.algebra = CharAlgebra(span(0, last_character))
        self.table = _BudgetedTable(budget, last_character)
        self.reader = PredicateReader(self.table)
        self.rule = RegularRule(self.reader)
        self.steps: dict[Term, CertificateStep] = {}
        self.attached: dict[Term, dict[Term, None]] = {}
        self.automata: dict[Term, AutomatonText] = {}
        self.defined: set[Term] = set()
        # What the strategies have worked out about languages.
        self.sfas: dict[Language, SFA] = {}
        self.lengths: dict[Language, LengthSet] = {}
        self.residues: dict[tuple[SFA, int, int], set[tuple[int, int]]] = {}
        # Grows with every lemma or attachment that is new.
        self.progress = 0
        self._instances: dict[object, Term] = {}
        self._automaton_terms: dict[object, Term] = {}

    def axiom(self, name: str, *args: Term | int) -> Term:
        if (name, args) not in self._instances:
            self.budget.spent += 5 * STEPS_TO_BUILD_TERM
            terms = [integer(arg) if isinstance(arg, int) else arg for arg in args]
            formula = self._instances[name, args] = instantiate(
                name, terms, self.table.last_character
            )
            self._add(formula, CertificateStep(f"axiom {name}", terms))
        return self._instances[name, args]

    def regular(self, hypotheses: list[Term], shrink: bool = True) -> bool:
        """Adds the lemma that the hypotheses contradict each other, if they do."""
        if contradiction(hypotheses) in self.steps:
            return True
        if not self.contradict(hypotheses):
            return False
        if shrink and len(hypotheses) <= _MOST_HYPOTHESES_TO_SHRINK:
            for place in range(len(hypotheses) - 2, -1, -1):
                rest = hypotheses[:place] + hypotheses[place + 1 :]
                with self.budget.at_most(_STEPS_TO_SHRINK):
                    hypotheses = rest if self.contradict(rest) else hypotheses
        self._add(contradiction(hypotheses), CertificateStep("regular", hypotheses))
        return True

    def fact(self, formula: Term) -> None:
        """Adds a true formula about a literal."""
        self.regular([make("not", formula)])

    def contradict(self, hypotheses: list[Term]) -> bool:
        self.budget.spend(STEPS_TO_SET_UP * len(hypotheses))
        try:
            self.rule.verify(hypotheses)
        except NotProved:
            return False
        return True

    def is_empty(self, language: Language) -> bool:
        return self.table.find_word(language) is None

    def attach(self, term: Term, *others: Term) -> None:
        known = self.attached.setdefault(term, {})
        self.progress -= len(known)
        known.update(dict.fromkeys(others))
        self.progress += len(known)

    def automaton(self, text: AutomatonText) -> Term:
        """A term of sort RegLan for the automaton's language."""
        key = (tuple(text.accepting), tuple(text.moves))
        if key not in self._automaton_terms:
            rows: dict[int, list[tuple[int, object]]] = {}
            for source, low, high, target in text.moves:
                rows.setdefault(source, []).append((self.table.letter_range(low, high), target))
            accepting = set(text.accepting)
            language = self.table.automaton(0, lambda q: (q in accepting, rows.get(q, [])))
            term = self._automaton_terms[key] = fresh("automaton", REGLAN)
            self.reader.regexes[term], self.automata[term] = language, text
        return self._automaton_terms[key]

    def _add(self, lemma: Term, step: CertificateStep) -> None:
        if lemma not in self.steps:
            self.steps[lemma] = step
            TRACE.lemma(f"certificate {step.rule}", lemma)
            self.progress += 1


def auxiliary(name: str, *args: Term) -> Term:
    """A call of one of the functions that the checker's axioms add to SMT-LIB."""
    return application(name, INT, args)

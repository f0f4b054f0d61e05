"""The refinement loop of Numerals: choose lengths, search for digits, learn lemmas.

Only lemmas that hold in every model reach the solver unconditionally, so its `unsat` is the
problem's. The bound on the lengths and the postponed layouts are assumptions.
"""

from __future__ import annotations

from smtlib_frontend.build import all_of, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import TRUE, Term
from strsolve.base.budget import MAX_WITNESS_LENGTH
from strsolve.base.linear.constraints import LinearConstraint
from strsolve.base.linear.projection import Projection
from strsolve.base.long_arithmetic import check_bits
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.base.trace import TRACE
from strsolve.solver.procedures.interface import Problem, Procedure
from strsolve.solver.procedures.numerals.abstraction import MAX_CONSTANT, ArithmeticAbstraction
from strsolve.solver.procedures.numerals.carry_lemmas import CarryLemmas, with_parameters_fixed
from strsolve.solver.procedures.numerals.cases import Case, CaseSplits, Lemmas
from strsolve.solver.procedures.numerals.digit_search import DigitSearch
from strsolve.solver.procedures.numerals.domains import DomainPropagation
from strsolve.solver.procedures.numerals.enumerator import ModelEnumerator
from strsolve.solver.procedures.numerals.heads import choose_heads, on_tails
from strsolve.solver.procedures.numerals.implicant import LinearImplicant
from strsolve.solver.procedures.numerals.layout import CellLayout
from strsolve.solver.procedures.numerals.linearisation import Linearisation, range_of
from strsolve.solver.procedures.numerals.words import VARIABLE, NumeralWord, ten_to, value_of_text

# Powers of ten are exact for so many more digits than the problem's constants have.
_SPARE_EXPONENT: Final = 6
# Lemmas know so many leading digits at first, and one more after every few failures.
_FIRST_PLACES: Final = 2
_FAILURES_PER_PLACE: Final = 3
_LEMMA_ROUNDS_PER_LAYOUT: Final = 4
_STEPS_PER_WORD: Final = 100
# What a search gets at first.
_STEPS_PER_SEARCH: Final = 15_000
_STEPS_PER_CELL: Final = 60
# The head of a longer word is guessed. If that fails, it is searched too, up to the second length.
_LONG: Final = 10_000
_MAX_SEARCHED_LENGTH: Final = 100_000


class Numerals(Procedure):
    """Incremental linearisation of the values of numerals, with automata for their digits.

    Takes Boolean combinations of `str.to_int`, `str.from_int`, memberships, equations, lengths,
    concatenation, `str.substr` and linear arithmetic. Other functions are left unconstrained.

    Answers `sat`, `unsat` for numerals of every length, or `unknown` if a model breaks a function
    that was left out or is too large. It is not complete: where an equation mixes values and
    lengths the loop need not end.

    After Cimatti, Griggio, Irfan, Roveri and Sebastiani's incremental linearisation, and Boudet
    and Comon, "Diophantine Equations, Presburger Arithmetic and Finite Automata" (1996).
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._refinement: _Refinement | None = None

    def run(self) -> Answer:
        if self._refinement is None:
            abstraction = ArithmeticAbstraction(self.problem.assertions, self.languages)
            propagation = DomainPropagation(abstraction, self.languages)
            given = [goal for goal in abstraction.goals if abstraction.is_string_literal(goal)]
            domains = propagation.domains(given)
            if domains is None:
                TRACE.inference("empty-domain")
                return Unsat()
            cases = CaseSplits(propagation, given, domains)
            self._refinement = _Refinement(self.problem, cases)
        while True:
            answer = self._refinement.step()
            if answer is not None:
                return answer


class _Refinement:
    """A step that is cut short by `OutOfSteps` can be taken again."""

    def __init__(self, problem: Problem, cases: CaseSplits) -> None:
        self._problem = problem
        self._abstraction = abstraction = cases.abstraction
        self._cases = cases
        self._budget = problem.context.budget
        self._words = abstraction.words
        self._bases = abstraction.words.bases
        lemmas = cases.root.lemmas()
        known = [*cases.settled, *lemmas, *[range_of(word) for word in self._bases]]
        lengths = [word.length for word in self._bases if word.kind == VARIABLE]
        formulas = abstraction.goals + abstraction.axioms + known
        TRACE.formulas("abstraction", abstraction.goals)
        for lemma, name in lemmas.items():
            if lemma is not TRUE:
                TRACE.lemma(name, lemma)
        self._enumerator = ModelEnumerator(problem.context, formulas, lengths)
        self._carry_lemmas = CarryLemmas(self._words.base_of, self._budget)
        self._lemma_rounds = 0
        constants = [abs(term.number) for term in problem.subterms if term.op == "int"]
        largest = max([number for number in constants if number < MAX_CONSTANT], default=0)
        self._least_exponent = len(str(largest)) + _SPARE_EXPONENT

    def step(self) -> Answer | None:
        if not self._enumerator.find_model():
            return Unsat()
        lemmas: Lemmas = {}
        answer = self._examine_model(lemmas)
        lemmas.pop(TRUE, None)
        for lemma, name in lemmas.items():
            self._enumerator.add(name, lemma)
        self._budget.count("numeral-lemmas", len(lemmas))
        return answer

    def _examine_model(self, lemmas: Lemmas) -> Answer | None:
        """An answer, or else the most general lemmas against the model, added to `lemmas`."""
        self._budget.spend(_STEPS_PER_WORD * len(self._words.all))
        places = _FIRST_PLACES + self._enumerator.failures // _FAILURES_PER_PLACE
        solver = self._enumerator.solver
        linearisation = Linearisation(self._bases, solver, self._least_exponent + places)
        lemmas.update(linearisation.of_powers())
        lemmas.update(linearisation.of_gaps(self._cases.root, places))
        lemmas.update(linearisation.of_parts(self._abstraction.equations, places))
        if self._go_on_with(lemmas):
            return None
        implicant = LinearImplicant(self._abstraction, solver, self._budget)
        implicant.justify(self._abstraction.goals)
        case = self._cases.find(implicant.string_literals)
        if case is None:
            lemmas.update(self._cases.open(implicant.string_literals))
            return None
        if case is not self._cases.root:
            lemmas.update(linearisation.of_gaps(case, places))
            if self._go_on_with(lemmas):
                return None
        answer = self._try_layout(case, implicant, lemmas)
        self._lemma_rounds = 0
        self._enumerator.note_failure()
        return answer

    def _go_on_with(self, lemmas: Lemmas) -> bool:
        """The lengths may be right long before the values are, so they are tried now and then."""
        if not lemmas or self._lemma_rounds == _LEMMA_ROUNDS_PER_LAYOUT:
            return False
        self._lemma_rounds += 1
        return True

    def _try_layout(self, case: Case, implicant: LinearImplicant, lemmas: Lemmas) -> Answer | None:
        solver, budget, base_of = self._enumerator.solver, self._budget, self._words.base_of
        layout = CellLayout(self._abstraction, solver, _LONG, budget)
        implicant.justify(layout.offsets)
        projection = Projection(implicant.constraints, base_of, budget)
        constraints = [c for c in projection.constraints if self._words.bases_in([c])]
        fixed = [with_parameters_fixed(constraint, base_of, solver) for constraint in constraints]
        if self._on_short_words(fixed, layout) != fixed:
            if max(layout.long_words.values()) <= MAX_WITNESS_LENGTH:
                texts = self._search_digits(layout, case, fixed)[1]
                model = None if texts is None else self._model(texts, projection)
                if model is not None:
                    return Sat(model)
            # The lengths may be to blame, which is cheaper to learn than by a search.
            steps = self._steps(layout)
            learned = self._carry_lemmas.against_model(case, constraints, solver, steps)
            if learned:
                lemmas.update(learned)
                return None
            layout = CellLayout(self._abstraction, solver, _MAX_SEARCHED_LENGTH, budget)
        searched = self._on_short_words(fixed, layout)
        is_decided, texts = self._search_digits(layout, case, searched)
        if texts is not None:
            model = self._model(texts, projection)
            if model is not None:
                return Sat(model)
            if searched == fixed:
                return Unknown("numerals are mixed with other string functions")
        reasons = [reason for constraint in searched for reason in constraint.reasons]
        choice = all_of([case.guard, layout.premise, *reasons])
        if is_decided and texts is None:
            lemmas[negate(choice)] = "no-digits"
        else:
            self._enumerator.postpone(choice)
        steps = self._steps(layout) * (1 + self._enumerator.failures // _FAILURES_PER_PLACE)
        lemmas.update(self._carry_lemmas.against_model(case, constraints, solver, steps))
        return None

    def _on_short_words(
        self, constraints: list[LinearConstraint], layout: CellLayout
    ) -> list[LinearConstraint]:
        """Those for which a search is complete, since no head is guessed for them."""
        long_words = layout.long_words.keys()
        return [c for c in constraints if long_words.isdisjoint(self._words.bases_in([c]))]

    def _steps(self, layout: CellLayout) -> int:
        return self._enumerator.effort * (_STEPS_PER_SEARCH + _STEPS_PER_CELL * len(layout.chars))

    def _search_digits(
        self, layout: CellLayout, case: Case, constraints: list[LinearConstraint]
    ) -> tuple[bool, dict[NumeralWord, str] | None]:
        """Whether the search came to an end, and the texts of the bases if it found them."""
        TRACE.inference("digit-search")
        budget = self._budget
        heads = choose_heads(layout, case, constraints, budget)
        if heads:
            constraints = on_tails(constraints, heads, layout, budget)
        starts = {word: head.states for word, head in heads.items()}
        texts = None
        with budget.at_most(self._steps(layout)):
            search = DigitSearch(layout, case, constraints, starts, budget)
            if not search.solve():
                return True, None
            texts = {word: search.text_of(word) for word in self._bases}
        if texts is not None:
            texts.update({word: head.text() + texts[word] for word, head in heads.items()})
        return texts is not None, texts

    def _model(self, texts: dict[NumeralWord, str], projection: Projection) -> Model | None:
        """None if it fails. The value of a long word is worked out only if a variable needs it."""
        short = {word: text for word, text in texts.items() if len(text.lstrip("0")) <= _LONG}
        model = self._checked(texts, self._numbers(short, projection))
        if model is None and len(short) < len(texts):
            return self._checked(texts, self._numbers(texts, projection))
        return model

    def _numbers(self, texts: dict[NumeralWord, str], projection: Projection) -> dict[Term, int]:
        numbers: dict[Term, int] = {}
        if any(variable.sort == INT for variable in self._problem.variables):
            for word, text in texts.items():
                significant = text.lstrip("0")
                check_bits(3 * len(significant))
                self._budget.spend(len(significant))
                numbers[word.value] = value_of_text(significant)
                # Only the value of a longer word can hold the power of this one.
                if len(text) <= _LONG or any(word in whole.parts for whole in self._words.all):
                    self._budget.spend(len(text))
                    numbers[word.power] = ten_to(len(text))
            projection.extend(numbers, self._enumerator.solver.int_value)
        return numbers

    def _checked(self, texts: dict[NumeralWord, str], numbers: dict[Term, int]) -> Model | None:
        model = Model(self._problem.arithmetic_values(self._enumerator.solver))
        word_of = self._abstraction.word_of
        for variable in self._problem.variables:
            if variable in word_of:
                model.values[variable] = texts[word_of[variable]]
            elif variable in numbers:
                model.values[variable] = numbers[variable]
        return model if self._problem.is_satisfied_by(model) else None

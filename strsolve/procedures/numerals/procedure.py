"""The Numerals procedure: a loop of choosing lengths, filling in digits and learning lemmas.

Only lemmas that hold in every model reach the solver unconditionally, so its `unsat` is the
problem's. The bound on the lengths and the shapes that were put off are assumptions.
"""

from __future__ import annotations

from smtlib_frontend.build import all_of, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import Term
from strsolve.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.procedures.interface import Problem, Procedure
from strsolve.procedures.numerals.abstraction import MAX_CONSTANT, Abstraction
from strsolve.procedures.numerals.case import Case, Cases
from strsolve.procedures.numerals.domains import Narrower
from strsolve.procedures.numerals.elimination import Elimination
from strsolve.procedures.numerals.facts import facts_from
from strsolve.procedures.numerals.filling import Filling
from strsolve.procedures.numerals.magnitudes import Magnitudes, range_of
from strsolve.procedures.numerals.proposer import Proposer
from strsolve.procedures.numerals.refutation import Refuter, pinned
from strsolve.procedures.numerals.rows import Implicant, Row
from strsolve.procedures.numerals.shape import Shape
from strsolve.procedures.numerals.spelling import Spelling
from strsolve.procedures.numerals.words import UNKNOWN, Word, ten_to, value_of_text
from strsolve.rewrite.concrete import value_of

# Powers of ten are exact for so many more digits than the problem's constants have.
_EXTRA_REACH: Final = 6
# Lemmas know so many leading digits at first, and one more after every few failures.
_FIRST_PLACES: Final = 2
_FAILURES_PER_PLACE: Final = 3
_LEMMA_ROUNDS_PER_SHAPE: Final = 4
_STEPS_PER_WORD: Final = 100
# What a search gets at first.
_STEPS_PER_SEARCH: Final = 15_000
_STEPS_PER_CELL: Final = 60
_MAX_SPELLED_CELLS: Final = 150


class Numerals(Procedure):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._loop: _Loop | None = None

    def run(self) -> Answer:
        if self._loop is None:
            abstraction = Abstraction(self.problem.assertions, self.languages)
            narrower = Narrower(abstraction, self.languages)
            given = [goal for goal in abstraction.goals if abstraction.is_string_literal(goal)]
            domains = narrower.narrow(given)
            if domains is None:
                return Unsat()
            cases = Cases(abstraction, narrower, given, domains, self.budget)
            facts = facts_from(self.problem, abstraction, cases.root)
            self._loop = _Loop(self.problem, abstraction, narrower, cases)
            self.problem.facts += facts
        while True:
            answer = self._loop.step()
            if answer is not None:
                return answer


class _Loop:
    """A step that is cut short by `OutOfSteps` can be taken again."""

    def __init__(
        self, problem: Problem, abstraction: Abstraction, narrower: Narrower, cases: Cases
    ) -> None:
        self._problem = problem
        self._abstraction = abstraction
        self._narrower = narrower
        self._cases = cases
        self._budget = problem.context.budget
        self._cores = abstraction.words.cores
        self._core_of = abstraction.words.core_of
        known = [*cases.settled, cases.root.lemma(), *[range_of(word) for word in self._cores]]
        lengths = [word.length for word in self._cores if word.kind == UNKNOWN]
        formulas = abstraction.goals + abstraction.axioms + known
        self._proposer = Proposer(problem.context, formulas, lengths)
        self._refuter = Refuter(self._core_of, self._budget)
        self._lemma_rounds = 0
        self._failed_shapes: set[Term] = set()
        self._spellings: dict[Term, Spelling] = {}
        constants = [abs(term.number) for term in problem.subterms if term.op == "int"]
        largest = max([number for number in constants if number < MAX_CONSTANT], default=0)
        self._least_reach = len(str(largest)) + _EXTRA_REACH

    def step(self) -> Answer | None:
        if not self._proposer.propose():
            return Unsat()
        lemmas: list[Term] = []
        answer = self._examine_model(lemmas)
        for lemma in lemmas:
            self._proposer.add(lemma)
        self._problem.context.count("numeral-lemmas", len(lemmas))
        return answer

    def _examine_model(self, lemmas: list[Term]) -> Answer | None:
        """An answer, or else the most general lemmas against the model, put in the list."""
        self._budget.spend(_STEPS_PER_WORD * len(self._abstraction.words.all))
        places = _FIRST_PLACES + self._proposer.failures // _FAILURES_PER_PLACE
        magnitudes = Magnitudes(self._cores, self._proposer.solver, self._least_reach + places)
        lemmas += magnitudes.of_powers()
        lemmas += magnitudes.of_gaps(self._cases.root, places)
        lemmas += magnitudes.of_parts(self._abstraction.equations, places)
        if self._go_on_with(lemmas):
            return None
        implicant = Implicant(self._abstraction, self._proposer.solver, self._budget)
        implicant.justify(self._abstraction.goals)
        case = self._cases.find(implicant.string_literals)
        if case is None:
            lemmas.append(self._cases.open(implicant.string_literals))
            return None
        if case is not self._cases.root:
            lemmas += magnitudes.of_gaps(case, places)
            if self._go_on_with(lemmas):
                return None
        answer = self._try_shape(case, implicant, lemmas)
        self._lemma_rounds = 0
        self._proposer.note_failure()
        return answer

    def _go_on_with(self, lemmas: list[Term]) -> bool:
        """The lengths may be right long before the values are, so they are tried now and then."""
        if not lemmas or self._lemma_rounds == _LEMMA_ROUNDS_PER_SHAPE:
            return False
        self._lemma_rounds += 1
        return True

    def _try_shape(self, case: Case, implicant: Implicant, lemmas: list[Term]) -> Answer | None:
        solver, budget, core_of = self._proposer.solver, self._budget, self._core_of
        shape = Shape(self._abstraction, solver, budget)
        if shape.premise in self._spellings:
            spelling = self._spellings[shape.premise]
            return self._checked({word: spelling.text_of(word, solver) for word in self._cores}, {})
        implicant.justify(shape.offsets)
        elimination = Elimination(implicant.rows, core_of, budget)
        rows = [row for row in elimination.rows if any(term in core_of for term in row.factors)]
        fixed = [pinned(row, core_of, solver) for row in rows]
        fixed = [row for row in fixed if not any(core_of[t] in shape.pumped for t in row.factors)]
        is_decided, texts = self._fill(shape, case, fixed)
        can_spell = len(shape.chars) <= _MAX_SPELLED_CELLS and not shape.pumped
        if texts is not None:
            answer = self._checked(texts, self._numbers(texts, elimination))
            if isinstance(answer, Sat) or not can_spell:
                return answer
        else:
            reasons = [reason for row in fixed for reason in row.reasons]
            choice = all_of([case.guard, shape.premise, *reasons])
            if is_decided:
                lemmas.append(negate(choice))
            else:
                self._proposer.put_off(choice)
            steps = self._steps(shape) * (1 + self._proposer.failures // _FAILURES_PER_PLACE)
            general = self._refuter.lemma(case, rows, solver, steps)
            if general is not None:
                lemmas.append(general)
        # The search follows one choice of literals, and cannot tell other characters apart.
        if can_spell and (texts or not is_decided or shape.premise in self._failed_shapes):
            spelling = Spelling(shape, self._cases.root.domains, budget)
            lemmas.append(spelling.lemma(self._abstraction, self._narrower))
            self._spellings[shape.premise] = spelling
        self._failed_shapes.add(shape.premise)
        return None

    def _steps(self, shape: Shape) -> int:
        return self._proposer.effort * (_STEPS_PER_SEARCH + _STEPS_PER_CELL * len(shape.chars))

    def _fill(
        self, shape: Shape, case: Case, rows: list[Row]
    ) -> tuple[bool, dict[Word, str] | None]:
        """Whether the search came to an end, and the texts of the cores if it found them."""
        for piece_by_piece in (False, True):
            with self._budget.at_most(self._steps(shape)):
                filling = Filling(shape, case, rows, self._core_of, self._budget)
                if not filling.solve(piece_by_piece):
                    return True, None
                return True, {word: filling.text_of(word) for word in self._cores}
        return False, None

    def _numbers(self, texts: dict[Word, str], elimination: Elimination) -> dict[Term, int]:
        numbers: dict[Term, int] = {}
        if any(variable.sort == INT for variable in self._problem.variables):
            for word, text in texts.items():
                self._budget.spend(len(text))
                numbers[word.value], numbers[word.power] = value_of_text(text), ten_to(len(text))
            elimination.extend(numbers, self._proposer.solver)
        return numbers

    def _checked(self, texts: dict[Word, str], numbers: dict[Term, int]) -> Answer:
        model, word_of = Model(), self._abstraction.word_of
        for variable in self._problem.variables:
            if variable in word_of:
                model.values[variable] = texts[word_of[variable]]
            elif variable in numbers:
                model.values[variable] = numbers[variable]
            elif variable.sort == INT:
                model.values[variable] = self._proposer.solver.int_value(variable)
            elif variable.sort == BOOL:
                model.values[variable] = self._proposer.solver.bool_value(variable)
        if value_of(all_of(self._problem.assertions), model, self._problem.context.languages):
            return Sat(model)
        return Unknown("numerals are mixed with other string functions")

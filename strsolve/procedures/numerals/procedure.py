"""The Numerals procedure: a loop of choosing lengths, filling in digits and learning lemmas.

Only lemmas that hold in every model reach the solver unconditionally, so its `unsat` is the
problem's. A bound on the lengths and the shapes that were put off are assumptions.
"""

from __future__ import annotations

from smtlib_frontend.build import all_of, at_most, implies, negate, total
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import TRUE, Term, fresh, integer
from strsolve.automata.operations import product
from strsolve.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.procedures.interface import Problem, Procedure
from strsolve.procedures.numerals.abstraction import Abstraction
from strsolve.procedures.numerals.case import Case
from strsolve.procedures.numerals.domains import Narrower
from strsolve.procedures.numerals.elimination import Elimination
from strsolve.procedures.numerals.filling import Filling
from strsolve.procedures.numerals.magnitudes import Magnitudes, range_of
from strsolve.procedures.numerals.refutation import Refuter, pinned
from strsolve.procedures.numerals.rows import Implicant, Row
from strsolve.procedures.numerals.shape import Shape
from strsolve.procedures.numerals.spelling import Spelling
from strsolve.procedures.numerals.words import UNKNOWN, Word, ten_to, value_of_text
from strsolve.rewrite.concrete import value_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

_FIRST_REACH: Final = 6
_FIRST_PLACES: Final = 2
_FIRST_EFFORT: Final = 15_000
_FIRST_LENGTH_BOUND: Final = 16
_STEPS_PER_CELL: Final = 60
_LEMMA_ROUNDS_BEFORE_FILLING: Final = 4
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
            root = Case(abstraction, given, TRUE, domains, self.budget)
            self._loop = _Loop(self.problem, abstraction, narrower, root)
        while True:
            answer = self._loop.step()
            if answer is not None:
                return answer


class _Loop:
    """A step that is cut short by `OutOfSteps` can be taken again."""

    def __init__(
        self, problem: Problem, abstraction: Abstraction, narrower: Narrower, root: Case
    ) -> None:
        self._problem = problem
        self._abstraction = abstraction
        self._narrower = narrower
        self._root = root
        self._budget = problem.context.budget
        self._words = abstraction.words
        self._cases: dict[frozenset[Term], Case] = {frozenset(): root}
        self._settled = set(root.literals)
        implied = [literal for literal in self._open_literals() if self._is_implied(literal)]
        self._settled.update(implied)
        facts = [*implied, root.lemma(), *[range_of(word) for word in self._words.cores]]
        self._solver = problem.context.arith_solver()
        for formula in abstraction.goals + abstraction.axioms + facts:
            self._solver.add(formula)
        self._refuter = Refuter(self._words.core_of, self._solver, self._budget)
        self._total_length = total([w.length for w in self._words.cores if w.kind == UNKNOWN])
        self._length_bound = _FIRST_LENGTH_BOUND
        self._not_put_off = fresh("not put off", BOOL)
        self._effort = _FIRST_EFFORT
        self._failures = 0
        self._lemma_rounds = 0
        self._failed_shapes: set[Term] = set()
        self._spellings: dict[Term, Spelling] = {}
        sizes = [abs(t.number).bit_length() for t in problem.subterms if t.op == "int"]
        self._least_reach = _FIRST_REACH + max(sizes, default=0) * 3 // 10

    def step(self) -> Answer | None:
        if not self._solver.check([self._not_put_off]):
            if not self._solver.core():
                return Unsat()
            self._not_put_off = fresh("not put off", BOOL)
            self._effort *= 4
            return None
        self._prefer_short_words()
        magnitudes = Magnitudes(self._words.cores, self._solver, self._least_reach + self._places())
        lemmas = magnitudes.of_powers()
        implicant = Implicant(self._abstraction, self._solver, self._budget)
        implicant.justify(self._abstraction.goals)
        literals = [each for each in implicant.string_literals if each not in self._settled]
        case = self._cases.get(frozenset(literals))
        if case is None:
            self._solver.add(self._open_case(literals))
            return None
        lemmas += magnitudes.of_gaps(case, self._places()) + magnitudes.of_parts(
            case, self._places()
        )
        if lemmas and self._lemma_rounds < _LEMMA_ROUNDS_BEFORE_FILLING:
            self._lemma_rounds += 1
        else:
            answer = self._try_shape(case, implicant, lemmas)
            if answer is not None:
                return answer
            self._lemma_rounds = 0
            self._failures += 1
        for lemma in lemmas:
            self._solver.add(lemma)
        self._problem.context.count("numeral-lemmas", len(lemmas))
        return None

    def _places(self) -> int:
        return _FIRST_PLACES + self._failures // 3

    def _prefer_short_words(self) -> None:
        """Move to a model within the bound on the lengths, which grows until there is one."""
        found = self._solver.int_value(self._total_length)
        while found > self._length_bound:
            is_short = at_most(self._total_length, integer(self._length_bound))
            # An unsatisfiable check leaves the earlier model in place.
            if self._solver.check([self._not_put_off, is_short]):
                return
            self._length_bound *= 2

    def _open_literals(self) -> list[Term]:
        literals = []
        for atom in self._abstraction.memberships:
            if atom not in self._settled and negate(atom) not in self._settled:
                literals += [atom, negate(atom)]
        return literals

    def _is_implied(self, literal: Term) -> bool:
        with self._budget.at_most(_FIRST_EFFORT):
            word, opposite = self._narrower.demand(negate(literal))
            both = product(self._root.domains[word], opposite, self._budget)
            return not both.final
        return False

    def _open_case(self, literals: list[Term]) -> Term:
        """The first lemma about string literals that the solver has not chosen together before."""
        given = self._root.literals
        domains = self._narrower.narrow(given + literals)
        if domains is None:
            for literal in literals:
                fewer = [each for each in literals if each is not literal]
                if self._narrower.narrow(given + fewer) is None:
                    literals = fewer
            return negate(all_of(literals))
        case = Case(self._abstraction, given + literals, all_of(literals), domains, self._budget)
        lemma = case.lemma()
        self._cases[frozenset(literals)] = case
        return lemma

    def _try_shape(self, case: Case, implicant: Implicant, lemmas: list[Term]) -> Answer | None:
        """An answer from the lengths in the solver's model, or else more lemmas in the list."""
        solver, budget, core_of = self._solver, self._budget, self._words.core_of
        shape = Shape(self._words.all, solver, budget)
        if shape.premise in self._spellings:
            spelling = self._spellings[shape.premise]
            texts = {word: spelling.text_of(word, solver) for word in self._words.cores}
            return self._checked(texts, {})
        implicant.justify(shape.offsets)
        elimination = Elimination(implicant.rows, core_of, budget)
        rows = [row for row in elimination.rows if any(term in core_of for term in row.factors)]
        fixed = [pinned(row, core_of, solver) for row in rows]
        is_decided, texts = self._fill(shape, case, fixed)
        can_spell = len(shape.chars) <= _MAX_SPELLED_CELLS
        if texts:
            numbers = {word.value: value_of_text(text) for word, text in texts.items()}
            numbers.update({word.power: ten_to(len(text)) for word, text in texts.items()})
            elimination.extend(numbers, solver)
            answer = self._checked(texts, numbers)
            if isinstance(answer, Sat) or not can_spell:
                return answer
        else:
            reasons = [reason for row in fixed for reason in row.reasons]
            failure = negate(all_of([case.guard, shape.premise, *reasons]))
            lemmas.append(failure if is_decided else implies(self._not_put_off, failure))
            general = self._refuter.lemma(case, rows, self._effort * (1 + self._failures // 4))
            if general is not None:
                lemmas.append(general)
        if can_spell and (texts or not is_decided or shape.premise in self._failed_shapes):
            spelling = Spelling(shape, self._root.domains, budget)
            lemmas.append(spelling.lemma(self._abstraction, self._narrower))
            self._spellings[shape.premise] = spelling
        self._failed_shapes.add(shape.premise)
        return None

    def _fill(self, shape: Shape, case: Case, rows: list[Row]) -> tuple[bool, dict[Word, str]]:
        """Whether the search came to an end, and the texts of the cores if it found them."""
        for piece_by_piece in (False, True):
            with self._budget.at_most(
                self._effort + self._effort // _FIRST_EFFORT * _STEPS_PER_CELL * len(shape.chars)
            ):
                filling = Filling(shape, case, rows, self._words.core_of, self._budget)
                if not filling.solve(piece_by_piece):
                    return True, {}
                return True, {word: filling.text_of(word) for word in self._words.cores}
        return False, {}

    def _checked(self, texts: dict[Word, str], numbers: dict[Term, int]) -> Answer:
        model, word_of = Model(), self._abstraction.word_of
        for variable in self._problem.variables:
            if variable in word_of:
                model.values[variable] = texts[word_of[variable]]
            elif variable in numbers:
                model.values[variable] = numbers[variable]
            elif variable.sort == INT:
                model.values[variable] = self._solver.int_value(variable)
            elif variable.sort == BOOL:
                model.values[variable] = self._solver.bool_value(variable)
        if value_of(all_of(self._problem.assertions), model, self._problem.context.languages):
            return Sat(model)
        return Unknown("numerals are mixed with other string functions")

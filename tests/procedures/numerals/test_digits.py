"""The searches over digits and the removal of unknowns, against enumeration."""

import itertools
from random import Random

import pytest

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import TRUE, integer, make, variable
from strsolve.base.budget import Budget
from strsolve.base.linear.constraints import (
    AT_MOST_ZERO,
    IS_ZERO,
    LinearConstraint,
)
from strsolve.base.linear.forms import LinearForm
from strsolve.base.linear.projection import Projection
from strsolve.base.model import Model
from strsolve.bridge.session import Z3Session
from strsolve.bridge.solver import ArithSolver
from strsolve.solver.engine import Engine
from strsolve.solver.procedures.numerals.abstraction import ArithmeticAbstraction
from strsolve.solver.procedures.numerals.carries import CarryAutomaton
from strsolve.solver.procedures.numerals.cases import Case
from strsolve.solver.procedures.numerals.digit_search import DigitSearch
from strsolve.solver.procedures.numerals.domains import DomainPropagation
from strsolve.solver.procedures.numerals.gaps import find_gap
from strsolve.solver.procedures.numerals.implicant import LinearImplicant
from strsolve.solver.procedures.numerals.layout import CellLayout
from strsolve.verify.evaluator.evaluate import evaluate

X, Y = variable("x", "String"), variable("y", "String")


SESSION = Z3Session()


def solver_with(values):
    solver = ArithSolver(SESSION, Budget())
    for term, value in values.items():
        solver.add(make("=", term, integer(value)))
    assert solver.check()
    return solver


class Setting:
    """The words x and y, each a run of random blocks, and their concatenation."""

    def __init__(self, rng):
        self.blocks = [
            ["".join(rng.choices("0123456789", k=rng.randint(1, 2))) for _ in range(3)]
            for _ in "xy"
        ]
        script = "(declare-const x String) (declare-const y String)"
        for name, blocks in zip("xy", self.blocks):
            options = " ".join(f'(str.to_re "{block}")' for block in blocks)
            script += f"(assert (str.in_re {name} (re.* (re.union {options}))))"
        script += "(assert (str.in_re (str.++ x y) re.all))"
        languages = Engine().context.languages
        self.abstraction = abstraction = ArithmeticAbstraction(parse_assertions(script), languages)
        domains = DomainPropagation(abstraction, languages).domains(abstraction.goals)
        self.case = Case(abstraction, abstraction.goals, TRUE, domains, Budget())
        self.x, self.y, self.both = abstraction.words.bases

    def texts(self, index, length):
        if length <= 0:
            return [""] * (length == 0)
        return [b + rest for b in self.blocks[index] for rest in self.texts(index, length - len(b))]

    def numbers(self, x, y):
        texts = {self.x: x, self.y: y, self.both: x + y}
        values = {word.value: int("0" + text) for word, text in texts.items()}
        return values | {word.power: 10 ** len(text) for word, text in texts.items()}

    def constraints(self, rng, terms):
        """Constraints that hold, or nearly, for some short words."""
        near = self.numbers(*["".join(rng.choices(blocks, k=2)) for blocks in self.blocks])
        constraints = []
        for _ in range(rng.randint(1, 2)):
            factors = {term: rng.choice([-7, -2, -1, 1, 3]) for term in rng.sample(terms, 2)}
            constant = rng.choice([0, 0, 1]) - sum(k * near[term] for term, k in factors.items())
            constraints.append(
                linear(factors, constant, rng.choice([AT_MOST_ZERO, IS_ZERO, 7, 40]))
            )
        return constraints

    def is_solvable(self, constraints, lengths):
        pairs = itertools.product(self.texts(0, lengths[0]), self.texts(1, lengths[1]))
        return any(hold(constraints, self.numbers(x, y)) for x, y in pairs)


def linear(factors, constant, modulus):
    form = LinearForm({term: factor for term, factor in factors.items() if factor}, constant)
    return LinearConstraint(form, modulus, [])


def hold(constraints, values):
    for constraint in constraints:
        total = constraint.form.constant + sum(
            factor * values[term] for term, factor in constraint.form.coefficients.items()
        )
        if constraint.modulus > 0:
            total %= constraint.modulus
        if total > 0 or (total < 0 and constraint.modulus != AT_MOST_ZERO):
            return False
    return True


@pytest.mark.parametrize("seed", range(30))
def test_the_search_finds_digits_exactly_where_there_are_some(seed):
    rng = Random(seed)
    setting = Setting(rng)
    x, y = setting.x, setting.y
    constraints = setting.constraints(rng, [x.value, y.value, setting.both.value, y.power])
    for lengths in itertools.product(range(5), repeat=2):
        solver = solver_with(dict(zip([x.length, y.length], lengths)))
        layout = CellLayout(setting.abstraction, solver, max(lengths), Budget())
        search = DigitSearch(layout, setting.case, constraints, {}, Budget())
        found = search.solve()
        assert found == setting.is_solvable(constraints, lengths)
        if found:
            assert search.text_of(x) in setting.texts(0, lengths[0])
            assert hold(constraints, setting.numbers(search.text_of(x), search.text_of(y)))


def test_carries_allow_all_solvable_lengths_and_few_others():
    solvable = refuted = 0
    for seed in range(25):
        rng = Random(seed)
        setting = Setting(rng)
        constraints = setting.constraints(rng, [setting.x.value, setting.y.value, setting.y.power])
        formula = CarryAutomaton(setting.case, constraints, Budget()).lengths()
        for lengths in itertools.product(range(5), repeat=2):
            model = Model({X: "0" * lengths[0], Y: "0" * lengths[1]})
            [is_allowed] = evaluate([formula], model, Budget())
            is_solvable = setting.is_solvable(constraints, lengths)
            assert is_allowed or not is_solvable
            solvable += is_solvable
            refuted += not is_allowed
    assert solvable > 50
    assert refuted > 0.8 * (25 * 25 - solvable)


@pytest.mark.parametrize("seed", range(10))
def test_a_gap_ends_at_the_nearest_words(seed):
    setting = Setting(Random(seed))
    nfa = setting.case.by_value(setting.x)
    members = {int(text[:3]) for text in setting.texts(0, 4)}
    for number in range(1000):
        gap = find_gap(nfa, nfa.useful(4, 3), [int(digit) for digit in f"{number:03}"], 3)
        below = max([member for member in members if member < number], default=-1)
        above = min([member for member in members if member > number], default=1000)
        assert gap == (None if number in members else (below, above))


def test_projection_keeps_exactly_the_values_that_extend():
    kept, m, n = (variable(name, "Int") for name in ("kept", "m", "n"))
    box = [linear({term: sign}, -4, AT_MOST_ZERO) for term in (m, n) for sign in (1, -1)]
    eliminated = 0
    for seed in range(150):
        rng = Random(seed)
        constraints = box + [
            linear(
                {term: rng.randint(-3, 3) for term in (kept, m, n)},
                rng.randint(-4, 4),
                rng.choice([AT_MOST_ZERO, IS_ZERO]),
            )
            for _ in range(2)
        ]
        projection = Projection(constraints, {kept: None}, Budget())
        if any(
            term is not kept
            for constraint in projection.constraints
            for term in constraint.form.coefficients
        ):
            continue
        eliminated += 1
        for value in range(-5, 6):
            choices = itertools.product(range(-4, 5), repeat=2)
            extends = any(hold(constraints, {kept: value, m: i, n: j}) for i, j in choices)
            values = {kept: value}
            assert hold(projection.constraints, values) == extends
            if extends:
                projection.extend(values, lambda term: 0)
                assert hold(constraints, values)
    assert eliminated > 40


@pytest.mark.parametrize("formula", ["(< m n)", "(>= m n)", "(distinct m n)", "(not (> m n))"])
def test_an_implicant_implies_any_atom_over_integers(formula):
    m, n = variable("m", "Int"), variable("n", "Int")
    [atom] = parse_assertions(f"(declare-const m Int) (declare-const n Int) (assert {formula})")
    abstraction = ArithmeticAbstraction([atom], Engine().context.languages)
    grid = [{m: i, n: j} for i, j in itertools.product(range(3), repeat=2)]
    for values in grid:
        implicant = LinearImplicant(abstraction, solver_with(values), Budget())
        implicant.justify([atom])
        assert hold(implicant.constraints, values)
        allowed = [other for other in grid if hold(implicant.constraints, other)]
        assert len({evaluate([atom], Model(other), Budget())[0] for other in allowed}) == 1

"""Random S-AFAs over three letters, and their meaning by the definition."""

from itertools import product

from intervals.charset import from_ranges, span
from strsolve.base.budget import Budget
from strsolve.languages.algebra.characters import CharAlgebra
from strsolve.languages.automata.alternating import SAFA
from strsolve.languages.automata.formulas import ALL, STATE, StateFormulas

LETTERS = (97, 98, 99)
ABC = CharAlgebra(span(97, 99))


def words(longest):
    return [word for n in range(longest + 1) for word in product(LETTERS, repeat=n)]


def random_label(rng):
    return from_ranges([(code, code) for code in rng.sample(LETTERS, rng.randint(1, 3))])


def random_formula(rng, formulas, states, depth=2):
    if depth == 0 or rng.random() < 0.3:
        return rng.choice([*states * 4, formulas.true, formulas.false])
    parts = [random_formula(rng, formulas, states, depth - 1) for _ in range(2)]
    return rng.choice([formulas.all_of, formulas.any_of])(parts)


def random_safa(rng, size=4, budget=None):
    formulas = StateFormulas(budget or Budget())
    states = [formulas.state(index, rng.random() < 0.4) for index in range(size)]
    edges = [
        [
            (random_label(rng), random_formula(rng, formulas, states))
            for _ in range(rng.randint(0, 3))
        ]
        for _ in states
    ]
    return SAFA(ABC, formulas, random_formula(rng, formulas, states), edges.__getitem__)


def holds(formula, value_of):
    if formula.kind == STATE:
        return value_of(formula)
    return (all if formula.kind == ALL else any)(holds(part, value_of) for part in formula.parts)


def accepts(automaton, word, formula=None):
    def state_accepts(state):
        if not word:
            return state.accepting
        edges = automaton.edges(state)
        return any(word[0] in guard and accepts(automaton, word[1:], to) for guard, to in edges)

    return holds(formula or automaton.initial, state_accepts)


def accepts_by_steps(automaton, word):
    formula = automaton.initial
    for letter in word:
        formula = automaton.step(formula, letter)[1]
    return formula.accepting


def states_of(automaton):
    return [formula for formula in automaton.reachable() if formula.kind == STATE]

"""The Parikh image allows exactly the costs that some word has."""

import itertools
import random

from intervals.charset import from_ranges, single
from smtlib_frontend.build import all_of, at_most, equal
from smtlib_frontend.terms import integer
from strsolve.base.budget import Budget
from strsolve.bridge.parikh import ParikhImage, check_connected
from strsolve.languages.algebra.characters import ALL_CHARS, CHARS, codes_of
from strsolve.languages.automata.cost_automata import add_code_to, add_to
from strsolve.languages.automata.sfa import SFA
from strsolve.languages.automata.sft import SFT
from strsolve.solver.engine import Engine

LABELS = [single(1), from_ranges([(2, 3)]), from_ranges([(1, 1), (4, 5)])]
LENGTH_AND_CODES = SFT([[(ALL_CHARS, (add_to(0, 1), add_code_to(1, 0)), 0)]], [0], {0: [()]})


def test_lengths_and_sums_of_codes():
    rng, context, found = random.Random(1), Engine().context, 0
    for _ in range(12):
        edges = [[(rng.choice(LABELS), rng.randrange(3)) for _ in range(2)] for _ in range(3)]
        sfa = SFA(CHARS, edges, [0], {rng.randrange(3)})
        words = [w for n in range(4) for w in itertools.product(range(1, 6), repeat=n)]
        expected = {sum(word) for word in words if sfa.accepts(word)}
        image, solver = ParikhImage(sfa, [LENGTH_AND_CODES], Budget()), context.arith_solver()
        solver.add(all_of([*image.constraints, at_most(image.cost(0, 0), integer(3))]))
        for wanted in range(16):
            solver.push()
            solver.add(equal(image.cost(0, 1), integer(wanted)))
            assert check_connected(solver, [image]) == (wanted in expected)
            if wanted in expected:
                word = codes_of(image.word(solver))
                assert sfa.accepts(word) and sum(word) == wanted and len(word) <= 3
                found += 1
            solver.pop()
    assert found > 50

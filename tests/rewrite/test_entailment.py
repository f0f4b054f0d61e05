import random

from smtlib_frontend.operators import INT, SIGNATURES, STRING
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.languages.regex.languages import Languages
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.terms import TermGenerator

OPERATORS = [op for op in SIGNATURES if "re." not in op and "_re" not in op]


def test_ranges_and_comparisons_hold_in_sampled_models():
    generator = TermGenerator(random.Random(3), OPERATORS)
    rewriter = Rewriter(Languages())
    known, proofs = rewriter.entailment, 0
    for index in range(150):
        root = rewriter.rewrite(generator.term([INT, STRING][index % 2], 3))
        terms = [term for term in postorder([root]) if term.sort in (INT, STRING)][-10:]
        ordered = [(a, b) for a in terms for b in terms if a is not b and known.at_most(a, b)]
        proofs += len(ordered)
        for _ in range(10):
            values = evaluate(terms, Model(generator.assignment()), Budget())
            sizes = {t: len(v) if t.sort == STRING else v for t, v in zip(terms, values)}
            assert not any(known.range(term).excludes(sizes[term]) for term in terms), root
            assert all(sizes[a] + known.less(a, b) <= sizes[b] for a, b in ordered), root
    assert proofs > 500

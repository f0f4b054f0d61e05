"""No step loses a solution: each one can be followed through the graph to an uncovered vertex.

An answer of `sat` would not show this, since any other solution brings it about too.
"""

import itertools
from random import Random

import pytest

from scripts.fuzzing.kinds.word_equations import Formula
from smtlib_frontend.build import all_of, equal
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import integer, variable
from strsolve.base.model import Model
from strsolve.languages.algebra.base import set_bits
from strsolve.solver.engine import Engine
from strsolve.solver.procedures.equations.graph import NielsenGraph
from strsolve.solver.procedures.equations.length_formulas import (
    CounterSystem,
    fresh_lengths,
)
from strsolve.solver.procedures.equations.system import ANYWHERE, AT_END, AT_START
from strsolve.solver.procedures.equations.word_problem import WordProblem
from strsolve.solver.procedures.equations.words import decomposed
from strsolve.solver.procedures.interface import Problem
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.verify.evaluator.evaluate import evaluate

SHORT_WORDS = ["".join(word) for size in range(4) for word in itertools.product("ab", repeat=size)]


def text_of(word, values):
    return "".join(values.get(symbol, symbol) for symbol in word)


def holds(system, values, regular):
    def is_equal(pair):
        return text_of(pair[0], values) == text_of(pair[1], values)

    def is_excluded(text, pattern, place):
        test = {ANYWHERE: str.__contains__, AT_START: str.startswith, AT_END: str.endswith}[place]
        return not test(text_of(text, values), text_of(pattern, values))

    def is_member(word, sources, targets):
        path = regular._forward.between(set_bits(sources), set(set_bits(targets)))
        return path.accepts(map(ord, text_of(word, values)))

    lengths = {name: len(value) for name, value in values.items()}
    return (
        all(map(is_equal, system.equations))
        and all(set(values[chr(code)]) <= {letter} for code, letter in system.powers.items())
        and all(form.value_at(lengths) >= 0 for form in system.inequalities)
        and not any(all(map(is_equal, group)) for group in system.disequations)
        and all(is_excluded(*exclusion) for exclusion in system.non_containments)
        and all(is_member(*membership) for membership in system.memberships)
    )


def values_after(substitutions, values):
    """The values that the substitutions turn into the given ones, if there are any."""
    for name, image in substitutions:
        before, itself, after = image.partition(name)
        value, start, end = values[name], text_of(before, values), text_of(after, values)
        middle = value[len(start) : len(value) - len(end)] if itself else ""
        if start + middle + end != value:
            return None
        values = {**values, name: middle}
    return values


def reaches_an_uncovered_vertex(graph, values, regular):
    pending, seen = [(graph.vertices[0], values)], set()
    while pending:
        vertex, values = pending.pop()
        if not vertex.is_covered:
            return True
        for substitutions, target in vertex.edges:
            after = values_after(substitutions, values)
            if (
                after
                and (target, *after.values()) not in seen
                and holds(target.system, after, regular)
            ):
                seen.add((target, *after.values()))
                pending.append((target, after))
    return False


def planted(seed):
    """A word problem with no variables of its own, its explored graph, and solutions to it."""
    rng = Random(seed)
    formula = Formula(rng)
    literals = [formula.equation() for _ in range(rng.choice([1, 1, 2]))]
    conditions = [formula.side_condition() for _ in range(rng.randint(0, 3))]
    literals += [c for c in conditions if not c.startswith(("(str.con", "(str.pre", "(str.suf"))]
    text = "".join(f"(declare-const {name} String)" for name in formula.values)
    text += "".join(f"(assert {literal})" for literal in literals if "replace" not in literal)
    context = Engine().context
    rewriter = Rewriter(context.languages)
    assertions = [rewriter.rewrite(assertion) for assertion in parse_assertions(text)]
    word_problem = WordProblem(Problem(assertions, context))
    graph = NielsenGraph(word_problem.alternatives, word_problem.regular, context.budget)
    while len(graph.vertices) < 40 and not graph.is_finished():
        graph.unexamined.clear()
        if not graph.is_finished():
            graph.expand()
    candidates = [formula.values]
    candidates += [{name: rng.choice(SHORT_WORDS) for name in formula.values} for _ in range(25)]
    solutions = []
    for candidate in candidates:
        model = Model({variable(name, "String"): value for name, value in candidate.items()})
        if all(term in model.values for term in word_problem.symbols) and all(
            evaluate(assertions, model, context.budget)
        ):
            solutions.append(
                {name: model.values[term] for term, name in word_problem.symbols.items()}
            )
    return context, word_problem, graph, [solution for solution in solutions if solution]


@pytest.mark.parametrize("block", range(4))
def test_the_graph_keeps_every_solution(block):
    followed = 0
    for seed in range(100 * block, 100 * block + 100):
        _, word_problem, graph, solutions = planted(seed)
        for solution in solutions:
            assert reaches_an_uncovered_vertex(graph, solution, word_problem.regular), seed
        followed += len(solutions)
    assert followed >= 50


def test_formulas_admit_the_lengths_of_every_solution():
    checked = 0
    for seed in range(1000, 1080):
        context, word_problem, graph, solutions = planted(seed)
        if solutions:
            lengths = fresh_lengths(list(word_problem.symbols.values()))
            solver = context.arith_solver()
            solver.add(CounterSystem(graph, word_problem.regular, context.budget).formula(lengths))
            for solution in solutions[:3]:
                pins = [equal(lengths[name], integer(len(word))) for name, word in solution.items()]
                assert solver.check([all_of(pins)]), seed
                checked += 1
    assert checked >= 40


def test_decomposing_keeps_the_meaning():
    rng = Random(0)
    _, power_of_a, other_power_of_a, power_of_b = names = [chr(0x30000 + i) for i in range(4)]
    powers = {ord(power_of_a): "a", ord(other_power_of_a): "a", ord(power_of_b): "b"}
    choices = [["", "a", "b", "ab"], ["", "a", "aa"], ["", "a"], ["", "b"]]
    assignments = [dict(zip(names, row)) for row in itertools.product(*choices)]
    for _ in range(500):
        left, right = ("".join(rng.choices(["a", "b", *names], k=rng.randint(0, 5))) for _ in "lr")
        parts = decomposed(left, right, powers)
        for values in assignments:
            all_hold = parts is not None and all(
                text_of(u, values) == text_of(v, values) for u, v in parts
            )
            assert all_hold == (text_of(left, values) == text_of(right, values)), (left, right)

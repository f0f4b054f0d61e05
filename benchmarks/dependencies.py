"""What python-sat and OxiDD gain, by CPU time with and without each.

    python -m benchmarks.dependencies CORPUS/files/regex-boolean

It needs the uncompiled source, since it replaces parts of it.
"""

import argparse
import os
import random
import time
from functools import cache
from pathlib import Path
from unittest.mock import patch

from smtlib_frontend.parser import parse_assertions
from strsolve.algebra import propositions
from strsolve.automata.congruence import Congruence
from strsolve.budget import Budget
from strsolve.engine import Engine
from strsolve.logics.mona_parser import parse_mona
from strsolve.logics.mso import Decider
from strsolve.model import Unknown
from tests.support.logic_formulas import distribution_mso, random_mso

SECONDS = 3
LEAF = 1 << 30


class PlainBdd:
    """The textbook BDD in Python, with what strsolve uses of OxiDD's interface."""

    def __init__(self, variable, high, low):
        self.variable, self.high, self.low = variable, high, low

    def __and__(self, other):
        return ite(self, other, FALSE)

    def __or__(self, other):
        return ite(self, TRUE, other)

    def __invert__(self):
        return ite(self, FALSE, TRUE)

    def imp(self, other):
        return ite(self, other, TRUE)

    def imp_strict(self, other):
        return ite(self, FALSE, other)

    def exists(self, other):
        return exists(self, other.variable)

    def satisfiable(self):
        return self is not FALSE

    def valid(self):
        return self is TRUE

    def node_var(self):
        return None if self.variable == LEAF else self.variable

    def cofactors(self):
        return None if self.variable == LEAF else (self.high, self.low)


TRUE, FALSE = PlainBdd(LEAF, None, None), PlainBdd(LEAF, None, None)


@cache
def node(variable, high, low):
    return high if high is low else PlainBdd(variable, high, low)


@cache
def ite(condition, then, otherwise):
    if condition.variable == LEAF or then is otherwise:
        return otherwise if condition is FALSE else then
    parts = condition, then, otherwise
    top = min(condition.variable, then.variable, otherwise.variable)
    high = ite(*[part.high if part.variable == top else part for part in parts])
    return node(top, high, ite(*[part.low if part.variable == top else part for part in parts]))


@cache
def exists(label, variable):
    if label.variable >= variable:
        return label.high | label.low if label.variable == variable else label
    return node(label.variable, exists(label.high, variable), exists(label.low, variable))


class PlainManager:
    def __init__(self, *sizes):
        self._count = 0
        for table in (node, ite, exists):
            table.cache_clear()

    def true(self):
        return TRUE

    def false(self):
        return FALSE

    def add_vars(self, count):
        self._count += count
        return range(self._count - count, self._count)

    def var(self, number):
        return node(number, TRUE, FALSE)


def timed(function, *arguments):
    started = time.process_time()
    return function(*arguments), time.process_time() - started


def bisimulate(problems):
    return sum(not isinstance(Engine().check(each, SECONDS), Unknown) for each in problems)


def decide(texts):
    for program in map(parse_mona, texts):
        decider = Decider(program, Budget())
        decider.example(program.formula)
        decider.counterexample(program.formula)
    return len(texts)


def compare(title, function, inputs, replacement):
    with_it = timed(function, inputs)
    with replacement:
        without = timed(function, inputs)
    cells = [f"{solved} in {seconds:.1f} s" for solved, seconds in (with_it, without)]
    print(f"| {title} ({len(inputs)}) | {' | '.join(cells)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("regexes", type=Path, help="a folder of regex problems")
    paths = sorted(parser.parse_args().regexes.glob("*.smt2"))
    os.environ["STRSOLVE_ONLY"] = "Bisimulation"
    print("| problems | solved with it | without |\n| --- | --- | --- |")
    problems = [parse_assertions(path.read_text(encoding="latin-1")) for path in paths]
    no_sat_solver = patch.object(Congruence, "_ask_sat_solver", lambda *arguments: False)
    compare("python-sat: regexes", bisimulate, problems, no_sat_solver)
    rngs = map(random.Random, range(200))
    texts = [random_mso(rng, rng.randint(3, 20)) for rng in rngs]
    plain = patch.object(propositions, "BDDManager", PlainManager)
    compare("OxiDD: random MSO", decide, texts, plain)
    compare("OxiDD: MSO, many variables", decide, [distribution_mso(n) for n in (50, 100)], plain)


if __name__ == "__main__":
    main()

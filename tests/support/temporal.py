"""Temporal formulas as the command reads them, and all short traces."""

from itertools import product

from smtlib_frontend.terms import variable
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.cli.logic import OwnTheory
from strsolve.languages.algebra.predicates import Predicates
from strsolve.languages.automata.buchi_emptiness import Lasso
from strsolve.logics.sequences import Sequences
from strsolve.logics.temporal_parser import parse_temporal
from strsolve.logics.vocabulary import Vocabulary


class Temporal:
    def __init__(self, finite=False, seconds=None, **sorts):
        self.budget = Budget(seconds=seconds)
        self.algebra = Predicates(OwnTheory(self.budget), self.budget)
        self.sequences = Sequences(self.algebra, self.budget)
        self.vocabulary = Vocabulary(sorts)
        self.finite = finite

    def parse(self, text):
        return parse_temporal(text, self.vocabulary.read_atom, self.finite)

    def label(self, text):
        return self.sequences.label(self.parse(text))


def letter(names):
    return Model({variable(name, "Bool"): True for name in names})


LETTERS = [letter(names) for names in ("", "a", "b", "ab")]


def traces(longest, shortest=1):
    for length in range(shortest, longest + 1):
        yield from map(list, product(LETTERS, repeat=length))


def lassos(longest):
    for trace in traces(longest):
        yield from (Lasso(trace[:cut], trace[cut:]) for cut in range(len(trace)))

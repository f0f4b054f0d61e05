"""A few assertions over every operator."""

from __future__ import annotations

from random import Random

from fuzzing.grammar import Grammar


def generate(rng: Random) -> str:
    grammar = Grammar(rng)
    return grammar.script([grammar.term("B", rng.randint(1, 3)) for _ in range(rng.randint(1, 5))])

"""Assignments, joins of branches and tests, as a symbolic executor writes them."""

from __future__ import annotations

from random import Random

from fuzzing.grammar import Grammar


def generate(rng: Random) -> str:
    grammar = Grammar(rng)
    assertions = []
    for _ in range(rng.randint(2, 5)):
        sort = rng.choice("SSSSIIB")
        first, second, test = grammar.term(sort, 1), grammar.term(sort, 1), grammar.term("B", 1)
        if sort == "S" and rng.random() < 0.3:
            left, right = grammar.declare("S"), grammar.declare("S")
            assertions.append(f"(str.in_re {left} {grammar.term('R', 2)})")
            first = f"(str.++ {left} {grammar.literal()} {right})"
        name = grammar.declare(sort)
        assertions.append(
            rng.choice(
                [
                    f"(= {name} {first})",
                    f"(= {first} {name})",
                    f"(and (= {name} {first}) (= {name} {second}))",
                    f"(or (= {name} {first}) (= {name} {second}))",
                    f"(or (and (= {name} {first}) {grammar.term('B', 1)}) {test})",
                    f"(ite {test} (= {name} {first}) (= {name} {second}))",
                ]
            )
        )
    assertions += [grammar.term("B", rng.randint(1, 2)) for _ in range(rng.randint(1, 4))]
    return grammar.script(assertions)

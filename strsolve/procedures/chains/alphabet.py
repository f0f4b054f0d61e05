"""The few letters that stand for all characters."""

from __future__ import annotations

from intervals.charset import CharSet, single
from strsolve.algebra.characters import CHARS
from strsolve.automata.sft import COPY, evaluate_output
from strsolve.procedures.chains.reading import Network


def representatives(network: Network) -> list[str]:
    """Letters that suffice for a solution, if there is one.

    Take the classes of characters that no stage tells apart, writes as a constant, or shifts.
    Renaming within a class commutes with every stage, so it keeps equations, memberships and
    lengths. A disequation rests on one pair of characters, and k + 1 names keep k pairs apart.
    """
    labels: dict[CharSet, None] = {}
    for transducer in [stage.transducer for tape in network.tapes for stage in tape.stages]:
        codes = [code for ends in transducer.final.values() for end in ends for code in end]
        for row in transducer.edges:
            for label, output, _ in row:
                labels[label] = None
                for function in output:
                    if function >= 0:
                        codes.append(function)
                    elif function != COPY:
                        moved = [label.nth(index) for index in range(len(label))]
                        codes += moved + [evaluate_output(function, code) for code in moved]
        labels.update({single(code): None for code in sorted(set(codes))})
    names = 1 + sum([not comparison.is_equal for comparison in network.comparisons])
    letters = []
    for block, _ in CHARS.minterms(list(labels)):
        for _ in range(min(names, len(block))):
            code = CHARS.pick(block)
            letters.append(chr(code))
            block = block - single(code)
    return sorted(letters, key=lambda letter: not letter.isprintable())

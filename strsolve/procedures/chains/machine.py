"""A network of transducers as one finite machine with several outputs, over a few letters."""

from __future__ import annotations

from intervals.charset import CharSet, single
from strsolve.algebra.characters import CHARS
from strsolve.automata.sfa import Numbering
from strsolve.automata.sft import COPY, SFT, evaluate_output
from strsolve.budget import Budget, Unsupported
from strsolve.procedures.chains.reading import Network

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

# The letter read, or "" out of START and into END; what each track receives; the target.
Edge = tuple[str, tuple[str, ...], int]
Machine = list[list[Edge]]

START: Final = 0
END: Final = 1

_MAX_EDGES: Final = 1_000_000


def representatives(network: Network) -> list[str]:
    """Letters that suffice for a solution, if there is one.

    Take the classes of characters that no stage tells apart, writes as a constant, or shifts.
    Renaming within a class commutes with every stage, so it keeps equations, memberships and
    lengths. A disequation rests on one pair of characters, and k + 1 names keep k pairs apart.
    """
    labels: dict[CharSet, None] = {}
    for _, transducer in network.stages:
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


class MachineBuilder:
    """The product of a network's stages. `build` goes on after `OutOfSteps`."""

    def __init__(self, network: Network, budget: Budget) -> None:
        self._budget = budget
        self._letters = representatives(network)
        self._stages = [(text, _Stage(transducer, budget)) for text, transducer in network.stages]
        self._tracks = list(network.tracks.values())
        self._states = Numbering()
        self._states.of("start")
        self._states.of("end")
        starts: list[tuple[int, ...]] = [()]
        for _, transducer in network.stages:
            budget.spend(len(starts) * len(transducer.initial))
            starts = [(*start, state) for start in starts for state in transducer.initial]
        silent = tuple(["" for _ in self._tracks])
        self._machine: Machine = [[("", silent, self._states.of(start)) for start in starts], []]
        self._size = 0

    def build(self) -> Machine:
        machine = self._machine
        while len(machine) < len(self._states.items):
            joint = self._states.items[len(machine)]
            machine.append(
                [e for letter in ["", *self._letters] for e in self._edges(joint, letter)]
            )
            self._size += len(machine[-1])
            if self._size > _MAX_EDGES:
                raise Unsupported("the product of the transducers is too large")
        return machine

    def _edges(self, joint: tuple[int, ...], letter: str) -> list[Edge]:
        """The ways to read a letter or, given none, to end."""
        runs: list[tuple[list[str], list[int]]] = [([letter], [])]
        for (text, stage), state in zip(self._stages, joint):
            longer = []
            for texts, targets in runs:
                self._budget.spend(1 + len(texts) // 32)
                for output, target in stage.read(state, texts[text], not letter):
                    longer.append(([*texts, output], [*targets, target]))
            runs = longer
            if not runs:
                break
        return [
            (
                letter,
                tuple([texts[track] for track in self._tracks]),
                self._states.of(tuple(targets)) if letter else END,
            )
            for texts, targets in runs
        ]


class _Stage:
    def __init__(self, transducer: SFT, budget: Budget) -> None:
        self._transducer = transducer
        self._budget = budget
        self._known: dict[tuple[int, str, bool], list[tuple[str, int]]] = {}

    def read(self, start: int, word: str, is_last: bool) -> list[tuple[str, int]]:
        """The (output, state) of each run on a word."""
        key = (start, word, is_last)
        if key not in self._known:
            runs = [("", start)]
            for char in word:
                runs = self._after(runs, ord(char))
            if is_last:
                endings = [
                    written + _text(ending, 0)
                    for written, state in runs
                    for ending in self._transducer.final.get(state, [])
                ]
                runs = [(ending, 0) for ending in dict.fromkeys(endings)]
            self._known[key] = runs
        return self._known[key]

    def _after(self, runs: list[tuple[str, int]], code: int) -> list[tuple[str, int]]:
        longer: dict[tuple[str, int], None] = {}
        for written, state in runs:
            edges = self._transducer.edges[state]
            self._budget.spend(2 + len(edges) // 4 + len(written) // 256)
            for label, output, target in edges:
                if code in label:
                    longer[written + _text(output, code), target] = None
        return list(longer)


def _text(output: tuple[int, ...], code: int) -> str:
    return "".join([chr(evaluate_output(function, code)) for function in output])


def mirrored(machine: Machine, budget: Budget) -> Machine:
    """The machine that reads and writes everything backwards."""
    swapped = {START: END, END: START}
    mirror: Machine = [[] for _ in machine]
    for source, row in enumerate(machine):
        budget.spend(1 + len(row))
        for letter, outputs, target in row:
            backwards = tuple([output[::-1] for output in outputs])
            edge = (letter, backwards, swapped.get(source, source))
            mirror[swapped.get(target, target)].append(edge)
    return mirror


def predecessors(machine: Machine, budget: Budget) -> list[list[tuple[int, tuple[str, ...]]]]:
    """For each state, the source and the outputs of each edge into it."""
    entering: list[list[tuple[int, tuple[str, ...]]]] = [[] for _ in machine]
    for source, row in enumerate(machine):
        budget.spend(1 + len(row) // 4)
        for _, outputs, target in row:
            entering[target].append((source, outputs))
    return entering

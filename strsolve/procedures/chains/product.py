"""The stages of a tape as one machine."""

from __future__ import annotations

from strsolve.automata.sft import SFT, evaluate_output
from strsolve.budget import Budget
from strsolve.procedures.chains.machine import END, Builder, Edge
from strsolve.procedures.chains.tapes import Tape


class Product(Builder):
    """A state is the index of the source that is being read, then the state of each stage."""

    def __init__(self, tape: Tape, tags: list[str], letters: list[str], budget: Budget) -> None:
        super().__init__("start", "end")
        self._budget = budget
        self._tape = tape
        self._tags = tags
        self._letters = letters
        self._readers = [_Reader(stage.transducer, budget) for stage in tape.stages]
        starts: list[tuple[int, ...]] = [(0,)]
        for stage in tape.stages:
            budget.spend(len(starts) * len(stage.transducer.initial))
            starts = [(*start, state) for start in starts for state in stage.transducer.initial]
        silent = tuple(["" for _ in tape.tracks])
        self.machine += [[("", silent, self.states.of(start)) for start in starts], []]

    def row(self, state: int) -> list[Edge]:
        joint = self.states.items[state]
        return [edge for letter in ["", *self._letters] for edge in self._edges(joint, letter)]

    def _edges(self, joint: tuple[int, ...], letter: str) -> list[Edge]:
        """The ways to read a letter or, given none, to end the source."""
        tape, source = self._tape, joint[0]
        inputs = [letter if index == source else "" for index in range(len(tape.sources))]
        runs: list[tuple[list[str], list[int]]] = [(inputs, [source if letter else source + 1])]
        for stage, reader, state in zip(tape.stages, self._readers, joint[1:]):
            is_last = not letter and stage.last == source
            longer = []
            for texts, targets in runs:
                self._budget.spend(1 + len(texts) // 32)
                for output, target in reader.read(state, _row(texts, stage.texts), is_last):
                    longer.append(([*texts, output], [*targets, target]))
            runs = longer
            if not runs:
                break
        return [
            (
                letter and self._tags[source] + letter,
                tuple([_row(texts, track) for track in tape.tracks]),
                self.states.of(tuple(targets)) if targets[0] < len(inputs) else END,
            )
            for texts, targets in runs
        ]


def _row(texts: list[str], chosen: list[int]) -> str:
    return texts[chosen[0]] if len(chosen) == 1 else "".join([texts[index] for index in chosen])


class _Reader:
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

"""The product of a cascade's stages, as one multitrack machine."""

from __future__ import annotations

from strsolve.base.budget import (
    CHARACTERS_PER_STEP,
    COPIES_PER_STEP,
    ITEMS_PER_STEP,
    STEPS_TO_VISIT,
    Budget,
)
from strsolve.languages.automata.sft import SFT, output_text
from strsolve.solver.procedures.chains.cascades import Cascade
from strsolve.solver.procedures.chains.multitrack import END, MultitrackBuilder, TrackEdge


class CascadeProduct(MultitrackBuilder):
    """A state is the index of the source that is being read, then the state of each stage."""

    def __init__(
        self, cascade: Cascade, tags: list[str], letters: list[str], budget: Budget
    ) -> None:
        super().__init__("start", "end")
        self._budget = budget
        self._cascade = cascade
        self._tags = tags
        self._letters = letters
        self._stage_runs = [_StageRuns(stage.transducer, budget) for stage in cascade.stages]
        starts: list[tuple[int, ...]] = [(0,)]
        for stage in cascade.stages:
            budget.spend(len(starts) * len(stage.transducer.initial))
            starts = [(*start, state) for start in starts for state in stage.transducer.initial]
        silent = tuple(["" for _ in cascade.tracks])
        self.machine += [[("", silent, self.states.of(start)) for start in starts], []]

    def row(self, state: int) -> list[TrackEdge]:
        joint = self.states.items[state]
        return [edge for letter in ["", *self._letters] for edge in self._edges(joint, letter)]

    def _edges(self, joint: tuple[int, ...], letter: str) -> list[TrackEdge]:
        """The ways to read a letter or, given none, to end the source."""
        cascade, source = self._cascade, joint[0]
        inputs = [letter if index == source else "" for index in range(len(cascade.sources))]
        runs: list[tuple[list[str], list[int]]] = [(inputs, [source if letter else source + 1])]
        for stage, stage_runs, state in zip(cascade.stages, self._stage_runs, joint[1:]):
            is_last = not letter and stage.last == source
            longer = []
            for texts, targets in runs:
                self._budget.spend(1 + len(texts) // COPIES_PER_STEP)
                for output, target in stage_runs.read(
                    state, _concatenated(texts, stage.texts), is_last
                ):
                    longer.append(([*texts, output], [*targets, target]))
            runs = longer
            if not runs:
                break
        return [
            (
                letter and self._tags[source] + letter,
                tuple([_concatenated(texts, track) for track in cascade.tracks]),
                self.states.of(tuple(targets)) if targets[0] < len(inputs) else END,
            )
            for texts, targets in runs
        ]


def _concatenated(texts: list[str], chosen: list[int]) -> str:
    return texts[chosen[0]] if len(chosen) == 1 else "".join([texts[index] for index in chosen])


class _StageRuns:
    """The runs of one transducer on concrete words, cached."""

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
                    written + output_text(ending, 0)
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
            self._budget.spend(
                STEPS_TO_VISIT + len(edges) // ITEMS_PER_STEP + len(written) // CHARACTERS_PER_STEP
            )
            for label, output, target in edges:
                if code in label:
                    longer[written + output_text(output, code), target] = None
        return list(longer)

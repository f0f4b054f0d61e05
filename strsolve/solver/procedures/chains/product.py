"""The product of a cascade's stages, as one multitrack machine."""

from __future__ import annotations

from strsolve.base.budget import (
    COPIES_PER_STEP,
    Budget,
)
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
        for stage, state in zip(cascade.stages, joint[1:]):
            is_last = not letter and stage.last == source
            longer = []
            for texts, targets in runs:
                self._budget.spend(1 + len(texts) // COPIES_PER_STEP)
                for output, target in stage.read(state, _concatenated(texts, stage.texts), is_last):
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

"""Small machines that rewrite the output of a transducer without looking at the copied text."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from intervals.charset import CharSet
from strsolve.base.budget import STEPS_TO_BUILD, STEPS_TO_VISIT, Budget
from strsolve.languages.automata.operations import closure
from strsolve.languages.automata.sfa import Numbering
from strsolve.languages.automata.sft import SFT, Output

# The states that an editor may go to on a symbol, each with what it writes.
Edits = list[tuple[Any, Output]]


def edited(
    sft: SFT,
    starts: Sequence[Any],
    read: Callable[[Any, int], Edits],
    budget: Budget,
    is_final: Callable[[Any], bool] = lambda state: True,
) -> SFT:
    """`read` gets each symbol of the output, `COPY` too. The editor must end in a final state."""

    def runs(state: Any, output: Output) -> Edits:
        found: Edits = [(state, ())]
        for symbol in output:
            budget.spend(STEPS_TO_BUILD * len(found))
            found = [(to, text + more) for at, text in found for to, more in read(at, symbol)]
        return found

    pairs = Numbering()
    initial = [pairs.of((state, start)) for state in sft.initial for start in starts]
    edges: list[list[tuple[CharSet, Output, int]]] = []
    final: dict[int, list[Output]] = {}
    for state, editor in pairs.items:
        for output in sft.final.get(state, []):
            for last, written in runs(editor, output):
                if is_final(last):
                    final.setdefault(len(edges), []).append(written)
        edges.append(
            [
                (label, written, pairs.of((target, following)))
                for label, output, target in sft.edges[state]
                for following, written in runs(editor, output)
            ]
        )
    return compacted(SFT(edges, initial, final), budget)


def compacted(sft: SFT, budget: Budget) -> SFT:
    """Without dead states, and with bisimilar states merged. Precondition: all are reachable."""
    sources: list[list[int]] = [[] for _ in sft.edges]
    for source, row in enumerate(sft.edges):
        for _, _, target in row:
            sources[target].append(source)
    # A dead state is in no block.
    live = sorted(closure(sft.final, sources))
    block_of = dict.fromkeys(live, 0)

    def row_of(state: int) -> dict[tuple[Output, int], CharSet]:
        budget.spend(STEPS_TO_VISIT * len(sft.edges[state]))
        labels: dict[tuple[Output, int], CharSet] = {}
        for label, output, target in sft.edges[state]:
            if target in block_of:
                key = (output, block_of[target])
                labels[key] = labels[key] | label if key in labels else label
        return labels

    blocks, unstable = [live], {0}
    while unstable:
        number = unstable.pop()
        alike: dict[object, list[int]] = {}
        for state in blocks[number]:
            behaviour = (frozenset(row_of(state).items()), frozenset(sft.final.get(state, [])))
            alike.setdefault(behaviour, []).append(state)
        blocks[number], *others = sorted(alike.values(), key=len, reverse=True) or [[]]
        for members in others:
            block_of.update(dict.fromkeys(members, len(blocks)))
            blocks.append(members)
        moved = [state for members in others for state in members]
        unstable.update([block_of[source] for state in moved for source in sources[state]])
    members = [block[0] for block in blocks if block]
    return SFT(
        [[(label, *key) for key, label in row_of(state).items()] for state in members],
        sorted({block_of[state] for state in sft.initial if state in block_of}),
        {block_of[state]: sft.final[state] for state in members if state in sft.final},
    )

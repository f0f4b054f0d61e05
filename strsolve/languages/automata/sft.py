"""Symbolic finite transducers over characters.

Kan, "Certified Symbolic Transducer with Applications in String Solving", §3. Image and pre-image
are both a composition with an automaton, followed by a projection.
"""

from __future__ import annotations

from intervals.charset import CharSet, single
from smtlib_frontend.hints import Callable, Final, mypyc_attr
from strsolve.base.budget import (
    COPIES_PER_STEP,
    ITEMS_PER_STEP,
    STEPS_TO_BUILD,
    STEPS_TO_VISIT,
    Budget,
    check_witness_length,
)
from strsolve.languages.algebra.base import Label
from strsolve.languages.algebra.characters import ALL_CHARS, CHARS
from strsolve.languages.automata.operations import closure, complement, remove_epsilon, trim
from strsolve.languages.automata.sfa import SFA, Numbering, crawl

# An output is a tuple of functions of the character read. One that is at least 0 is that
# constant; `COPY + k`, which is negative, is the character read plus k.
Output = tuple[int, ...]
COPY: Final = -(1 << 61)


class SFT:
    """Each edge reads one character. `final[state]` lists constant outputs that may end a run.

    Precondition: no output depends on the character read at more than one place.
    """

    def __init__(
        self,
        edges: list[list[tuple[CharSet, Output, int]]],
        initial: list[int],
        final: dict[int, list[Output]],
    ) -> None:
        self.edges = edges
        self.initial = initial
        self.final = final

    def size(self) -> int:
        return len(self.edges)

    def between(self, initial: list[int], final: dict[int, list[Output]]) -> SFT:
        """The same edges with other ends."""
        return SFT(self.edges, initial, final)

    def apply(self, text: str, budget: Budget) -> str:
        """The output for a text. Precondition: total and functional."""
        parts = [output_text(output, code) for output, code in self.run(text, budget)]
        check_witness_length(sum([len(part) for part in parts]))
        return "".join(parts)

    def run(self, text: str, budget: Budget) -> list[tuple[Output, int]]:
        """The (output, character) of each edge of some accepting run, then its ending.

        Linear in the text. Precondition: there is such a run.
        """
        # For each position and each state reached there: the state before, and what was written.
        layers: list[dict[int, tuple[int, Output]]] = [dict.fromkeys(self.initial, (0, ()))]
        for char in text:
            code = ord(char)
            budget.spend(STEPS_TO_VISIT * len(layers[-1]))
            layers.append(
                {
                    target: (state, output)
                    for state in layers[-1]
                    for label, output, target in self.edges[state]
                    if code in label
                }
            )
        state = next(last for last in layers[-1] if last in self.final)
        backwards = [(self.final[state][0], 0)]
        for position in range(len(text), 0, -1):
            state, output = layers[position][state]
            backwards.append((output, ord(text[position - 1])))
        return backwards[::-1]


@mypyc_attr(allow_interpreted_subclasses=True)
class RegularPreimages:
    """A total string function that no transducer computes, but that keeps pre-images regular."""

    def preimage(self, outputs: SFA) -> SFA:
        """The inputs whose output is in `outputs`. A superset is sound, but finds fewer models."""
        raise NotImplementedError

    def image(self, inputs: SFA) -> SFA:
        """A superset of the outputs for `inputs`."""
        raise NotImplementedError


def evaluate_output(function: int, code: int) -> int:
    return function if function >= 0 else code + function - COPY


def output_text(output: Output, code: int) -> str:
    """What an edge writes on reading the character `code`."""
    return "".join([chr(evaluate_output(function, code)) for function in output])


def from_automaton(sfa: SFA, output: Output) -> SFT:
    """The transducer that accepts what `sfa` does, and writes `output` for each character."""
    edges = [[(label, output, target) for label, target in row] for row in sfa.edges]
    return SFT(edges, sfa.initial, {state: [()] for state in sfa.final})


def restricted(sft: SFT, alphabet: CharSet) -> SFT:
    """For the inputs over `alphabet` alone."""
    labels = {label for row in sft.edges for label, _, _ in row}
    within = {label: label & alphabet for label in labels}
    edges = [[(within[on], out, to) for on, out, to in row if within[on]] for row in sft.edges]
    return SFT(edges, sft.initial, sft.final)


def compose(first: SFT, second: SFT, budget: Budget) -> SFT:
    """`second` applied to the outputs of `first`."""
    pairs = Numbering()
    initial = [pairs.of((p, q)) for p in first.initial for q in second.initial]
    edges: list[list[tuple[CharSet, Output, int]]] = []
    final: dict[int, list[Output]] = {}
    for p, q in pairs.items:
        labels: dict[tuple[Output, int], CharSet] = {}
        for label, middle, target in first.edges[p]:
            for guard, output, state in _read(second, q, label, middle, budget):
                key = (output, pairs.of((target, state)))
                labels[key] = labels[key] | guard if key in labels else guard
        endings = [
            out for last in first.final.get(p, []) for out in outputs_from(second, q, last, budget)
        ]
        if endings:
            final[len(edges)] = list(dict.fromkeys(endings))
        edges.append([(guard, output, target) for (output, target), guard in labels.items()])
    return SFT(edges, initial, final)


def completed(sft: SFT, budget: Budget) -> SFT:
    """The total transducer that writes nothing where `sft` has no output."""
    others = trim(complement(domain(sft, budget), budget), budget)
    offset, silent = sft.size(), from_automaton(others, ())
    edges = [[(label, output, to + offset) for label, output, to in row] for row in silent.edges]
    final = {state + offset: ends for state, ends in silent.final.items()}
    initial = [state + offset for state in silent.initial]
    return SFT(sft.edges + edges, sft.initial + initial, {**sft.final, **final})


def reversed_transducer(sft: SFT) -> SFT:
    """Reads and writes backwards. Each way to end becomes an initial state, which writes it."""
    edges: list[list[tuple[CharSet, Output, int]]] = [[] for _ in sft.edges]
    for source, row in enumerate(sft.edges):
        for label, output, target in row:
            edges[target].append((label, output[::-1], source))
    final: dict[int, list[Output]] = {state: [()] for state in sft.initial}
    initial = []
    for state, endings in sft.final.items():
        for ending in [each[::-1] for each in endings]:
            if state in sft.initial:
                final[len(edges)] = [ending]
            initial.append(len(edges))
            edges.append([(label, ending + output, to) for label, output, to in edges[state]])
    return SFT(edges, initial, final)


def trimmed(sft: SFT, budget: Budget) -> SFT:
    """Without the states from which no run can end."""
    sources: list[list[int]] = [[] for _ in sft.edges]
    for source, row in enumerate(sft.edges):
        budget.spend(1 + len(row) // ITEMS_PER_STEP)
        for _, _, target in row:
            sources[target].append(source)
    numbers = {state: new for new, state in enumerate(sorted(closure(sft.final, sources)))}
    edges = [
        [(label, output, numbers[to]) for label, output, to in sft.edges[state] if to in numbers]
        for state in numbers
    ]
    initial = [numbers[state] for state in sft.initial if state in numbers]
    return SFT(edges, initial, {numbers[state]: ends for state, ends in sft.final.items()})


def in_parallel(
    first: SFT, second: SFT, join: Callable[[Output, Output], Output], budget: Budget
) -> SFT:
    """Runs both on one word, and writes what `join` makes of their outputs at each step."""
    pairs = Numbering()
    initial = [pairs.of((p, q)) for p in first.initial for q in second.initial]
    edges: list[list[tuple[CharSet, Output, int]]] = []
    final: dict[int, list[Output]] = {}
    for p, q in pairs.items:
        budget.spend(STEPS_TO_BUILD + STEPS_TO_VISIT * len(first.edges[p]) * len(second.edges[q]))
        if p in first.final and q in second.final:
            final[len(edges)] = [join(a, b) for a in first.final[p] for b in second.final[q]]
        edges.append(
            [
                (label & guard, join(ours, theirs), pairs.of((target, other)))
                for label, ours, target in first.edges[p]
                for guard, theirs, other in second.edges[q]
                if label & guard
            ]
        )
    return SFT(edges, initial, final)


def runs_agree(sft: SFT, budget: Budget) -> bool:
    """Whether all runs on a word write the same at each character. Then `sft` is functional."""
    # The square writes something just where its two runs differ.
    square = trimmed(in_parallel(sft, sft, lambda a, b: () if a == b else (0,), budget), budget)
    differs_at_the_end = any(any(ends) for ends in square.final.values())
    return not differs_at_the_end and not any(edge[1] for row in square.edges for edge in row)


def domain(sft: SFT, budget: Budget, states: Numbering | None = None) -> SFA:
    """The inputs that have an output. `states` receives the transducer's state behind each."""
    return crawl(
        CHARS,
        sft.initial,
        lambda state: [(label, target) for label, _, target in sft.edges[state]],
        lambda state: state in sft.final,
        budget,
        states,
    )


def preimage(sft: SFT, outputs: SFA, budget: Budget) -> SFA:
    """The inputs that have an output in `outputs`, trimmed."""
    return trim(domain(compose(sft, from_automaton(outputs, ()), budget), budget), budget)


def image(sft: SFT, inputs: SFA, budget: Budget) -> SFA:
    """The outputs for the words of `inputs`, trimmed."""
    joint = compose(from_automaton(inputs, (COPY,)), sft, budget)
    accepting = joint.size()
    edges: list[list[tuple[Label, int]]] = [[] for _ in range(accepting + 1)]
    epsilon: list[list[int]] = [[] for _ in edges]
    # Paths that end alike share their states: (label, target) to the state before that edge.
    shared: dict[tuple[CharSet, int], int] = {}

    def add_path(source: int, guard: CharSet, output: Output, target: int) -> None:
        budget.spend(1 + len(output))
        for function in output[::-1]:
            edge = (single(function) if function >= 0 else guard.shifted(function - COPY), target)
            target = shared.setdefault(edge, len(edges))
            if target == len(edges):
                edges.append([edge])
                epsilon.append([])
        epsilon[source].append(target)

    for source, row in enumerate(joint.edges):
        for guard, output, target in row:
            add_path(source, guard, output, target)
        for output in joint.final.get(source, []):
            add_path(source, ALL_CHARS, output, accepting)
    written = SFA(CHARS, edges, joint.initial, {accepting})
    return trim(remove_epsilon(written, epsilon, budget), budget)


def _read(
    sft: SFT, start: int, guard: CharSet, word: Output, budget: Budget
) -> list[tuple[CharSet, Output, int]]:
    """The runs on `word`, whose functions are of one character in `guard`."""
    runs: list[tuple[CharSet, Output, int]] = [(guard, (), start)]
    budget.spend(STEPS_TO_VISIT)
    for function in word:
        longer: dict[tuple[CharSet, Output, int], None] = {}
        for guard, written, state in runs:
            budget.spend(
                STEPS_TO_VISIT
                + len(sft.edges[state]) // ITEMS_PER_STEP
                + len(written) // COPIES_PER_STEP
            )
            for label, output, target in sft.edges[state]:
                if function < 0:
                    narrowed = guard & label.shifted(COPY - function)
                    if narrowed:
                        longer[narrowed, written + _chain(function, output), target] = None
                elif function in label:
                    longer[guard, written + _chain(function, output), target] = None
        runs = list(longer)
    return runs


def _chain(inner: int, output: Output) -> Output:
    return tuple([evaluate_output(function, inner) for function in output]) if output else output


def outputs_from(sft: SFT, start: int, word: Output, budget: Budget) -> list[Output]:
    """Everything that the transducer makes of a word, from one state."""
    runs = _read(sft, start, ALL_CHARS, word, budget)
    return [written + last for _, written, state in runs for last in sft.final.get(state, [])]

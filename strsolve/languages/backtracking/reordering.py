"""Substitutions whose template reorders or repeats groups, such as `\\2\\1`.

No transducer computes them, but pre-images stay regular: at each match, guess the state in which
the automaton of the outputs comes to each group of the template, and run it from all of those at
once (Chen et al., 2022, §5).
"""

from __future__ import annotations

from itertools import product
from typing import Any

from intervals.charset import CharSet, single
from smtlib_frontend.dialects.literals import Template
from smtlib_frontend.dialects.tree import ParsedPattern
from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.languages.algebra.characters import ALL_CHARS, CHARS
from strsolve.languages.automata.char_automata import reduced
from strsolve.languages.automata.operations import remove_epsilon
from strsolve.languages.automata.sfa import SFA, crawl
from strsolve.languages.automata.sft import COPY, SFT, RegularPreimages, image, preimage
from strsolve.languages.backtracking.editing import Edits, edited
from strsolve.languages.backtracking.functions import filled, template_parts
from strsolve.languages.backtracking.marking import marking
from strsolve.languages.backtracking.program import CLOSE, OPEN, group_and_event, marker
from strsolve.languages.regex.languages import Languages


class Reordering(RegularPreimages):
    def __init__(
        self, pattern: ParsedPattern, most: int, template: Template, languages: Languages
    ) -> None:
        self._texts, self._groups = template_parts(template)
        self._budget = languages.budget
        self._marked = marking(pattern, set(self._groups), most, self._budget, languages.alphabet)

    def preimage(self, outputs: SFA) -> SFA:
        """A state is the open groups, a state of `outputs` for each place, and the guesses."""

        def successors(state: Any) -> list[tuple[CharSet, Any]]:
            inside, places, guesses = state
            if not inside:
                found = [(label, (inside, (to,), ())) for label, to in outputs.edges[places[0]]]
                return found + self._match_starts(outputs, places[0])
            moves = self._characters_in_match(outputs, inside, places)
            found = [(label, (inside, targets, guesses)) for label, targets in moves]
            for group in sorted(set(self._groups) - {0}):
                code = marker(group, CLOSE if group in inside else OPEN)
                found.append((single(code), (inside ^ {group}, places, guesses)))
            ends = [sorted(outputs.after({at}, t)) for at, t in zip(places, self._texts[1:])]
            if all(guess in end for guess, end in zip(guesses, ends)):
                found += [(single(marker(0, CLOSE)), (frozenset(), (to,), ())) for to in ends[-1]]
            return found

        marked_inputs = crawl(
            CHARS,
            [(frozenset(), (state,), ()) for state in outputs.initial],
            successors,
            lambda state: not state[0] and state[1][0] in outputs.final,
            self._budget,
        )
        return preimage(self._marked, marked_inputs, self._budget)

    def image(self, inputs: SFA) -> SFA:
        """As if each group of the template could take any value that it takes in some match."""
        budget = self._budget
        holes = [(marker(group, OPEN),) for group in self._groups]
        template = sum([text + hole for text, hole in zip(self._texts, [*holes, ()])], ())
        outline = image(filled(self._marked, [template], [], True, budget), inputs, budget)
        values = {
            marker(group, OPEN): reduced(image(self._one_value(group), inputs, budget), budget)
            for group in self._groups
        }
        edges = [[edge for edge in row if edge[0] & ALL_CHARS] for row in outline.edges]
        edges = [[(label & ALL_CHARS, to) for label, to in row] for row in edges]
        epsilon: list[list[int]] = [[] for _ in edges]
        for source, row in enumerate(outline.edges):
            for (label, target), (code, words) in product(row, values.items()):
                if code in label:
                    budget.spend(STEPS_TO_BUILD * words.size())
                    offset = len(edges)
                    epsilon[source] += [offset + state for state in words.initial]
                    edges += [[(on, offset + to) for on, to in moves] for moves in words.edges]
                    epsilon += [[target] * (at in words.final) for at in range(words.size())]
        joined = SFA(CHARS, edges, outline.initial, outline.final)
        return reduced(remove_epsilon(joined, epsilon, budget), budget)

    def _match_starts(self, outputs: SFA, state: int) -> list[tuple[CharSet, Any]]:
        anywhere = set(range(outputs.size()))
        options = [sorted(outputs.after(anywhere, text)) for text in self._texts[1:-1]]
        found = []
        for places in product(sorted(outputs.after({state}, self._texts[0])), *options):
            self._budget.spend(STEPS_TO_BUILD)
            found.append((single(marker(0, OPEN)), (frozenset([0]), places, places[1:])))
        return found

    def _characters_in_match(
        self, outputs: SFA, inside: frozenset[int], places: tuple[int, ...]
    ) -> list[tuple[CharSet, tuple[int, ...]]]:
        moves: list[tuple[CharSet, tuple[int, ...]]] = [(ALL_CHARS, ())]
        for group, at in zip(self._groups, places):
            steps = outputs.edges[at] if group in inside else [(ALL_CHARS, at)]
            self._budget.spend(len(moves) * len(steps))
            moves = [
                (both, (*targets, to))
                for guard, targets in moves
                for label, to in steps
                if (both := guard & label)
            ]
        return moves

    def _one_value(self, group: int) -> SFT:
        """Writes the value of the group in any one match."""

        def read(state: str, symbol: int) -> Edits:
            if symbol == COPY:
                return [(state, (COPY,) if state == "inside" else ())]
            if state == "before" and symbol == marker(0, OPEN):
                return [("before", ()), ("match" if group else "inside", ())]
            if state in ("match", "inside") and symbol == marker(0, CLOSE):
                return [("after", ())]
            if state in ("match", "inside") and group_and_event(symbol)[0] == group:
                return [("inside" if state == "match" else "after", ())]
            return [(state, ())]

        return edited(self._marked, ["before"], read, self._budget, lambda state: state == "after")

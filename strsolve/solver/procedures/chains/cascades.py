"""Cascades: sources that are read one after another, and the transducers that they feed."""

from __future__ import annotations

from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.budget import (
    CHARACTERS_PER_STEP,
    ITEMS_PER_STEP,
    STEPS_TO_SET_UP,
    STEPS_TO_VISIT,
    Budget,
)
from strsolve.languages.automata.char_automata import nfa_of
from strsolve.languages.automata.sft import SFT, from_automaton, output_text
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node
from strsolve.solver.procedures.chains.links import (
    link_inputs,
    link_transducer,
    pieces_in_context,
    surrounding,
)

# Terms that are taken as unknown inputs.
Sources = tuple[Term, ...]


def is_subsequence(part: Sources, whole: Sources) -> bool:
    return part == tuple([source for source in whole if source in part])


class CascadeStage:
    """A transducer that reads some texts in a row. They end when source `last` does."""

    def __init__(self, texts: list[int], last: int, transducer: SFT, budget: Budget) -> None:
        self.texts = texts
        self.last = last
        self.transducer = transducer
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
                    for ending in self.transducer.final.get(state, [])
                ]
                runs = [(ending, 0) for ending in dict.fromkeys(endings)]
            self._known[key] = runs
        return self._known[key]

    def _after(self, runs: list[tuple[str, int]], code: int) -> list[tuple[str, int]]:
        longer: dict[tuple[str, int], None] = {}
        for written, state in runs:
            edges = self.transducer.edges[state]
            self._budget.spend(
                STEPS_TO_VISIT + len(edges) // ITEMS_PER_STEP + len(written) // CHARACTERS_PER_STEP
            )
            for label, output, target in edges:
                if code in label:
                    longer[written + output_text(output, code), target] = None
        return list(longer)


class Cascade:
    """Texts are numbered: first the sources, then the output of each stage.

    A term whose sources are in the cascade's order is a concatenation of texts, each of which ends
    before the next starts. So it can be written out while the sources are read. A membership is a
    stage that accepts its language and writes nothing.
    """

    def __init__(
        self,
        sources: Sources,
        origins: dict[Term, Sources],
        tracks: list[Term],
        allowed: dict[Term, list[Node]],
        languages: Languages,
    ) -> None:
        self.sources = sources
        self.stages: list[CascadeStage] = []
        self._origins = origins
        self._budget = languages.budget
        self._texts = {source: [index] for index, source in enumerate(sources)}
        own = [term for term in [*tracks, *allowed] if is_subsequence(origins[term], sources)]
        for term in postorder(own, (), lambda term: () if term in sources else link_inputs(term)):
            languages.budget.spend(STEPS_TO_SET_UP)
            if term not in sources:
                self._texts[term] = self._link(term, languages)
            if term in allowed:
                words = nfa_of(languages, languages.intersection(allowed[term]))
                self._add_stage(term, from_automaton(words, ()))
        # A track of another cascade has no texts.
        self.tracks = [self._texts.get(term, []) for term in tracks]

    def _link(self, term: Term, languages: Languages) -> list[int]:
        if term.op != "str.++":
            return self._add_stage(term.args[0], link_transducer(languages, term))
        texts: list[int] = []
        for before, piece, after in pieces_in_context(term):
            if before or after:
                texts += self._add_stage(piece, surrounding(before, after))
            else:
                texts += self._texts[piece]
        return texts

    def _add_stage(self, read: Term, transducer: SFT) -> list[int]:
        last = self.sources.index(self._origins[read][-1])
        self.stages.append(CascadeStage(self._texts[read], last, transducer, self._budget))
        return [len(self.sources) + len(self.stages) - 1]

"""Sources that are read one after another, and the transducers that turn them into terms."""

from __future__ import annotations

from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.automata.operations import trim
from strsolve.automata.sfa import from_regex
from strsolve.automata.sft import SFT, from_automaton
from strsolve.procedures.chains.links import frames_of, framing, inner_of, link_transducer
from strsolve.regex.languages import Languages
from strsolve.regex.node import Node

# Terms that are taken as unknown inputs.
Sources = tuple[Term, ...]


def is_subsequence(part: Sources, whole: Sources) -> bool:
    return part == tuple([source for source in whole if source in part])


class Stage:
    """A transducer that reads some texts in a row, which are whole once source `last` has ended."""

    def __init__(self, texts: list[int], last: int, transducer: SFT) -> None:
        self.texts = texts
        self.last = last
        self.transducer = transducer


class Tape:
    """The first texts are the sources, and each stage writes one more; a membership an empty one.

    A term whose sources are in the tape's order is a row of texts, each of which is whole before
    the next starts. So the term can be written out while the tape is read.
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
        self.stages: list[Stage] = []
        self._origins = origins
        self._texts = {source: [index] for index, source in enumerate(sources)}
        own = [term for term in [*tracks, *allowed] if is_subsequence(origins[term], sources)]
        for term in postorder(own, (), lambda term: () if term in sources else inner_of(term)):
            languages.budget.spend(20)
            if term not in sources:
                self._texts[term] = self._link(term, languages)
            if term in allowed:
                words = from_regex(languages, languages.intersection(allowed[term]))
                self._add_stage(term, from_automaton(trim(words, languages.budget), ()))
        # A track of another tape has no texts.
        self.tracks = [self._texts.get(term, []) for term in tracks]

    def _link(self, term: Term, languages: Languages) -> list[int]:
        if term.op != "str.++":
            return self._add_stage(term.args[0], link_transducer(languages, term))
        texts: list[int] = []
        for before, piece, after in frames_of(term):
            is_bare = not before and not after
            texts += (
                self._texts[piece] if is_bare else self._add_stage(piece, framing(before, after))
            )
        return texts

    def _add_stage(self, read: Term, transducer: SFT) -> list[int]:
        last = self.sources.index(self._origins[read][-1])
        self.stages.append(Stage(self._texts[read], last, transducer))
        return [len(self.sources) + len(self.stages) - 1]

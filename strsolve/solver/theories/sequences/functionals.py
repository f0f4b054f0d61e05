"""`seq.map` is instantiated at the indices that are read, and `seq.foldl` unfolded."""

from __future__ import annotations

from itertools import islice

from smtlib_frontend.build import ONE, ZERO, equal, implies, less
from smtlib_frontend.hints import Final
from smtlib_frontend.lambdas import applied
from smtlib_frontend.terms import Term, fresh, integer, with_args
from strsolve.solver.core.extension import Lemma
from strsolve.solver.theories.sequences.layout import Layout
from strsolve.solver.theories.sequences.vocabulary import (
    SHORT_LIST,
    between,
    extract,
    length,
    minus,
    plus,
    read,
)

_INSTANCES_AT_ONCE: Final = 200
# Only steps from the end give a proof for all lengths, but each takes a candidate of its own.
_STEPS_FROM_THE_END: Final = 3


def fold_axioms(fold: Term) -> list[Lemma]:
    function, *start, result, subject = fold.args
    if subject.op not in ("seq.++", "seq.unit"):
        return [
            Lemma("fold-of-nothing", implies(equal(length(subject), ZERO), equal(fold, result)))
        ]
    for part in subject.args if subject.op == "seq.++" else (subject,):
        if part.op == "seq.unit":
            result = applied(function, [*start, result, part.args[0]])
        else:
            result = with_args(fold, [function, *start, result, part])
        start = [plus(index, length(part)) for index in start]
    return [Lemma("fold-of-parts", equal(fold, result))]


class Functionals:
    def __init__(self) -> None:
        self._instances: dict[Term, dict[Term, Term]] = {}
        # For each fold, how many steps from the end led to it, and its results from the start.
        self._depths: dict[Term, int] = {}
        self._results: dict[Term, list[Term]] = {}

    def lemmas(self, layout: Layout) -> list[Lemma]:
        candidate, lemmas = layout.candidate, []
        for term in candidate.terms:
            if term.op == "seq.map":
                lemmas += self._of_map(term, layout)
            elif term.op == "seq.fold" and term.args[-1].op not in ("seq.++", "seq.unit"):
                lemmas += self._of_fold(term, layout)
        return [lemma for lemma in lemmas if not candidate.knows(lemma.formula)]

    def _of_fold(self, fold: Term, layout: Layout) -> list[Lemma]:
        size, depth = layout.length_of(fold.args[-1]), self._depths.get(fold, 0)
        before, step = _last_step(fold)
        if size <= 0 or layout.candidate.knows(step.formula):
            return []
        if fold not in self._results and (size <= SHORT_LIST or depth < _STEPS_FROM_THE_END):
            self._depths[before] = depth + 1
            return [step]
        function, *start, initial, subject = fold.args
        results, lemmas = self._results.setdefault(fold, [initial]), []
        for place in range(min(size, 2 * len(results) + _INSTANCES_AT_ONCE)):
            if place + 1 == len(results):
                results.append(fresh("result", fold.sort))
            index = integer(place)
            args = [*[plus(s, index) for s in start], results[place], read(subject, index)]
            goes_on = equal(results[place + 1], applied(function, args))
            ends = equal(fold, results[place + 1])
            lemmas.append(Lemma("fold-step", implies(less(index, length(subject)), goes_on)))
            lemmas.append(
                Lemma("fold-end", implies(equal(length(subject), plus(index, ONE)), ends))
            )
        return lemmas

    def _of_map(self, term: Term, layout: Layout) -> list[Lemma]:
        """At the indices of reads first, since only those give a proof for all lengths."""
        candidate, instances = layout.candidate, self._instances.setdefault(term, {})
        done = {candidate.integer(i) for i, lemma in instances.items() if candidate.knows(lemma)}
        classes = (layout.class_of(term), layout.class_of(term.args[-1]))
        cells = [cell for cell in layout.arrivals if cell[0] in classes and cell[1] not in done]
        indices = [layout.arrivals[cell].index() for cell in cells]
        others = (integer(i) for i in range(layout.length_of(term)) if i not in done)
        function, *start, subject = term.args
        lemmas = []
        for index in islice(indices or others, _INSTANCES_AT_ONCE):
            image = applied(function, [*[plus(s, index) for s in start], read(subject, index)])
            is_inside = between(ZERO, index, length(subject))
            instances[index] = implies(is_inside, equal(read(term, index), image))
            lemmas.append(Lemma("read-over-map", instances[index]))
        return lemmas


def _last_step(fold: Term) -> tuple[Term, Lemma]:
    """The fold of all but the last element, and what follows from that."""
    function, *start, initial, subject = fold.args
    last = minus(length(subject), ONE)
    is_prefix = subject.op == "seq.extract" and subject.args[1] is ZERO
    whole = subject.args[0] if is_prefix else subject
    before = with_args(fold, [function, *start, initial, extract(whole, ZERO, last)])
    step = applied(function, [*[plus(index, last) for index in start], before, read(whole, last)])
    return before, Lemma("fold-step", implies(less(ZERO, length(subject)), equal(fold, step)))

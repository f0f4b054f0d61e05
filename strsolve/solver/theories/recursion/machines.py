"""From rules to a transducer.

A rule may look any way ahead. So a run guesses the rule, and keeps the derivative of its guard and
its lookaheads, which the rest of the input must then meet (regular lookahead, after Engelfriet,
"Top-Down Tree Transducers with Regular Look-Ahead", 1977). A wrong guess dies.
"""

from __future__ import annotations

from intervals.charset import CharSet
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term
from strsolve.base.budget import STEPS_TO_SET_UP
from strsolve.languages.automata.sfa import Numbering
from strsolve.languages.automata.sft import SFT, Output, trimmed
from strsolve.languages.regex.derivatives import derivative
from strsolve.solver.theories.recursion.cases import CaseSplitter, InputCase, Lookahead
from strsolve.solver.theories.recursion.relations import relation_rules
from strsolve.solver.theories.recursion.rules import COPYING, FunctionRules, TransitionRule
from strsolve.solver.theories.recursion.slices import OUTPUT, Untranslatable

# An argument that counts without bound makes ever more states.
_MAX_STATES: Final = 300
_MAX_CALLS_WITHOUT_READING: Final = 12

# The case of the rest, what its next characters write, and the state after those.
_Thread = tuple[InputCase, tuple[Output, ...], Term | None]


class MachineBuilder:
    """Raises `Untranslatable` if a state can call itself without reading a character.

    So on each input all recursion ends, and the definitions leave the result no choice.
    """

    def __init__(self, splitter: CaseSplitter, writes_backward: bool) -> None:
        self._splitter = splitter
        self._languages = splitter.languages
        self._function_rules = FunctionRules(splitter, writes_backward)
        self._rules: dict[Term, list[TransitionRule]] = {}
        self._cases: dict[tuple[Term, bool], list[InputCase]] = {}

    def build(self, state: Term) -> SFT:
        """A predicate's machine accepts where it holds, and writes nothing."""
        languages, threads = self._languages, Numbering()
        if state.sort == BOOL and OUTPUT not in state.args:
            threads.of((languages.everything, frozenset([(0, state, True)]), (), None))
        else:
            threads.of((languages.everything, frozenset(), (), state))
        edges: list[list[tuple[CharSet, Output, int]]] = []
        final: dict[int, list[Output]] = {}
        for guard, lookaheads, writes, later in threads.items:
            if guard.nullable and not writes:
                at_the_end = frozenset([(0, each, truth) for _, each, truth in lookaheads])
                runs = self._expanded((InputCase(languages.epsilon, at_the_end), (), later), (), ())
                if runs:
                    final[len(edges)] = list(dict.fromkeys([written for written, _ in runs]))
            labels: dict[tuple[Output, int], CharSet] = {}
            for case in self._splitter.narrowed(
                InputCase(guard, lookaheads), self._splitter.at_least(1)
            ):
                for written, thread in self._expanded((case, writes, later), (), ()):
                    for label, output, target in self._moves(thread):
                        key = (written + output, threads.of(target))
                        labels[key] = labels[key] | label if key in labels else label
            edges.append([(label, output, target) for (output, target), label in labels.items()])
        return trimmed(SFT(edges, [0], final), languages.budget)

    def _moves(self, thread: _Thread) -> list[tuple[CharSet, Output, object]]:
        case, writes, later = thread
        nearer = frozenset([(advance - 1, each, truth) for advance, each, truth in case.lookaheads])
        return [
            (label, writes[0] if writes else (), (rest, nearer, writes[1:], later))
            for label, rest in derivative(self._languages, case.guard)
            if not self._splitter.is_empty(rest)
        ]

    def _expanded(
        self, thread: _Thread, written: Output, callers: tuple[Term, ...]
    ) -> list[tuple[Output, _Thread]]:
        """Apply rules until all that is left needs a character to be read first."""
        case, writes, state = thread
        if writes or state is None:
            return [
                (written, (part, writes, state))
                for part in self._settled(case, case.lookaheads, ())
            ]
        _check_progress(state, callers)
        return [
            run
            for rule in self._rules_of(state)
            for part in self._joined(case, rule.case)
            for run in self._expanded(
                (part, tuple(rule.writes[1:]), rule.state),
                written + rule.writes[0],
                (*callers, state),
            )
        ]

    def _settled(
        self, case: InputCase, lookaheads: frozenset[Lookahead], callers: tuple[Term, ...]
    ) -> list[InputCase]:
        """Replace those of the `lookaheads` that start here by their cases."""
        is_at_the_end = self._splitter.ensures(case.guard, self._languages.epsilon)
        due = {each for each in lookaheads if each[0] == 0 or is_at_the_end}
        cases = [InputCase(case.guard, case.lookaheads - due)]
        for _, state, truth in sorted(due, key=lambda each: (each[1].id, each[2])):
            _check_progress(state, callers)
            cases = [
                settled
                for earlier in cases
                for option in self._cases_of(state, truth)
                for part in self._joined(earlier, option)
                for settled in self._settled(part, option.lookaheads, (*callers, state))
            ]
        return cases

    def _joined(self, case: InputCase, other: InputCase) -> list[InputCase]:
        self._languages.budget.spend(STEPS_TO_SET_UP)
        lookaheads = case.lookaheads | other.lookaheads
        if any((advance, state, not truth) in lookaheads for advance, state, truth in lookaheads):
            return []
        return self._splitter.narrowed(InputCase(case.guard, lookaheads), other.guard)

    def _rules_of(self, state: Term) -> list[TransitionRule]:
        if state not in self._rules:
            self._check_size()
            if state.sort == BOOL:
                self._rules[state] = relation_rules(self._splitter, state)
            else:
                self._rules[state] = self._function_rules.of(state)
        return self._rules[state]

    def _cases_of(self, state: Term, truth: bool) -> list[InputCase]:
        """Where a predicate has that truth. A relation is true where it has some output."""
        splitter = self._splitter
        if (state, truth) not in self._cases:
            self._check_size()
            if OUTPUT not in state.args:
                cases = splitter.where(
                    splitter.definitions.unfolded(state), truth, splitter.any_input
                )
            elif truth:
                cases = [_domain_of(rule) for rule in self._rules_of(state)]
            else:
                cases = self._outside(self._cases_of(state, True))
            self._cases[state, truth] = cases
        return self._cases[state, truth]

    def _outside(self, cases: list[InputCase]) -> list[InputCase]:
        found = [self._splitter.any_input]
        for case in cases:
            ways = [InputCase(self._languages.complement(case.guard))]
            for advance, state, truth in sorted(case.lookaheads, key=lambda each: each[1].id):
                ways.append(InputCase(case.guard, frozenset([(advance, state, not truth)])))
            found = [part for each in found for way in ways for part in self._joined(each, way)]
        return found

    def _check_size(self) -> None:
        if len(self._rules) + len(self._cases) > _MAX_STATES:
            raise Untranslatable


def _check_progress(state: Term, callers: tuple[Term, ...]) -> None:
    """The callers are those since the last character was read."""
    if state in callers or len(callers) > _MAX_CALLS_WITHOUT_READING:
        raise Untranslatable


def _domain_of(rule: TransitionRule) -> InputCase:
    if rule.state is None or rule.state is COPYING:
        return rule.case
    goes_on = (len(rule.writes) - 1, rule.state, True)
    return InputCase(rule.case.guard, rule.case.lookaheads | {goes_on})

"""The rules of a state: in which case it writes what, and where it goes on."""

from __future__ import annotations

from smtlib_frontend.build import concat, pieces, total
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, application, with_args
from smtlib_frontend.walk import postorder, substitute, variables
from strsolve.base.linear.forms import linear_form
from strsolve.languages.algebra.characters import SMTLIB_CHARS, codes_of
from strsolve.languages.automata.cost_automata import add_code_to, add_to
from strsolve.languages.automata.sft import COPY, Output
from strsolve.languages.regex.node import Node
from strsolve.solver.theories.recursion.cases import (
    ACCUMULATORS,
    CaseSplitter,
    InputCase,
    truncated,
)
from strsolve.solver.theories.recursion.slices import (
    REST,
    Untranslatable,
    character_of,
    shifted_character_of,
    slice_of,
)

# The states that copy and that count the rest of the input. No symbol can contain a bar.
COPYING: Final = application("|copy", STRING, [REST])
COUNTING: Final = application("|count", INT, [REST])

_MAX_AMOUNT: Final = 1 << 32
_MAX_CODE_FACTOR: Final = 16


class TransitionRule:
    """Writes `writes[0]` at once and `writes[i]` on the i-th character, then goes on as `state`.

    Without a state, the rest of the input is passed over. The case's guard ensures the characters.
    """

    def __init__(self, case: InputCase) -> None:
        self.case = case
        self.writes: list[Output] = [()]
        self.state: Term | None = None

    def write(self, output: Output) -> None:
        if self.state is not None:
            raise Untranslatable
        self.writes[-1] += output

    def copy(self, position: int, shift: int) -> None:
        """Characters are copied in their order, and each at most once."""
        if position < len(self.writes) - 1:
            raise Untranslatable
        self.advance_to(position + 1)
        self.write((COPY + shift,))

    def advance_to(self, size: int) -> None:
        self.writes += [()] * (size + 1 - len(self.writes))

    def go_on(self, advance: int, state: Term) -> None:
        if self.state is not None or advance < len(self.writes) - 1:
            raise Untranslatable
        self.advance_to(advance)
        self.state = state


class FunctionRules:
    """Reads functions to strings and to integers. An integer's outputs are costs.

    The value of a state with an accumulator is that, followed by what the state writes. With
    `writes_backward`, each is the reverse.
    """

    def __init__(self, splitter: CaseSplitter, writes_backward: bool) -> None:
        self._splitter = splitter
        self._languages = splitter.languages
        self._writes_backward = writes_backward

    def of(self, state: Term) -> list[TransitionRule]:
        splitter = self._splitter
        if state is COPYING or state is COUNTING:
            end, step = [
                TransitionRule(InputCase(guard))
                for guard in (self._languages.epsilon, splitter.at_least(1))
            ]
            step.writes.append((COPY if state is COPYING else add_to(0, 1),))
            step.state = state
            return [end, step]
        accumulates = ACCUMULATORS[state.sort] in state.args
        return self._rules(splitter.definitions.unfolded(state), splitter.any_input, accumulates)

    def _rules(self, term: Term, case: InputCase, accumulates: bool) -> list[TransitionRule]:
        rules = []
        for result, part in self._splitter.branches(term, case):
            rule, needs = TransitionRule(part), [self._languages.everything]
            try:
                read = self._read_sum if result.sort == INT else self._read_concatenation
                read(self._with_accumulator_outside(result), accumulates, rule, needs)
            except Untranslatable:
                others = list(self._splitter.by_character(result, part))
            else:
                needs.append(self._splitter.at_least(len(rule.writes) - 1))
                needed = self._languages.intersection(needs)
                for rule.case in self._splitter.narrowed(part, needed):
                    rules.append(rule)
                others = self._exceptions(result, part, needed, len(rule.writes) - 1)
            for simpler, smaller in others:
                rules += self._rules(simpler, smaller, accumulates)
        return rules

    def _exceptions(
        self, result: Term, case: InputCase, needed: Node, size: int
    ) -> list[tuple[Term, InputCase]]:
        """The cases in which the input is too short for a rule, or a shifted character is none."""
        splitter, found = self._splitter, []
        for missed in splitter.narrowed(case, self._languages.complement(needed)):
            for actual in range(size):
                for part in splitter.narrowed(missed, splitter.exactly(actual)):
                    found.append((self._on_short_input(result, actual), part))
            for part in splitter.narrowed(missed, splitter.at_least(size)):
                found += splitter.by_character(result, part)
        if any(simpler is result for simpler, _ in found):
            raise Untranslatable
        return found

    def _on_short_input(self, result: Term, size: int) -> Term:
        splitter, bodies = self._splitter, {}
        if splitter.walk.index is not None:
            for call in filter(splitter.definitions.is_call, postorder([result])):
                advance = max([splitter.walk.advance_by_index(arg) or 0 for arg in call.args])
                if advance > size:
                    bodies[call] = splitter.past_the_end(call, advance)
        return truncated(substitute(result, bodies), size)

    def _with_accumulator_outside(self, result: Term) -> Term:
        """`f(s, a ++ b)` is `a ++ b ++ w`, where the state `f(s, a)` writes w.

        That f only adds to its accumulator is seen when a rule goes on as that state. So there
        must be just one such call: two could cancel, and neither be looked at.
        """
        accumulator = ACCUMULATORS[result.sort]
        calls = filter(self._splitter.definitions.is_call, postorder([result]))
        uses = [(call, a) for call in calls for a in call.args if accumulator in variables([a])]
        if not uses:
            return result
        call, arg = uses[0]
        if len(uses) > 1 or not call.sort == arg.sort == result.sort:
            raise Untranslatable
        bare = with_args(call, [accumulator if a is arg else a for a in call.args])
        parts = [bare, arg] if self._writes_backward else [arg, bare]
        return substitute(result, {call: total(parts) if call.sort == INT else concat(parts)})

    def _read_concatenation(
        self, result: Term, accumulates: bool, rule: TransitionRule, needs: list[Node]
    ) -> None:
        direction = -1 if self._writes_backward else 1
        parts = [part for piece in pieces(result) for part in pieces(piece)][::direction]
        if accumulates and (not parts or parts.pop(0) is not ACCUMULATORS[STRING]):
            raise Untranslatable
        for part in parts:
            is_reversed = part.op == "str.rev"
            copied = slice_of(part.args[0] if is_reversed else part)
            shifted = shifted_character_of(part)
            if part.op == "string":
                rule.write(tuple(codes_of(part.text[::direction])))
            elif shifted is not None:
                position, shift = shifted[0].start, shifted[1]
                valid = SMTLIB_CHARS & SMTLIB_CHARS.shifted(-shift)
                needs.append(self._splitter.having(position, valid))
                rule.copy(position, shift)
            elif copied is None:
                self._go_on(part, rule)
            elif copied.count != 1 and is_reversed != self._writes_backward:
                raise Untranslatable
            elif copied.count is None:
                rule.go_on(copied.start, COPYING)
            else:
                for position in range(copied.start, copied.start + copied.count):
                    rule.copy(position, 0)

    def _read_sum(
        self, result: Term, accumulates: bool, rule: TransitionRule, needs: list[Node]
    ) -> None:
        form = linear_form(result)
        summands = dict(form.coefficients)
        if summands.pop(ACCUMULATORS[INT], 0) != accumulates or abs(form.constant) > _MAX_AMOUNT:
            raise Untranslatable
        if form.constant:
            rule.write((add_to(form.constant < 0, abs(form.constant)),))
        for summand, factor in list(summands.items()):
            character = character_of(summand)
            if character is not None and abs(factor) <= _MAX_CODE_FACTOR:
                rule.advance_to(character.start + 1)
                rule.writes[character.start + 1] += (add_code_to(factor < 0, 0),) * abs(factor)
                del summands[summand]
        for summand, factor in summands.items():
            counted = slice_of(summand.args[0]) if summand.op == "str.len" else None
            if factor != 1:
                raise Untranslatable
            if counted is not None and counted.count is None:
                rule.go_on(counted.start, COUNTING)
            else:
                self._go_on(summand, rule)

    def _go_on(self, call: Term, rule: TransitionRule) -> None:
        if not self._splitter.definitions.is_call(call):
            raise Untranslatable
        advance, _, state = self._splitter.state_after(call)
        rule.go_on(advance, state)

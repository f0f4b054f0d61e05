"""Inverse values: what the arguments of a term might be, for it to take a target value.

Those of a string operator are in its row of the table. Here are the connectives and arithmetic.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import REGLAN
from smtlib_frontend.terms import Term
from strsolve.base.budget import STEPS_TO_VISIT
from strsolve.base.model import Value
from strsolve.solver.operators.inverse_values import Goals, StringInverses
from strsolve.solver.operators.regex_sampler import RegexSampler
from strsolve.solver.operators.sampler import Sampler
from strsolve.solver.operators.table import row_of
from strsolve.solver.procedures.local_search.assignment import Assignment

_RELATIONS: Final = ("=", "distinct", "xor", "<=", "<", ">=", ">")
_GOALS_PER_MOVE: Final = 300
_MAX_OPERANDS: Final = 8
_ODDS_AGAINST_NOISE: Final = 25


class InverseValues(StringInverses):
    """With `is_noisy`, a goal may be random, or only a step on the way to the target."""

    def __init__(
        self, state: Assignment, sampler: Sampler, words: RegexSampler, is_noisy: bool
    ) -> None:
        super().__init__(state.values, state.movable, sampler, words)
        self._state = state
        self._is_noisy = is_noisy

    def move(self, assertion: Term) -> dict[Term, Value]:
        """Values of variables, from one random attempt to make the assertion true."""
        chosen: dict[Term, Value] = {}
        goals: Goals = [(assertion, True)] if assertion in self._movable else []
        for _ in range(_GOALS_PER_MOVE):
            self._state.languages.budget.spend(STEPS_TO_VISIT)
            if not goals:
                break
            term, target = goals.pop()
            if term.op != "var":
                found = self._goals(term, target)
                if not found:
                    return {}
                goals += found
            elif term not in chosen or self._sampler.one_in(2):
                chosen[term] = target
        return chosen

    def _goals(self, term: Term, target: Value) -> Goals:
        """Precondition: the term is compound, and a variable occurs in it."""
        found: Goals = []
        values, sampler = self._values, self._sampler
        if values[term] != target and not (self._is_noisy and sampler.one_in(_ODDS_AGAINST_NOISE)):
            inverse = row_of(term).inverse
            if inverse is not None:
                found = inverse(self, term, target)
            elif term.op == "ite":
                found = self._choice(term, target)
            elif isinstance(target, bool):
                found = self._truth(term, target)
            elif isinstance(target, int):
                found = self._number(term, target)
        found = [goal for goal in found if goal[0] in self._movable and values[goal[0]] != goal[1]]
        return self._random_goal(term) if self._is_noisy and not found else found

    def _choice(self, term: Term, target: Value) -> Goals:
        condition, taken, other = term.args
        truth: bool = self._values[condition]
        if not truth:
            taken, other = other, taken
        is_forced = taken not in self._movable or (self._is_noisy and self._values[other] == target)
        if is_forced or self._sampler.one_in(3 if self._is_noisy else 2):
            return [(condition, not truth), (other, target)]
        return [(taken, target)]

    def _truth(self, term: Term, target: bool) -> Goals:
        op, args, sampler = term.op, term.args, self._sampler
        if op == "not":
            return [(args[0], not target)]
        if op == "=>":
            goals: Goals = [(args[0], not target), (args[1], target)]
            return [goals[sampler.below(2)]] if target else goals
        if op == "and" or op == "or":
            if target == (op == "and") and (not self._is_noisy or sampler.one_in(2)):
                return [(arg, target) for arg in (args[:_MAX_OPERANDS] if self._is_noisy else args)]
            return [(self._any(tuple([a for a in args if self._values[a] != target])), target)]
        if op not in _RELATIONS:
            return []
        side = self._any(args)
        other = self._values[args[side is args[0]]]
        if op == "=" or op == "distinct" or op == "xor":
            goal = other if target == (op == "=") else self._other_than(other, side)
            return [] if side.sort == REGLAN else [(side, goal)]
        gap = sampler.below(4) if self._is_noisy and sampler.one_in(3) else 0
        gap += int(target == (op == "<" or op == ">"))
        is_smaller = target == ((side is args[0]) == (op == "<" or op == "<="))
        return [(side, other - gap if is_smaller else other + gap)]

    def _other_than(self, value: Value, term: Term) -> Value:
        """A string is often one of a few words, with each of which it is compared."""
        if isinstance(value, str) and not self._is_noisy:
            users = self._state.users[term]
            user = users[self._sampler.below(len(users))]
            rival: Value = (
                self._values[user.args[user.args[0] is term]] if user.op == "=" else value
            )
            if rival != value:
                return rival
        return self._sampler.changed(value)

    def _number(self, term: Term, target: int) -> Goals:
        op, args, values = term.op, term.args, self._values
        if op == "+" or op == "-":
            summand = self._any(args)
            sign = -1 if op == "-" and (summand is not args[0] or len(args) == 1) else 1
            return [(summand, values[summand] + sign * (target - values[term]))]
        if op == "*":
            factor = self._any(args)
            rest = 1
            for arg in args:
                rest *= 1 if arg is factor else values[arg]
            return [(factor, (target + self._sampler.below(abs(rest))) // rest)] if rest else []
        if op == "div":
            return [(args[0], target * values[args[1]] + self._sampler.below(2))]
        if op == "mod":
            return [(args[0], values[args[0]] + target - values[term])]
        return []

"""Inverse values: what the arguments of a term might be, for it to take a target value.

Those of a string operator are in its row of the table. Here are the connectives and arithmetic.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL, REGLAN
from smtlib_frontend.terms import Term
from strsolve.base.model import Value
from strsolve.solver.operators.inverse_values import Goals, StringInverses
from strsolve.solver.operators.table import row_of

_MAX_OPERANDS_AT_ONCE: Final = 8
_ODDS_AGAINST_A_RANDOM_GOAL: Final = 25


class InverseValues(StringInverses):
    def goals(self, term: Term, target: Value) -> Goals:
        """Precondition: the term is compound, and a variable occurs in it."""
        found: Goals = []
        if self._values[term] != target and not self._sampler.one_in(_ODDS_AGAINST_A_RANDOM_GOAL):
            inverse = row_of(term).inverse
            if inverse is not None:
                found = inverse(self, term, target)
            elif term.op == "ite":
                found = self._choice(term, target)
            elif isinstance(target, bool):
                found = self._truth(term, target)
            elif isinstance(target, int):
                found = self._number(term, target)
        found = [g for g in found if g[0] in self._movable and self._values[g[0]] != g[1]]
        return found or self._random_goal(term)

    def _choice(self, term: Term, target: Value) -> Goals:
        condition, taken, other = term.args
        truth: bool = self._values[condition]
        if not truth:
            taken, other = other, taken
        switch = (
            self._values[other] == target or taken not in self._movable or self._sampler.one_in(3)
        )
        return [(condition, not truth), (other, target)] if switch else [(taken, target)]

    def _truth(self, term: Term, target: bool) -> Goals:
        op, args, sampler = term.op, term.args, self._sampler
        if op == "not":
            return [(args[0], not target)]
        if op == "and" or op == "or":
            if target == (op == "and") and sampler.one_in(2):
                return [(arg, target) for arg in args[:_MAX_OPERANDS_AT_ONCE]]
            return [(self._any(tuple([a for a in args if self._values[a] != target])), target)]
        side = self._any(args)
        other = self._values[args[side is args[0]]]
        if op == "=" and side.sort != REGLAN:
            if side.sort == BOOL:
                return [(side, other == target)]
            return [(side, other if target else sampler.changed(other))]
        if op == "<=":
            slack = sampler.below(4) if sampler.one_in(3) else 0
            return [(side, other - slack if target else other + 1 + slack)]
        return []

    def _number(self, term: Term, target: int) -> Goals:
        op, args, values = term.op, term.args, self._values
        if op == "+":
            summand = self._any(args)
            return [(summand, values[summand] + target - values[term])]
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

"""Proofs that recursion ends.

Lee, Jones, Ben-Amram, "The Size-Change Principle for Program Termination", 2001, with sizes that
the solver compares under each call's condition (Manolios, Vroon, "Termination Analysis with
Calling Context Graphs", 2006). In those comparisons the functions themselves are uninterpreted.
"""

from __future__ import annotations

from smtlib_frontend.binders import grounded
from smtlib_frontend.build import ZERO, all_of, at_most, length, less, minus, negate
from smtlib_frontend.datatypes import field_named, is_constructor
from smtlib_frontend.families import build
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.sorts import kind
from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import FALSE, Term, operation
from smtlib_frontend.walk import postorder, substitute, variables
from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.base.model import Unsat
from strsolve.solver.context import Context
from strsolve.solver.theories.recursion.definitions import RecursiveDefinitions, guards_in

_STEPS_PER_PROOF: Final = 200_000
_MAX_MEASURES: Final = 8

# (caller, callee, arcs). An arc (m, n, is_strict) says that the callee's measure n is at most the
# caller's measure m; if strict, that it is less and that m is not negative.
_Graph = tuple[str, str, frozenset[tuple[Term, Term, bool]]]


def entails(context: Context, premise: Term, conclusion: Term) -> bool:
    """For all values of their free variables. False also if there is no quick proof."""
    if all_of([premise, negate(conclusion)]) is FALSE:
        return True
    with context.budget.at_most(_STEPS_PER_PROOF):
        return isinstance(context.solve([grounded(premise), negate(grounded(conclusion))]), Unsat)
    return False


class CallSite:
    def __init__(self, caller: str, call: Term, guard: Term, parameters: list[Term]) -> None:
        self.caller = caller
        self.call = call
        self.guard = guard
        self._arguments = dict(zip(parameters, call.args))

    def after(self, measure: Term) -> Term:
        """A measure of the callee, in terms of the caller's parameters."""
        return substitute(measure, self._arguments)


class RecursiveGroup:
    """Functions that call each other, their calls to each other, and what those may decrease."""

    def __init__(
        self, names: list[str], definitions: RecursiveDefinitions, context: Context
    ) -> None:
        self.functions = {name: definitions.functions[name] for name in names}
        self.context = context
        self.sites = [
            CallSite(name, term, guard, self.functions[term.text].parameters)
            for name, function in self.functions.items()
            for term, guard in guards_in(function.body).items()
            if self.is_call(term)
        ]
        self.measures = {name: self._measures_of(name) for name in names}

    def is_call(self, term: Term) -> bool:
        return term.op == "apply" and term.text in self.functions

    def terminates(self) -> bool:
        """Whether every endless sequence of calls would decrease some measure for ever."""
        if len(self.functions) == 1:
            for measure in self.measures[self.sites[0].caller]:
                if all(self._decreases(site, measure, site.after(measure)) for site in self.sites):
                    return True
        steps = [self._graph_of(site) for site in self.sites]
        graphs, seen = list(steps), set(steps)
        for graph in graphs:
            self.context.budget.spend(STEPS_TO_BUILD * len(steps) * (1 + len(graph[2])))
            repeats = graph[0] == graph[1] and _composed(graph, graph) == graph
            if repeats and not any(m is n and is_strict for m, n, is_strict in graph[2]):
                return False
            for longer in [_composed(graph, step) for step in steps if step[0] == graph[1]]:
                if longer not in seen:
                    seen.add(longer)
                    graphs.append(longer)
        return True

    def _measures_of(self, name: str) -> list[Term]:
        """The sizes of the parameters, and the gaps between the integers that the body compares."""
        function = self.functions[name]
        measures = [_size_of(parameter) for parameter in function.parameters]
        for term in postorder([function.body]):
            compares = term.op in ("=", "<=", "<", ">=", ">") and term.args[0].sort == INT
            if compares and all(self._suits_a_measure(t, function) for t in postorder([term])):
                left, right = term.args
                measures += [minus(left, right), minus(right, left)]
        return [measure for measure in dict.fromkeys(measures) if measure][:_MAX_MEASURES]

    def _suits_a_measure(self, term: Term, function: Function) -> bool:
        """What a quantifier or a lambda binds can have another value in each call."""
        if term.op == "bound":
            return term in function.parameters
        return not self.is_call(term) and term.op != "str.to_code"

    def _graph_of(self, site: CallSite) -> _Graph:
        arcs = []
        for next_measure in self.measures[site.call.text]:
            after = site.after(next_measure)
            for measure in self.measures[site.caller]:
                if set(variables([grounded(measure)])).isdisjoint(variables([grounded(after)])):
                    continue
                if after is not measure and self._decreases(site, measure, after):
                    arcs.append((measure, next_measure, True))
                elif after is measure or self._never_grows(site, measure, after):
                    arcs.append((measure, next_measure, False))
        return site.caller, site.call.text, frozenset(arcs)

    def _never_grows(self, site: CallSite, before: Term, after: Term) -> bool:
        is_numeric = before.op != "_size" and after.op != "_size"
        return is_numeric and entails(self.context, site.guard, at_most(after, before))

    def _decreases(self, site: CallSite, before: Term, after: Term) -> bool:
        if before is after:
            return False
        if before.op != "_size" and after.op != "_size":
            goal = all_of([less(after, before), at_most(ZERO, before)])
            return entails(self.context, site.guard, goal)
        if before.op != after.op:
            return False
        part, testers = after.args[0], []
        while part.op == "selector" and kind(part.sort) == "datatype":
            case = field_named(part.args[0].sort, part.text)[0]
            part = part.args[0]
            testers.append(is_constructor(case.name, part))
        return part is before.args[0] and entails(self.context, site.guard, all_of(testers))


def _size_of(parameter: Term) -> Term | None:
    if parameter.sort == INT or parameter.sort == STRING:
        return parameter if parameter.sort == INT else length(parameter)
    if kind(parameter.sort) == "datatype":
        return operation("_size", INT, [parameter])
    operator = {"Seq": "seq.len", "BitVec": "bv2nat"}.get(kind(parameter.sort))
    return None if operator is None else build(operator, [parameter])


def _composed(first: _Graph, second: _Graph) -> _Graph:
    strictness: dict[tuple[Term, Term], bool] = {}
    for start, middle, is_strict in first[2]:
        for source, end, is_next_strict in second[2]:
            if source is middle:
                known = strictness.get((start, end), False)
                strictness[start, end] = known or is_strict or is_next_strict
    return first[0], second[1], frozenset([(m, n, s) for (m, n), s in strictness.items()])

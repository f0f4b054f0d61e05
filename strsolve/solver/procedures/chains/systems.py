"""A problem read as systems of chains over a few sources."""

from __future__ import annotations

from smtlib_frontend.build import atom_of, equal, length, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import REGLAN, STRING
from smtlib_frontend.terms import FALSE, Term
from smtlib_frontend.walk import postorder, substitute
from strsolve.base.budget import ITEMS_PER_STEP
from strsolve.base.model import Model
from strsolve.languages.regex.atoms import membership
from strsolve.languages.regex.node import Node
from strsolve.solver.procedures.chains.cascades import Cascade, Sources, is_subsequence
from strsolve.solver.procedures.chains.links import link_inputs
from strsolve.solver.procedures.interface import Problem
from strsolve.solver.procedures.skeleton import outside_lengths

# A concatenation of more is taken as a source itself.
_MAX_SOURCES: Final = 4
# So many of the outputs that one assertion reads are tried against each other.
_MAX_OUTPUTS: Final = 6


class TrackComparison:
    """Two tracks whose texts must be equal, or must differ."""

    def __init__(self, left: int, right: int, is_equal: bool) -> None:
        self.left = left
        self.right = right
        self.is_equal = is_equal


class ChainSystem:
    """One cascade, or two that an equation joins. Tracks are the terms compared or measured.

    The joining equation is the first assertion, with its left side on the first cascade.
    """

    def __init__(
        self,
        problem: Problem,
        origins: dict[Term, Sources],
        orders: list[Sources],
        assertions: list[Term],
    ) -> None:
        languages = problem.context.languages
        languages.budget.spend(len(origins) // ITEMS_PER_STEP)
        self.sources = [source for order in orders for source in order]
        self.comparisons: list[TrackComparison] = []
        # The other assertions. Arithmetic decides their skeleton.
        self.others: list[Term] = []
        chained = {
            term
            for term, origin in origins.items()
            if any(is_subsequence(origin, order) for order in orders)
        }
        tracked: dict[Term, int] = {}
        allowed: dict[Term, list[Node]] = {}
        for assertion in assertions:
            sides = _compared(assertion, origins)
            if sides and chained.issuperset(sides):
                left, right = [tracked.setdefault(side, len(tracked)) for side in sides]
                self.comparisons.append(TrackComparison(left, right, assertion.op == "="))
                continue
            found = membership(languages, assertion)
            if found is not None and found[0] in chained:
                allowed.setdefault(found[0], []).append(found[1])
            else:
                self.others.append(assertion)
        self.joining = self.comparisons.pop(0) if len(orders) > 1 else None
        in_others = outside_lengths(self.others)
        measured = [term.args[0] for term in in_others if term.op == "str.len"]
        for term in measured:
            if term in chained:
                tracked.setdefault(term, len(tracked))
        self.tracks = list(tracked)
        self.cascades = [
            Cascade(order, origins, self.tracks, allowed, languages) for order in orders
        ]
        self.has_only_variables = all(source.op == "var" for source in self.sources)
        # Whether the system says all that the problem does.
        self.is_exact = (
            self.has_only_variables
            and all(term in chained for term in measured)
            and all(term.sort != STRING and term.sort != REGLAN for term in in_others)
        )

    def tag(self, source: Term) -> str:
        """What a machine's input has before each character of that source."""
        return chr(self.sources.index(source))

    def model_of(self, tagged: str) -> Model:
        tags, chars = tagged[::2], tagged[1::2]
        if len(self.sources) == 1:
            return Model({self.sources[0]: chars})
        words: list[list[str]] = [[] for _ in self.sources]
        for tag, char in zip(tags, chars):
            words[ord(tag)].append(char)
        return Model({source: "".join(word) for source, word in zip(self.sources, words)})


def systems_of(problem: Problem) -> list[ChainSystem]:
    """One for each cascade that has both sides of a comparison, and one for each useful join."""
    origins = _origins(problem)
    assertions = problem.assertions + _implied_disequations(problem, origins)
    orders: dict[Sources, None] = {}
    equations: list[Term] = []
    # For two sources, how many comparisons have them on opposite sides.
    times_compared: dict[frozenset[Term], int] = {}
    for assertion in assertions:
        sides = _compared(assertion, origins)
        if not sides:
            continue
        shorter, longer = sorted([origins[side] for side in sides], key=len)
        if is_subsequence(shorter, longer):
            orders[longer] = None
        elif set(shorter).isdisjoint(longer):
            equations += [assertion] if assertion.op == "=" else []
            for pair in _pairs(shorter, longer):
                times_compared[pair] = times_compared.get(pair, 0) + 1
    systems = [ChainSystem(problem, origins, [order], assertions) for order in orders]
    strings = {variable for variable in problem.variables if variable.sort == STRING}
    for equation in equations:
        left, right = [origins[side] for side in equation.args]
        # With only regexes beside it, such an equation is better left to propagation.
        is_measured = "str.len" in problem.operators and strings == {*left, *right}
        if is_measured or any(times_compared[pair] > 1 for pair in _pairs(left, right)):
            others = [assertion for assertion in assertions if assertion is not equation]
            systems.append(ChainSystem(problem, origins, [left, right], [equation, *others]))
    return systems


def _implied_disequations(problem: Problem, origins: dict[Term, Sources]) -> list[Term]:
    """An assertion that is false of equal outputs, such as that they differ at some index, is a
    disequation in disguise."""

    def is_output(term: Term) -> bool:
        return term in origins and origins[term] != (term,)

    found: dict[Term, None] = {}
    for assertion in problem.assertions:
        if _compared(assertion, origins):
            continue
        outside = postorder([assertion], (), lambda term: () if is_output(term) else term.args)
        problem.context.budget.spend(len(outside))
        read = [term for term in outside if is_output(term) or term.op == "var" and term in origins]
        pairs = [(a, b) for b in read[:_MAX_OUTPUTS] for a in read[:_MAX_OUTPUTS] if a.id < b.id]
        for left, right in pairs:
            if origins[left] == origins[right] and _separates(assertion, left, right, problem):
                found[negate(equal(left, right))] = None
    return list(found)


def _separates(assertion: Term, left: Term, right: Term, problem: Problem) -> bool:
    rewrite = problem.context.rewriter.rewrite
    # The length of an output may have been rewritten to that of an earlier link.
    as_if_equal = {right: left, rewrite(length(right)): rewrite(length(left))}
    return rewrite(substitute(assertion, as_if_equal)) is FALSE


def _origins(problem: Problem) -> dict[Term, Sources]:
    """The sources that each string term is a function of, in order and each once."""
    origins: dict[Term, Sources] = {}
    for term in problem.subterms:
        if term.sort == STRING and term.op != "string":
            sources = tuple([source for inner in link_inputs(term) for source in origins[inner]])
            is_link = 0 < len(sources) <= _MAX_SOURCES and len(set(sources)) == len(sources)
            origins[term] = sources if is_link else (term,)
    problem.context.budget.spend(len(problem.subterms))
    return origins


def _compared(literal: Term, origins: dict[Term, Sources]) -> tuple[Term, ...]:
    """The sides of an equation or disequation between strings that are not literals."""
    atom = atom_of(literal)
    return atom.args if atom.op == "=" and all(side in origins for side in atom.args) else ()


def _pairs(left: Sources, right: Sources) -> list[frozenset[Term]]:
    return [frozenset([one, two]) for one in left for two in right]

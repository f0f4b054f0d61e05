"""Texts for the strings of a candidate, or the conflicts that rule it out."""

from __future__ import annotations

from smtlib_frontend.build import at_most, equal
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, integer
from smtlib_frontend.walk import postorder
from strsolve.base.fragment import is_string_operation
from strsolve.base.model import Model, Sat, Unknown, Unsat, Value, as_term, default_value
from strsolve.base.union_find import UnionFind
from strsolve.solver.core.conjunctions import Conjunctions
from strsolve.solver.core.purification import Proxies, Purification
from strsolve.solver.rewrite.concrete import Valuation

# So much arithmetic goes to the procedures with the strings at once, and as much again for each
# candidate that has failed. With more, z3's integers are tried as they stand.
_COMPARISONS_PER_FAILURE: Final = 40


class Conflict:
    """Pure literals that cannot all hold. The name says how that was found."""

    def __init__(self, name: str, literals: list[Term]) -> None:
        self.name = name
        self.literals = literals


class OpenCase:
    """Pure literals on which the procedures gave up; without a reason, for want of steps."""

    def __init__(self, literals: list[Term], reason: str) -> None:
        self.literals = literals
        self.reason = reason


class _Group:
    """What is connected by variables."""

    def __init__(self) -> None:
        self.literals: list[Term] = []
        self.arithmetic: list[Term] = []
        self.fixed: list[Term] = []


class StringSolution:
    """All is well if there is no conflict, choice or undecided part. All terms are pure."""

    def __init__(
        self, pure: Purification, conjunctions: Conjunctions, steps: int, failures: int
    ) -> None:
        self.pure = pure
        self.conjunctions = conjunctions
        self.steps = steps
        self.conflicts: list[Conflict] = []
        self.undecided: list[OpenCase] = []
        # Valid clauses whose literals z3 must choose among, and that must then be relevant.
        self.choices: list[Term] = []
        # Values of integers with which the strings would have a solution.
        self.suggestions: list[Term] = []
        self.values: dict[Term, Value] = {}
        # For a variable, a conjunction any of whose models may replace its variables' values.
        self.constraints: dict[Term, list[Term]] = {}
        self._proxies = conjunctions.proxies
        self._budget = conjunctions.context.budget
        self._most_comparisons = _COMPARISONS_PER_FAILURE * (1 + failures)

    def has_failed(self) -> bool:
        return bool(self.conflicts or self.undecided or self.choices)

    def solve(self) -> None:
        self.values, self.constraints = {}, {}
        for group in self._groups():
            self._solve_group(group)

    def value(self, term: Term) -> Value:
        for variable in self._proxies.variables(term):
            if variable not in self.values:
                is_z3s = variable.sort == INT
                self.values[variable] = (
                    self._integer(variable) if is_z3s else default_value(variable.sort)
                )
        if term.op == "var":
            return self.values[term]
        return Valuation(Model(self.values), self.conjunctions.context.languages).of(term)

    def adopt(self, model: Model, constraints: list[Term]) -> None:
        for constraint in constraints:
            for variable in self._proxies.variables(constraint):
                self.values[variable] = model.values.get(variable, default_value(variable.sort))
                self.constraints[variable] = constraints

    def _groups(self) -> list[_Group]:
        pure, partition = self.pure, Partition(self._proxies)
        for term in [*pure.literals, *pure.arithmetic, *pure.fixed]:
            partition.join(term)
        groups: dict[Term, _Group] = {}

        def group_of(term: Term) -> _Group:
            key = partition.key(term)
            if key not in groups:
                groups[key] = _Group()
            return groups[key]

        for literal in pure.literals:
            group_of(literal).literals.append(literal)
        for separation in pure.separations:
            said = separation.literal
            if said is not None and len(separation.terms) == 2 and partition.is_within_one(said):
                group_of(said).literals.append(said)
        for literal in pure.arithmetic:
            group_of(literal).arithmetic.append(literal)
        for term in pure.fixed:
            group_of(term).fixed.append(term)
        self._budget.spend(len(pure.literals) + len(pure.arithmetic) + len(pure.separations))
        return list(groups.values())

    def _solve_group(self, group: _Group) -> None:
        unknowns = _measures(group.arithmetic + group.fixed)
        if not group.literals and not unknowns:
            return
        whole = group.literals + group.arithmetic
        is_small = len(group.arithmetic) <= self._most_comparisons
        variables = {v: None for t in group.literals + unknowns for v in self._proxies.variables(t)}
        unknowns += [variable for variable in variables if variable.sort == INT]
        if not unknowns:
            self._solve_part(group.literals)
        elif is_small and not group.fixed:
            if not self._solve_part(whole) and self._solve_pinned(group.literals, unknowns):
                self.undecided.pop()
        else:
            failures = len(self.conflicts) + len(self.undecided)
            self._solve_pinned(group.literals, unknowns)
            if is_small and len(self.conflicts) + len(self.undecided) > failures:
                self._solve_unpinned(whole, unknowns)

    def _solve_part(self, literals: list[Term]) -> bool:
        """Whether they were decided."""
        before = self._budget.spent
        answer = self.conjunctions.solve(literals, self.steps)
        if isinstance(answer, Sat):
            self.adopt(answer.model, literals)
        elif isinstance(answer, Unsat):
            self._note_conflict(literals, before)
        else:
            reason = answer.reason if isinstance(answer, Unknown) else ""
            self.undecided.append(OpenCase(literals, reason))
            return False
        return True

    def _solve_pinned(self, literals: list[Term], unknowns: list[Term]) -> bool:
        """With z3's value for each unknown, as two bounds, of which a conflict may need one."""
        formulas = list(literals)
        for unknown in unknowns:
            value = integer(self._integer(unknown))
            formulas += [at_most(unknown, value), at_most(value, unknown)]
        failures = len(self.conflicts) + len(self.undecided)
        for part in Partition(self._proxies).parts(formulas):
            self._solve_part(part)
        return len(self.conflicts) + len(self.undecided) == failures

    def _solve_unpinned(self, whole: list[Term], unknowns: list[Term]) -> None:
        """Finds a conflict that rules out more than one value, or else better values."""
        before = self._budget.spent
        answer = self.conjunctions.solve(whole, self.steps)
        if isinstance(answer, Unsat):
            self._note_conflict(whole, before)
        elif isinstance(answer, Sat):
            valuation = Valuation(answer.model, self.conjunctions.context.languages)
            self.suggestions += [equal(term, as_term(valuation.of(term))) for term in unknowns]

    def _note_conflict(self, literals: list[Term], spent_before: int) -> None:
        conflict = self.conjunctions.shrunk(literals, self._budget.spent - spent_before)
        self.conflicts.append(Conflict("string-conflict", conflict))

    def _integer(self, term: Term) -> int:
        return self.pure.candidate.integer(self._proxies.restored(term))


class Partition:
    """Pure terms, connected by their variables."""

    def __init__(self, proxies: Proxies) -> None:
        self._proxies = proxies
        self._forest = UnionFind()

    def join(self, term: Term) -> None:
        variables = self._proxies.variables(term)
        for variable in variables:
            self._forest.union(variables[0], variable)

    def key(self, term: Term) -> Term:
        variables = self._proxies.variables(term)
        key: Term = self._forest.find(variables[0]) if variables else term
        return key

    def is_within_one(self, term: Term) -> bool:
        return len({self._forest.find(v) for v in self._proxies.variables(term)}) <= 1

    def parts(self, terms: list[Term]) -> list[list[Term]]:
        for term in terms:
            self.join(term)
        parts: dict[Term, list[Term]] = {}
        for term in terms:
            parts.setdefault(self.key(term), []).append(term)
        return list(parts.values())


def _measures(arithmetic: list[Term]) -> list[Term]:
    """The integer functions of strings that the arithmetic reads."""
    outside = postorder(arithmetic, (), lambda t: () if is_string_operation(t) else t.args)
    return [term for term in outside if is_string_operation(term)]

"""Boolean structure over string atoms, by lazy case analysis.

z3 picks truth values that agree with the lengths, the engine solves the literals that matter,
and a small conflict comes back as a clause (Nieuwenhuis, Oliveras, Tinelli, "Solving SAT and SAT
Modulo Theories", 2006).
"""

from __future__ import annotations

from smtlib_frontend.build import ZERO, all_of, at_most, equal, implies, length, negate
from smtlib_frontend.hints import TYPE_CHECKING, Final
from smtlib_frontend.operators import BOOL, STRING
from smtlib_frontend.terms import Term, boolean, integer, with_args
from smtlib_frontend.walk import postorder
from strsolve.model import Answer, Sat, Unknown, Unsat
from strsolve.procedures.interface import Problem, Procedure
from strsolve.procedures.skeleton import is_arithmetic, string_leaves
from strsolve.regex.atoms import connected_formulas, membership
from strsolve.regex.node import UNBOUNDED

if TYPE_CHECKING:
    from strsolve.arith.solver import ArithSolver

# Part of the round that one case may take before the next is tried.
_CASES_PER_ROUND: Final = 3
_EXTRA_STEPS_TO_SHRINK: Final = 2000


class Cases(Procedure):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._solver: ArithSolver | None = None
        self._indivisible: dict[Term, bool] = {}
        # Cases that z3 no longer offers and that are not decided yet.
        self._postponed: list[list[Term]] = []
        self._gave_up: Unknown | None = None

    def run(self) -> Answer:
        if self._solver is None:
            if not self._has_choices():
                return Unknown("the string constraints are beyond the supported fragments")
            self._solver = self._abstraction()
        solver = self._solver
        steps = self.budget.steps_left() // _CASES_PER_ROUND
        answer = self._attempt(solver, self._postponed[0], steps) if self._postponed else None
        while answer is None and solver.check():
            case = self._relevant_literals(solver)
            solver.add(negate(all_of(case)))
            self._postponed.append(case)
            answer = self._attempt(solver, case, steps)
        while answer is None and self._postponed:
            answer = self._attempt(solver, self._postponed[0], self.budget.steps_left())
        return answer or self._gave_up or Unsat()

    def _attempt(self, solver: ArithSolver, case: list[Term], steps: int) -> Sat | None:
        self._postponed.remove(case)
        self._postponed.append(case)
        before = self.budget.spent
        answer = self._solve(case, steps)
        if answer is None or isinstance(answer, Sat):
            return answer
        self._postponed.pop()
        if isinstance(answer, Unknown):
            self._gave_up = answer
        else:
            self._learn(solver, case, self.budget.spent - before + _EXTRA_STEPS_TO_SHRINK)
        return None

    def _solve(self, case: list[Term], steps: int) -> Answer | None:
        with self.budget.at_most(steps):
            self.budget.spend(10 * len(case))
            return self.context.solve(_with_branches_taken(case))
        return None

    def _learn(self, solver: ArithSolver, case: list[Term], steps: int) -> None:
        """Drop ever smaller runs of literals while the rest stays unsatisfiable."""
        needed: list[Term] = []
        runs = [case[: len(case) // 2], case[len(case) // 2 :]]
        while runs:
            run = runs.pop()
            rest = needed + [literal for other in runs for literal in other]
            if isinstance(self._solve(rest, steps), Unsat):
                solver.add(negate(all_of(rest)))
            elif len(run) > 1:
                runs += [run[: len(run) // 2], run[len(run) // 2 :]]
            else:
                needed += run

    def _has_choices(self) -> bool:
        return not all(map(self._is_literal, self.problem.assertions)) or any(
            self._is_choice(term) for term in self.problem.subterms
        )

    def _is_choice(self, term: Term) -> bool:
        """Whether a case says which branch a term takes. Arithmetic decides its own."""
        if term.op != "ite" or term.sort == BOOL:
            return False
        return term.sort == STRING or not is_arithmetic(term.args[0])

    def _is_literal(self, formula: Term) -> bool:
        """Procedures take arithmetic, and constraints on one string, of any shape whole."""
        if formula.op == "not":
            formula = formula.args[0]
        if formula not in self._indivisible:
            self.budget.spend(10)
            self._indivisible[formula] = (
                not connected_formulas(formula)
                or is_arithmetic(formula)
                or membership(self.languages, formula) is not None
            )
        return self._indivisible[formula]

    def _relevant_literals(self, solver: ArithSolver) -> list[Term]:
        """Literals of z3's model that imply the assertions and fix the branches inside them."""

        def deciding(term: Term) -> tuple[Term, ...]:
            if self._is_choice(term) or (term.op == "ite" and not self._is_literal(term)):
                return term.args[0], term.args[1 if solver.bool_value(term.args[0]) else 2]
            if (term.op == "and" or term.op == "or") and not self._is_literal(term):
                for operand in term.args:
                    if solver.bool_value(operand) == (term.op == "or"):
                        return (operand,)
            return term.args

        def as_literal(formula: Term) -> Term:
            return formula if solver.bool_value(formula) else negate(formula)

        def divided(formula: Term) -> tuple[Term, ...]:
            return () if self._is_literal(formula) else deciding(formula)

        relevant = postorder(self.problem.assertions, (), deciding)
        conditions = [term.args[0] for term in relevant if self._is_choice(term)]
        formulas = postorder(self.problem.assertions + conditions, (), divided)
        return list(dict.fromkeys([as_literal(f) for f in formulas if self._is_literal(f)]))

    def _abstraction(self) -> ArithSolver:
        solver = self.context.arith_solver()
        formulas = self.problem.assertions + self.problem.facts
        for term in self.problem.subterms:
            if term.op == "ite" and term.sort == STRING:
                lengths = [term.args[0], length(term.args[1]), length(term.args[2])]
                formulas.append(equal(length(term), with_args(term, lengths)))
        for leaf in string_leaves(formulas):
            if leaf.sort == BOOL:
                formulas.append(implies(leaf, self._lengths_implied_by(leaf)))
        formulas += [at_most(ZERO, t) for t in string_leaves(formulas) if t.op == "str.len"]
        solver.add(all_of(formulas))
        return solver

    def _lengths_implied_by(self, atom: Term) -> Term:
        if atom.op == "=" and atom.args[0].sort == STRING:
            return equal(length(atom.args[0]), length(atom.args[1]))
        found = membership(self.languages, atom)
        if found is None:
            return boolean(True)
        size, node = length(found[0]), found[1]
        bounds = [at_most(integer(node.min_length), size)]
        if node.max_length != UNBOUNDED:
            bounds.append(at_most(size, integer(node.max_length)))
        return all_of(bounds)


def _with_branches_taken(case: list[Term]) -> list[Term]:
    """The literals, each simplified inside by the truth of the others."""
    truths = {lit.args[0] if lit.op == "not" else lit: boolean(lit.op != "not") for lit in case}
    if len(truths) < len(case):
        return case
    results = dict(truths)
    literals = []
    for atom, truth in truths.items():
        for term in postorder(atom.args, results):
            results[term] = with_args(term, [results[arg] for arg in term.args])
        inside = with_args(atom, [results[arg] for arg in atom.args])
        literals.append(inside if truth is boolean(True) else negate(inside))
    return literals

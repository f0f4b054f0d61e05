"""One z3 solver with scopes, the facts that it was told, and the conflicts that it has learnt."""

from __future__ import annotations

from smtlib_frontend.build import any_of, atom_of, negate
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import Op
from smtlib_frontend.terms import TRUE, Term
from smtlib_frontend.trail import Trail
from smtlib_frontend.walk import postorder
from strsolve.base.fragment import FOREIGN, is_plain
from strsolve.bridge.solver import ArithSolver
from strsolve.solver.context import Context
from strsolve.solver.core.facts import MEASURES, fact_about, measured, numbered
from strsolve.solver.core.translation import OpaqueTranslation

# z3's older simplex, without relevancy, takes about half the time on a large formula of flags and
# sums. It is weaker on products, so it is used only where other routes have their turn too.
# Without a logic, z3 sets up all its theories, and one of them walks the assertions in each check.
_TUNED: Final[dict[str, int | str]] = {"arith.solver": 2, "relevancy": 0, "smt.logic": "QF_UFLIA"}


class _Clause:
    """A valid formula, worth asserting while z3 knows all the terms that it is `about`."""

    def __init__(self, formula: Term, about: list[Term]) -> None:
        self.formula = formula
        self.about = about


class Abstraction:
    """Any method may be cut short by a limit on steps or time, and called again."""

    def __init__(self, context: Context, is_tuned: bool = False) -> None:
        self.context = context
        self.is_tuned = is_tuned
        self.translation = OpaqueTranslation(context.z3_session(), context.budget)
        self._solver = ArithSolver(context.z3_session(), context.budget, self.translation)
        self._solver.accepts_doubt = True
        if is_tuned:
            self._solver.configure(_TUNED)
        # The one that answered the last check.
        self.solver = self._solver
        # The terms in scope that are for an extension, or that nobody knows.
        self.special: list[Term] = []
        self._terms: dict[Term, None] = {}
        self._literals: list[Term] = []
        self._measures: list[Op] = []
        self._numbers: dict[Term, int] = {}
        self.trail = Trail()
        # The level of z3's innermost scope, and the clauses that are asserted in any.
        self._level = 0
        self._clauses: list[_Clause] = []
        self._untold: list[Term] = []
        # Clauses from closed scopes, each under a term that it is about and that is out of scope.
        self._dormant: dict[Term, list[_Clause]] = {}

    def enter(self, level: int) -> None:
        """What is added from now on ends when `trail` is popped below this level."""
        if level > self._level:
            self._tell()
            self._solver.push()
            outer, count = self._level, len(self._clauses)
            self.trail.level = self._level = level
            self.trail.on_pop(lambda: self._leave(outer, count))
            self.trail.keep_sizes([self._terms, self._literals, self._measures, self.special])

    def _leave(self, outer: int, count: int) -> None:
        """Is never cut short."""
        self._solver.pop()
        self._level, self._untold = outer, []
        closed = self._clauses[count:]
        del self._clauses[count:]
        for clause in closed:
            self._keep(clause)

    def add(self, formula: Term) -> None:
        self.meet(formula)
        self._solver.add(formula)

    def learn(self, conflict: list[Term]) -> Term:
        """Rules out a conjunction that is false in the theory, also after `pop`."""
        formula = any_of([negate(literal) for literal in conflict])
        atoms = [atom_of(literal) for literal in conflict]
        subterms = postorder(atoms, (), self.translation.parts)
        about = [t for t in subterms if t in self._terms and (t.op == "var" or t in atoms)]
        self._clauses.append(_Clause(formula, about))
        self._untold.append(formula)
        return formula

    def check(self, assumptions: list[Term]) -> bool:
        for assumption in assumptions:
            self.meet(assumption)
        self._tell()
        self.solver = self._solver
        has_model = self.solver.check(assumptions)
        if not has_model and self.translation.may_refute_wrongly():
            from strsolve.solver.core.arrays import without_constant_arrays

            formulas = self._solver.formulas()
            self.solver = without_constant_arrays(formulas, assumptions, self.context)[1]
            has_model = self.solver.check(assumptions)
            self.solver.doubt = "arrays are undecided: stores may cover all indices"
        return has_model

    def _keep(self, clause: _Clause) -> None:
        for term in clause.about:
            if term not in self._terms:
                self._dormant.setdefault(term, []).append(clause)
                return
        self._clauses.append(clause)
        self._untold.append(clause.formula)

    def _tell(self) -> None:
        while self._untold:
            place = len(self._untold) - 1
            if self._untold[place] is not TRUE:
                self.add(self._untold[place])
            del self._untold[place]

    def meet(self, formula: Term) -> None:
        for term in postorder([formula], self._terms, self.translation.parts):
            self.context.budget.spend()
            self._untold += self._facts(term)
            self._terms[term] = None
            if term.op == "string":
                self._literals.append(term)
            elif term.op in MEASURES and term.op not in self._measures:
                self._measures.append(term.op)
            elif not is_plain(term) and self._is_special(term):
                self.special.append(term)
            if term in self._dormant:
                for clause in self._dormant.pop(term):
                    self._keep(clause)

    def _is_special(self, term: Term) -> bool:
        return is_unknown(term) or any(each.needed_by(term) for each in self.context.extensions)

    def _facts(self, term: Term) -> list[Term]:
        languages = self.context.languages
        if term.op == "string":
            number = self._numbers.setdefault(term, len(self._numbers))
            return [numbered(term, number), *[measured(m, term, languages) for m in self._measures]]
        fact = fact_about(term, languages)
        facts = [] if fact is TRUE else [fact]
        if term.op in MEASURES and term.op not in self._measures:
            facts += [measured(term.op, literal, languages) for literal in self._literals]
        return facts


def is_unknown(term: Term) -> bool:
    """Whether the term means more than z3 and the string procedures know."""
    if is_plain(term) or term.op in FOREIGN:
        return False
    return term.op not in ("apply", "var", "ite", "char.to_int", "char.from_int")

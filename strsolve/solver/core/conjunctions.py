"""The string engine as the core's theory solver: answers to conjunctions, and small conflicts."""

from __future__ import annotations

from smtlib_frontend.build import atom_of
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING
from smtlib_frontend.terms import Term
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Unsupported
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.solver.context import Context
from strsolve.solver.core.purification import Proxies

# A part of a conflict may take this many steps more than the whole did.
_EXTRA_STEPS_TO_SHRINK: Final = 2000


class Conjunctions:
    """Remembers its answers, whose models must not be changed. All terms are pure."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.proxies = Proxies()
        self._answers: dict[frozenset[Term], Answer] = {}

    def size(self) -> int:
        return len(self._answers)

    def solve(self, literals: list[Term], steps: int) -> Answer | None:
        """None if the steps were too few."""
        key = frozenset(literals)
        if key not in self._answers:
            with self.context.budget.at_most(steps):
                self.context.budget.spend(STEPS_TO_BUILD_TERM * len(literals))
                self._answers[key] = _by_equality(literals) or self._by_procedures(literals)
        return self._answers.get(key)

    def shrunk(self, conflict: list[Term], steps_taken: int) -> list[Term]:
        """Drops ever smaller runs of literals, the last first, while the rest has no model."""
        needed: list[Term] = []
        runs = [conflict[: len(conflict) // 2], conflict[len(conflict) // 2 :]]
        while runs:
            run = runs.pop()
            rest = [literal for other in runs for literal in other] + needed
            if not run or isinstance(self.solve(rest, steps_taken + _EXTRA_STEPS_TO_SHRINK), Unsat):
                continue
            if len(run) > 1:
                runs += [run[: len(run) // 2], run[len(run) // 2 :]]
            else:
                needed += run
        return needed

    def _by_procedures(self, literals: list[Term]) -> Answer:
        try:
            return self.context.solve_plain(literals)
        except Unsupported as error:
            return Unknown(str(error))


def _by_equality(literals: list[Term]) -> Sat | None:
    """One word for all variables, if they are only equated, and compared with literals."""
    variables: dict[Term, None] = {}
    required: set[str] = set()
    excluded: set[str] = set()
    for literal in literals:
        atom = atom_of(literal)
        if atom.op != "=" or atom.args[0].sort != STRING:
            return None
        texts = [side.text for side in atom.args if side.op == "string"]
        unknowns = [side for side in atom.args if side.op == "var"]
        if len(texts) + len(unknowns) < 2 or not unknowns or (literal is not atom and not texts):
            return None
        variables.update(dict.fromkeys(unknowns))
        (required if literal is atom else excluded).update(texts)
    word = min(required) if required else ""
    while not required and word in excluded:
        word += "a"
    if len(required) > 1 or word in excluded:
        return None
    return Sat(Model(dict.fromkeys(variables, word)))

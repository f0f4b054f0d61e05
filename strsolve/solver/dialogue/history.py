"""What the checks of one assertion stack keep: its components, the last model, and cores."""

from __future__ import annotations

from smtlib_frontend.build import atom_of
from smtlib_frontend.hints import TYPE_CHECKING, Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term
from smtlib_frontend.trail import Trail
from smtlib_frontend.walk import operands, postorder
from strsolve.base.log import Assertion, Cursor
from strsolve.base.model import Answer, Model, Sat, Unsat, Value, as_value
from strsolve.solver.census import DECLARED_SORT, EXTENDED
from strsolve.solver.components import Component, Components
from strsolve.solver.context import Context
from strsolve.verify.evaluator.incremental import WatchedModel

if TYPE_CHECKING:
    from strsolve.solver.dialogue.mirror import Mirror
    from strsolve.solver.dialogue.repair import Follower

# The first check of a smaller stack may well be the only one.
_ASSERTIONS_OF_A_DIALOGUE: Final = 100


class _Interpretation:
    """A component's model that has definitions or sizes. It ends when the component shrinks."""

    def __init__(self, component: Component, part: Model, terms: list[Term]) -> None:
        self.level = component.log[-1].level
        self.formula = component.formulas[0]
        self.part = part
        self.terms = terms


class History:
    """Follows the `log` at the cost of what has changed.

    After `unsat`, `conflicting` are assumptions that suffice for it.
    """

    def __init__(self, log: list[Assertion], context: Context) -> None:
        self.context = context
        self.mishaps = 0
        self.conflicting: list[Term] = []
        self._log = log
        self.start_afresh()

    def start_afresh(self) -> None:
        context = self.context
        self._cursor = Cursor(self._log, self._read, Trail())
        self.components = Components(self._cursor.trail)
        self.model = WatchedModel(context.budget, context.solve, context.last_character)
        # The values that assertions demand of variables outright.
        self.fixed: dict[Term, Value] = {}
        # Cores that no goal is using, the most recent last.
        self.mirrors: list[Mirror] = []
        # For the components that were repaired last, the most recent last.
        self.followers: dict[Component, Follower] = {}
        self.checks_since_repair = 0
        self._checks = 0
        self._has_rule_base = False
        self._assumptions: list[Term] = []
        self._interpretations: list[_Interpretation] = []

    def catch_up(self, assumptions: list[Term]) -> None:
        """Opens a level for this check alone. No limit cuts it short."""
        cursor, trail = self._cursor, self._cursor.trail
        trail.pop_to(cursor.taken[-1].level if cursor.taken else 0)
        cursor.rewind()
        self._drop([each for each in self._interpretations if each.level > trail.level])
        cursor.catch_up()
        trail.level += 1
        self._assumptions = [a for a in assumptions if self._read(Assertion(0, a, None, True))]
        self.conflicting = assumptions
        self._checks += 1
        if self._checks == 1 and len(self._log) >= _ASSERTIONS_OF_A_DIALOGUE:
            parts = self.components.of(self.components.places)
            self._has_rule_base = any(part.census.is_rule_base() for part in parts)
        self.model.collect_garbage(not self._interpretations)

    def assumptions_in(self, component: Component) -> list[Term]:
        return [each for each in self._assumptions if self.components.home(each) is component]

    def has_model_near(self) -> bool:
        """Of many rules the default values break only a few, so they can serve as a last model."""
        log = self._log
        if self._checks > 1:
            return True
        is_long = len(log) >= _ASSERTIONS_OF_A_DIALOGUE
        return is_long and (log[-1].level > 0 or self._has_rule_base)

    def can_mend(self, component: Component) -> bool:
        """Values cannot change one by one where a definition or a sort's size may rest on them."""
        beyond = EXTENDED | (DECLARED_SORT if self.model.model.sizes else 0)
        return not component.census.has(beyond) and self.has_model_near()

    def focus_on(self, component: Component) -> None:
        """The model reports on no other assertions, until the next focus."""
        self.model.focus(lambda formula: self.components.home(formula) is component)

    def note(self, component: Component, answer: Answer | None) -> None:
        if isinstance(answer, Unsat):
            own = set(self.assumptions_in(component))
            self.conflicting = [each for each in self.conflicting if each in own]
        elif isinstance(answer, Sat) and answer.model is not self.model.model:
            self._adopt(component, answer.model)

    def _adopt(self, component: Component, model: Model) -> None:
        components = self.components
        self._drop([i for i in self._interpretations if components.home(i.formula) is component])
        part = components.own_part(component, model)
        is_interpretation = bool(part.definitions or part.sizes)
        has_old_values = self.has_model_near()
        terms = postorder(component.formulas) if has_old_values or is_interpretation else []
        if is_interpretation:
            self._interpretations.append(_Interpretation(component, part, terms))
        self.model.adopt(part, terms, lambda name: components.may_define(component, name))

    def _drop(self, interpretations: list[_Interpretation]) -> None:
        for interpretation in interpretations:
            self._interpretations.remove(interpretation)
            self.model.drop(interpretation.part, interpretation.terms)

    def _read(self, assertion: Assertion) -> bool:
        """Whether it says anything new."""
        trail, fixed = self._cursor.trail, self.fixed
        conjuncts = self.components.add(assertion.formula, assertion.is_assumed)
        for conjunct in conjuncts:
            self.model.push(conjunct, trail)
            demands = demanded_by(conjunct)
            if demands:
                trail.keep_sizes([fixed])
                for variable, value in demands.items():
                    fixed.setdefault(variable, value)
        return bool(conjuncts)


def demanded_by(formula: Term) -> dict[Term, Value]:
    """The values that the formula gives to variables outright."""
    values: dict[Term, Value] = {}
    for literal in operands(formula, "and") if formula.op == "and" else [formula]:
        atom = atom_of(literal)
        if atom.op == "var" and atom.sort == BOOL:
            values[atom] = atom is literal
        elif literal.op == "=" and literal.args[0].op == "var":
            variable, value = literal.args
            if value.op == "int" or value.op == "string":
                values[variable] = as_value(value)
    return values

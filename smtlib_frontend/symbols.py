"""What a script has declared and defined, level by level."""

from __future__ import annotations

from smtlib_frontend.apply import CONSTANTS, Builder
from smtlib_frontend.operators import BOOL, INT, MAX_CHAR, REGLAN, STRING
from smtlib_frontend.spelling import spell_symbol
from smtlib_frontend.terms import Term, bound_by, is_declared
from smtlib_frontend.trail import Trail
from smtlib_frontend.walk import affected, postorder, substitute


class Function:
    """A macro. An uninterpreted function is one whose body is its `apply` term."""

    def __init__(self, parameters: list[Term], body: Term) -> None:
        self.parameters = parameters
        self.sorts = tuple([parameter.sort for parameter in parameters])
        self.body = body
        # The subterms that an expansion builds anew, arguments first.
        self.changing = affected(body, dict(zip(parameters, parameters)))

    def expand(self, args: list[Term]) -> Term:
        return substitute(self.body, dict(zip(self.parameters, args)), self.changing)


def function_of(binder: Term) -> Function:
    return Function(list(bound_by(binder)), binder.args[-1])


class SortDefinition:
    """The `body` has `sorts.parameter(0)` and so on in the places of the arguments."""

    def __init__(self, arity: int, body: str) -> None:
        self.arity = arity
        self.body = body
        # Within the old form of its declaration, a datatype's name stands for the whole sort.
        self.has_implied_arguments = False


class Symbols:
    """Tables keyed by spelling. With `is_strict`, a name that has two meanings is refused."""

    def __init__(self, expansion_limit: int = 1_000_000, is_strict: bool = False) -> None:
        self.is_strict = is_strict
        # Functions defined by one another can describe a term of exponential size.
        self.expansion_limit = expansion_limit
        self.constants: dict[str, Term] = dict(CONSTANTS)
        self.functions: dict[str, Function] = {}
        self.sorts = {sort: SortDefinition(0, sort) for sort in (BOOL, INT, STRING, REGLAN)}
        # The names that datatypes bring may have several meanings, the latest last.
        self.overloads: dict[str, list[Builder]] = {}
        # Which of the constants and functions a model must define, and which name a formula.
        self.declared: dict[str, Term] = {}
        self.labels: dict[str, Term] = {}
        # The definitions of the recursive functions.
        self.axioms: dict[str, Term] = {}
        self.trail = Trail()
        self.are_global = False
        self.last_character = MAX_CHAR
        self.has_partial_terms = False
        # The level of each name that is not global, and whether it is a sort's.
        self._scoped: dict[tuple[str, bool], int] = {}
        self._scoped_overloads: list[tuple[int, str]] = []
        # The names, and the names of sorts, that outlive `reset-assertions`.
        self.kept: set[str] = set()
        self.kept_sorts: set[str] = set()
        # Those that have been used since, and so cannot be declared anew.
        self._in_use: set[str] = set()
        self._keeps_dependent_definitions = False
        # Those that were declared anew in a way that z3 takes for overloading.
        self._overloaded: set[str] = set()
        # Those of inner levels, which only the strict reading keeps.
        self._inner: set[str] = set()

    @property
    def level(self) -> int:
        return self.trail.level

    def is_taken(self, spelling: str, is_sort: bool = False) -> bool:
        if is_sort:
            return spelling in self.sorts and spelling not in self.kept_sorts
        if spelling in self.kept and spelling not in self._in_use:
            return False
        return spelling in self.constants or spelling in self.functions

    def define(self, spelling: str, parameters: list[Term], body: Term) -> None:
        if spelling in self.kept:
            old, sorts = self.functions.get(spelling), tuple([one.sort for one in parameters])
            differs = old is not None and old.sorts == sorts and old.body.sort != body.sort
            self._supersede(spelling, differs or (len(sorts) > 0 and spelling in self.overloads))
        if parameters:
            self.functions[spelling] = Function(parameters, body)
        else:
            self.constants[spelling] = body
        self._record(spelling, False)

    def retract(self, spellings: list[str]) -> None:
        for spelling in spellings:
            self._forget(spelling, False)
            self._scoped.pop((spelling, False), None)

    def define_sort(self, spelling: str, definition: SortDefinition) -> None:
        self.sorts[spelling] = definition
        self.kept_sorts.discard(spelling)
        self._record(spelling, True)

    def overload(self, spelling: str, builder: Builder) -> None:
        if spelling in self.kept:
            # To z3 the earlier datatypes' meanings remain, so the strict reading weighs them too.
            rivals = self.overloads.get(spelling, []) if self.is_strict else []
            self._supersede(spelling, spelling in self.functions)
            if rivals:
                self.overloads[spelling] = rivals
        self.overloads.setdefault(spelling, []).append(builder)
        if not self.are_global:
            self.trail.append(self._scoped_overloads, (self.level, spelling))
            self.trail.on_pop(lambda: self._drop_overload(spelling))

    def push(self, levels: int) -> None:
        self.trail.level += levels

    def pop(self, levels: int) -> None:
        self.trail.pop_to(self.level - levels)

    def release(self) -> None:
        """Pop every level, and let the names of the outermost be declared anew.

        After `reset-assertions` the standard has them gone and z3 keeps them: this serves both.
        A recursive function is gone for good, with whatever uses it, since its axiom is.
        """
        if self.is_strict:
            # z3 keeps the inner levels' names too. They stay here so that a use can be refused.
            self._inner.update(
                [name for (name, is_sort), level in self._scoped.items() if level and not is_sort]
            )
            self._inner.update([spelling for level, spelling in self._scoped_overloads if level])
            self.trail = Trail()
        else:
            self.pop(self.level)
        if self.axioms and not self.are_global and not self.is_strict:
            self.retract(self._users_of({axiom.args[0].text for axiom in self.axioms.values()}))
        for spelling, is_sort in self._scoped:
            (self.kept_sorts if is_sort else self.kept).add(spelling)
        self.kept.update([spelling for _, spelling in self._scoped_overloads])
        self._scoped, self._scoped_overloads, self._in_use = {}, [], set()
        self._keeps_dependent_definitions = not self.is_strict
        self.labels = {name: t for name, t in self.labels.items() if name not in self.kept}

    def use(self, spelling: str, body: Term) -> None:
        """A script that uses a kept name follows z3, for that name and those in its definition."""
        if spelling in self.kept and spelling not in self._in_use:
            self._in_use.add(spelling)
            self._in_use.update([spell_symbol(t.text) for t in postorder([body]) if is_declared(t)])

    def depends_on_reset(self, spelling: str) -> bool:
        """Whether what the name means depends on what `reset-assertions` is taken to remove."""
        is_defined = spelling in self.constants or spelling in self.functions
        is_lost = spelling in self._inner or (is_defined and spelling not in self.declared)
        return spelling in self._overloaded or (spelling in self.kept and is_lost)

    def _supersede(self, spelling: str, is_overloading: bool) -> None:
        """A kept name is declared anew. No kept definition may confuse the two symbols."""
        if is_overloading:
            self._overloaded.add(spelling)
        if spelling in self.declared and self._keeps_dependent_definitions:
            self._keeps_dependent_definitions = False
            unused = self.kept - self._in_use
            declared = {self.declared[name].text for name in unused if name in self.declared}
            for user in self._users_of(declared):
                if user in unused and user not in self.declared:
                    self._forget(user, False)
        if spelling not in self._in_use:
            self._forget(spelling, False)
            self.overloads.pop(spelling, None)
            self.kept.discard(spelling)
            self._inner.discard(spelling)

    def _users_of(self, names: set[str]) -> list[str]:
        bodies = {**self.constants, **{name: f.body for name, f in self.functions.items()}}
        users: set[Term] = set()
        for term in postorder(list(bodies.values())):
            if (is_declared(term) and term.text in names) or not users.isdisjoint(term.args):
                users.add(term)
        return [spelling for spelling, body in bodies.items() if body in users]

    def _record(self, spelling: str, is_sort: bool) -> None:
        if not self.are_global:
            self._scoped[spelling, is_sort] = self.level
            if self.level:
                self.trail.on_pop(lambda: self._end_scope(spelling, is_sort))

    def _end_scope(self, spelling: str, is_sort: bool) -> None:
        if self._scoped.pop((spelling, is_sort), None) is not None:
            self._forget(spelling, is_sort)

    def _drop_overload(self, spelling: str) -> None:
        self.overloads[spelling].pop()
        if not self.overloads[spelling]:
            del self.overloads[spelling]

    def _forget(self, spelling: str, is_sort: bool) -> None:
        if is_sort:
            self.sorts.pop(spelling, None)
        else:
            self.constants.pop(spelling, None)
            self.functions.pop(spelling, None)
            self.declared.pop(spelling, None)
            self.labels.pop(spelling, None)
            self.axioms.pop(spelling, None)

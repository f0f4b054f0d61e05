"""Splitting a conjunction into parts that share no symbol, as it grows and shrinks.

This is union-find by size without path compression, so that each union can be undone. Besides
variables, the symbols are functions, declared sorts, and operators that SMT-LIB leaves open.
"""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Final, Iterable
from smtlib_frontend.terms import Term, make
from smtlib_frontend.trail import Trail
from smtlib_frontend.walk import postorder
from strsolve.base.log import Assertion
from strsolve.base.model import Model, table_read_by
from strsolve.solver.census import DECLARED_SORT, DIVISION, NOT_PLAIN, Census

# Beside the census's features: the term contains a symbol.
_OPEN: Final = 1 << 30


class Component:
    """`log` has its conjuncts, each at the level at which it joined. `formulas` are the same."""

    def __init__(self) -> None:
        self.log: list[Assertion] = []
        self.formulas: list[Term] = []
        self.census = Census()
        self.merged_into: Component | None = None

    def root(self) -> Component:
        component = self
        while component.merged_into is not None:
            component = component.merged_into
        return component


class Components:
    def __init__(self, trail: Trail) -> None:
        # For each conjunct, oldest first, its number.
        self.places: dict[Term, int] = {}
        self._trail = trail
        self._homes: list[Component] = []
        self._nests: dict[Term, None] = {}
        self._features: dict[Term, int] = {}
        self._sorts: dict[str, int] = {}
        # By term that contains a symbol, and by name of a function or sort.
        self._owners: dict[object, Component] = {}

    def add(self, formula: Term, is_assumed: bool = False) -> list[Term]:
        """Returns its conjuncts that are new. An assumption stays whole, for unsat cores."""
        trail = self._trail
        if trail.level:
            trail.keep_sizes(
                [self.places, self._homes, self._nests, self._features, self._sorts, self._owners]
            )
        conjuncts = []
        is_split = formula.op == "and" and not is_assumed
        for term in postorder([formula], self._nests, _conjoined) if is_split else [formula]:
            if is_split and term.op == "and":
                self._nests[term] = None
            elif term not in self.places:
                self._join(Assertion(trail.level, term, None, is_assumed))
                conjuncts.append(term)
        return conjuncts

    def of(self, conjuncts: Iterable[Term]) -> list[Component]:
        return list(dict.fromkeys([self.home(conjunct) for conjunct in conjuncts]))

    def home(self, conjunct: Term) -> Component:
        return self._homes[self.places[conjunct]].root()

    def may_define(self, component: Component, function: str) -> bool:
        """Whether no other component reads the function."""
        return function not in self._owners or self._owners[function].root() is component

    def own_part(self, component: Component, model: Model) -> Model:
        """A copy without the tables that other components read."""
        part = model.copy()
        part.functions = {f: t for f, t in part.functions.items() if self.may_define(component, f)}
        return part

    def in_order(self, component: Component) -> list[Term]:
        places = self.places
        return sorted(component.formulas, key=lambda formula: places[formula])

    def merged(self, members: list[Component], census: Census) -> Component:
        """The largest takes in the others, and adds them to `census`, which becomes its own."""
        home = members[0] if members else Component()
        for member in members:
            home = member if member.census.size > home.census.size else home
        level = self._trail.level
        if level:
            self._trail.on_pop(_undoing(home, members))
        for member in members:
            census.add(member.census)
            if member is not home:
                member.merged_into = home
                home.log += [Assertion(level, a.formula, None, a.is_assumed) for a in member.log]
                home.formulas += member.formulas
        home.census = census
        return home

    def _join(self, conjunct: Assertion) -> None:
        census, owners = Census(), self._owners
        met: list[Component] = []
        fresh = self._read(conjunct.formula, census, met)
        home = self.merged(met if len(met) < 2 else list(dict.fromkeys(met)), census)
        home.log.append(conjunct)
        home.formulas.append(conjunct.formula)
        for key in fresh:
            owners[key] = home
        self.places[conjunct.formula] = len(self._homes)
        self._homes.append(home)

    def _read(self, formula: Term, census: Census, met: list[Component]) -> list[object]:
        """Counts the new terms, and lists the owners of the old. Returns new keys of `_owners`."""
        known, owners = self._features, self._owners
        fresh: list[object] = []
        if formula in owners:
            met.append(owners[formula].root())
        for term in postorder([formula], known):
            features = census.count(term, self._sorts) | (_OPEN if term.op == "var" else 0)
            if features & (NOT_PLAIN | DIVISION):
                for name in _names_in(term, features):
                    features |= _OPEN
                    if name in owners:
                        met.append(owners[name].root())
                    else:
                        fresh.append(name)
            for arg in term.args:
                features |= known[arg]
                if arg in owners:
                    met.append(owners[arg].root())
            known[term] = features
            if features & _OPEN:
                fresh.append(term)
        census.features = known[formula] & ~_OPEN
        return fresh


def split(formulas: list[Term]) -> Components:
    components = Components(Trail())
    for formula in formulas:
        components.add(formula)
    return components


def bearing_on(terms: list[Term], formulas: list[Term]) -> list[Term]:
    """The conjuncts of the formulas that share symbols with the terms, directly or not."""
    components = split(formulas)
    conjuncts, links = list(components.places), [make("=", term, term) for term in terms]
    for link in links:
        components.add(link)
    homes = set(components.of(links))
    return [conjunct for conjunct in conjuncts if components.home(conjunct) in homes]


def _undoing(home: Component, members: list[Component]) -> Callable[[], None]:
    length, census = len(home.log), home.census

    def undo() -> None:
        del home.log[length:]
        del home.formulas[length:]
        home.census = census
        for member in members:
            member.merged_into = None

    return undo


def _conjoined(term: Term) -> tuple[Term, ...]:
    return term.args if term.op == "and" else ()


def _names_in(term: Term, features: int) -> list[str]:
    table = table_read_by(term)
    names = [table] if table else []
    if features & DECLARED_SORT:
        from smtlib_frontend.sorts import closure, kind

        names += ["|sort " + part for part in closure(term.sort) if kind(part) == "declared"]
    return names

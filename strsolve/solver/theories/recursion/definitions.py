"""The recursive definitions in force, and who calls whom under which condition."""

from __future__ import annotations

from smtlib_frontend.build import ONE, all_of, any_of, is_quantifier, ite, negate, total
from smtlib_frontend.datatypes import is_constructor, select
from smtlib_frontend.hints import Final, Iterable
from smtlib_frontend.operators import INT, SIGNATURES
from smtlib_frontend.sorts import constructors, kind
from smtlib_frontend.symbols import function_of
from smtlib_frontend.terms import TRUE, Term, application, bound_by, bound_variable, make
from smtlib_frontend.values import is_value
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.model import Model, as_term
from strsolve.languages.automata.operations import closure, strong_components
from strsolve.verify.evaluator.evaluate import Evaluator

_STEPS_TO_EVALUATE: Final = 1_000_000
# How the name of a `size_call` starts. No symbol can contain a bar.
SIZE: Final = "|size "


class RecursiveDefinitions:
    """`functions` by name. A definition is an assertion `(define-rec call body)`."""

    def __init__(self, assertions: list[Term], budget: Budget) -> None:
        self._budget = budget
        self.assertions = {a.args[0].text: a for a in assertions if a.op == "define-rec"}
        self.functions = {name: function_of(axiom) for name, axiom in self.assertions.items()}
        self._names = list(self.functions)
        self._numbers = {name: number for number, name in enumerate(self._names)}
        self._callees = [self._called_in([f.body]) for f in self.functions.values()]
        self._is_closed: dict[str, bool] = {}
        self._values: dict[Term, Term | None] = {}

    def is_call(self, term: Term) -> bool:
        return term.op == "apply" and term.text in self.functions

    def unfolded(self, call: Term) -> Term:
        return self.functions[call.text].expand(list(call.args))

    def needed_by(self, terms: list[Term]) -> list[str]:
        """The functions that the terms call, directly or not."""
        reached = closure(self._called_in(terms), self._callees)
        return [self._names[number] for number in sorted(reached)]

    def groups(self) -> list[list[str]]:
        """The functions that call each other, or themselves. Callers come first."""
        found = strong_components(range(len(self._names)), self._callees, self._budget)
        cycles = [group for group in found if len(group) > 1 or group[0] in self._callees[group[0]]]
        return [[self._names[number] for number in sorted(group)] for group in cycles]

    def put_into(self, model: Model) -> None:
        for name, function in self.functions.items():
            model.functions.pop(name, None)
            model.definitions[name] = function

    def value_of(self, call: Term) -> Term | None:
        """The value of a call on values, if all models agree on it and it is quickly found."""
        if not all(map(_is_literal, call.args)) or not self._is_the_same_in_all_models(call):
            return None
        if call not in self._values:
            model, value = Model(), None
            self.put_into(model)
            with self._budget.at_most(_STEPS_TO_EVALUATE):
                try:
                    value = as_term(Evaluator(model, self._budget).value(call))
                except Unsupported:
                    value = None
            self._values[call] = value
            # Its neighbours are likely to take as long.
            self._is_closed[call.text] = value is not None
        return self._values[call]

    def _is_the_same_in_all_models(self, call: Term) -> bool:
        if call.text not in self._is_closed:
            needed = [self.functions[name] for name in self.needed_by([call])]
            parameters = {parameter for function in needed for parameter in function.parameters}
            terms = postorder([function.body for function in needed], parameters)
            self._is_closed[call.text] = all(self.is_call(t) or _is_specified(t) for t in terms)
        return self._is_closed[call.text]

    def _called_in(self, terms: list[Term]) -> list[int]:
        subterms = postorder(terms)
        self._budget.spend(len(subterms))
        return sorted({self._numbers[term.text] for term in subterms if self.is_call(term)})


def _is_literal(term: Term) -> bool:
    """An element of a declared sort belongs to one model. Others may have fewer elements."""
    return is_value(term) and all(part.op != "element" for part in postorder([term]))


def _is_specified(term: Term) -> bool:
    """Whether the values of its arguments fix that of the term."""
    if term.op == "div" or term.op == "mod":
        return term.args[1].op == "int" and term.args[1].number != 0
    return term.op in SIGNATURES or term.op in ("constructor", "tester") or is_value(term)


def guards_in(body: Term) -> dict[Term, Term]:
    """For each subterm, a condition without which the value of the body does not depend on it.

    `ite`, `and`, `or` and `=>` are read from left to right, as the checker evaluates them.
    """
    subterms = postorder([body])
    # Where two binders share a variable, a condition on one may be taken for one on the other.
    bound = [variable for term in subterms for variable in bound_by(term)]
    ignored: set[Term] = set()
    for term in subterms:
        is_shared = term.op == "bound" and bound.count(term) > 1
        if is_quantifier(term) or is_shared or not ignored.isdisjoint(term.args):
            ignored.add(term)
    ways: dict[Term, list[Term]] = {body: [TRUE]}
    guards: dict[Term, Term] = {}
    for term in subterms[::-1]:
        guard = guards[term] = any_of(ways[term])
        for place, arg in enumerate(term.args):
            conditions = _conditions_before(term, place, ignored)
            ways.setdefault(arg, []).append(all_of([guard, *conditions]))
    return guards


def _conditions_before(term: Term, place: int, ignored: set[Term]) -> list[Term]:
    if term.op not in ("ite", "and", "or", "=>"):
        return []
    earlier = term.args[: min(place, 1) if term.op == "ite" else place]
    must_hold = term.op != "or" and not (term.op == "ite" and place == 2)
    return [arg if must_hold else negate(arg) for arg in earlier if arg not in ignored]


def size_call(value: Term) -> Term:
    """The number of constructors in a datatype's value, as a call."""
    return application(SIZE + value.sort, INT, [value])


_SIZE_DEFINITIONS: Final[dict[str, Term]] = {}


def size_definitions(sorts: Iterable[str]) -> list[Term]:
    """The definitions that `size_call` needs for these datatypes."""
    pending = list(dict.fromkeys(sorts))
    for sort in pending:
        parts = [part for case in constructors(sort) for _, part in case.fields]
        pending += [p for p in dict.fromkeys(parts) if kind(p) == "datatype" and p not in pending]
        if sort not in _SIZE_DEFINITIONS:
            _SIZE_DEFINITIONS[sort] = _size_definition(bound_variable("value", sort))
    return [_SIZE_DEFINITIONS[sort] for sort in pending]


def _size_definition(value: Term) -> Term:
    body: Term | None = None
    for case in constructors(value.sort):
        fields = [select(name, value) for name, sort in case.fields if kind(sort) == "datatype"]
        size = total([ONE, *[size_call(field) for field in fields]])
        body = size if body is None else ite(is_constructor(case.name, value), size, body)
    assert body is not None
    return make("define-rec", size_call(value), body)

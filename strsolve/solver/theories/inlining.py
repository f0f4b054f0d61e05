"""Long chains of definitions, stores and cases, taken apart before z3 sees them.

z3 walks the whole of a value for each name that has it, and tries one case for each candidate.
"""

from __future__ import annotations

from smtlib_frontend.build import equal, is_constant, ite
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import REGLAN
from smtlib_frontend.sorts import kind
from smtlib_frontend.terms import Term, with_args
from smtlib_frontend.walk import postorder, variables
from strsolve.base.fragment import is_plain, is_string_operation
from strsolve.base.model import Answer, Model, Sat, Unknown, as_term
from strsolve.base.portfolio import Run
from strsolve.solver.context import Context
from strsolve.solver.rewrite.concrete import value_of
from strsolve.solver.rewrite.definitions import Definitions
from strsolve.verify.evaluator.evaluate import Evaluator

_LONG: Final = 16
# Each operation on a chain copies it, so none is lifted if that takes more cases than this.
_CASES_PER_TERM: Final = 4
# A recursive function may not end on the values that the rest has got.
_STEPS_TO_EVALUATE_A_DEFINITION: Final = 100_000


def start_inlined(
    formulas: list[Term], context: Context, start: Callable[[list[Term]], Run]
) -> Run:
    """Gives up at once if there is no chain."""
    terms = postorder(formulas)
    defined = _solved_forms(formulas, terms)
    kept = [formula for formula in formulas if formula not in defined.formulas]
    order = postorder(kept, (), lambda t: [defined.terms[t]] if t in defined.terms else t.args)
    for most in (_CASES_PER_TERM * len(terms), 0):
        images: dict[Term, Term] = {}
        cases = _Cases(context, most)
        for term in order:
            if term in defined.terms:
                images[term] = images[defined.terms[term]]
            else:
                images[term] = cases.lifted(with_args(term, [images[arg] for arg in term.args]))
        if cases.left:
            break
    if [images.get(formula) for formula in formulas] == formulas:
        return lambda: Unknown("")
    solve = start([images[formula] for formula in kept])

    def run() -> Answer:
        answer = solve()
        if not isinstance(answer, Sat):
            return answer
        model = answer.model.copy()
        evaluator = Evaluator(model, context.budget, context.solve, context.last_character)
        with context.budget.at_most(_STEPS_TO_EVALUATE_A_DEFINITION * (1 + len(defined.terms))):
            for variable, term in defined.terms.items():
                model.values[variable] = evaluator.value(term)
            return Sat(model)
        return Unknown("")

    return run


def _solved_forms(formulas: list[Term], terms: list[Term]) -> Definitions:
    """Of long choices; and of datatypes and arrays, if they are many or recursion builds them."""
    recursive = [formula for formula in formulas if formula.op == "define-rec"]
    names = {definition.args[0].text for definition in recursive}
    calls = [term for term in terms if term.op == "apply" and term.text in names]
    # Induction needs calls on variables, and a definition must not come to call itself anew.
    needed = {*variables(recursive), *[arg for call in calls for arg in call.args]}
    equations = [formula for formula in formulas if formula.op == "="]
    values = [each for each in equations if kind(each.args[0].sort) in ("datatype", "Array")]
    chosen = [each for each in equations if any(_is_long(arg, "ite") for arg in each.args)]
    chosen += values if recursive or len(values) >= _LONG else []
    return Definitions(chosen, True, {each: set(each.args) - needed for each in chosen})


def _is_long(term: Term, link: str) -> bool:
    """Whether it is a chain of stores, or of choices of a literal."""
    for _ in range(_LONG):
        if not _is_link(term, link):
            return False
        term = term.args[2 if link == "ite" else 0]
    return True


def _is_link(term: Term, link: str) -> bool:
    if link == "ite":
        return term.op == "ite" and is_constant(term.args[1])
    return term.op == "foreign" and term.text == link


class _Cases:
    def __init__(self, context: Context, most: int) -> None:
        self._languages = context.languages
        self.left = most
        self._ground: set[Term] = set()

    def lifted(self, term: Term) -> Term:
        """A read of stores, or an operation on a choice of literals, as a choice. Bottom up."""
        cases: list[tuple[Term, Term]] = []
        unknowns = [arg for arg in term.args if arg not in self._ground]
        is_computed = is_plain(term) and term.op not in ("ite", "div", "mod")
        if is_constant(term) or term.sort == REGLAN:
            if is_constant(term) or (is_string_operation(term) and not unknowns):
                self._ground.add(term)
        elif term.op == "foreign" and term.text == "select" and _is_long(term.args[0], "store"):
            array, index = term.args
            while _is_link(array, "store") and len(cases) < self.left:
                array, place, item = array.args
                cases.append((equal(index, place), item))
            term = with_args(term, [array, index])
        elif is_computed and len(unknowns) == 1 and _is_long(unknowns[0], "ite"):
            rest = choice = unknowns[0]
            while _is_link(rest, "ite") and len(cases) < self.left:
                condition, literal, rest = rest.args
                cases.append((condition, self._on(term, choice, literal)))
            term = self._on(term, choice, rest)
        self.left -= len(cases)
        for condition, value in cases[::-1]:
            term = ite(condition, value, term)
        return term

    def _on(self, term: Term, old: Term, new: Term) -> Term:
        term = with_args(term, [new if arg is old else arg for arg in term.args])
        return as_term(value_of(term, Model(), self._languages)) if is_constant(new) else term

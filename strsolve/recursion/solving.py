"""Assertions with recursive definitions: as automata, by unfolding and by induction, in turns."""

from __future__ import annotations

from smtlib_frontend.binders import Binders
from smtlib_frontend.build import is_quantifier
from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import INT
from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import Term, operation, with_args
from smtlib_frontend.walk import postorder, substitute
from strsolve.fragment import is_binder
from strsolve.model import Answer, Model, Sat, Unknown
from strsolve.procedures.interface import Context
from strsolve.procedures.methods import Method, first_answer
from strsolve.quantifiers.macros import Macros
from strsolve.recursion.consistency import possible_contradiction
from strsolve.recursion.definitions import SIZE, RecursiveDefinitions, size_call, size_definitions
from strsolve.recursion.induction import induction_hypotheses
from strsolve.recursion.translation import Translator
from strsolve.rewrite.nests import junction_operands

# The steps of each method in the first round.
_STEPS_FOR_AUTOMATA: Final = 500_000
_STEPS_TO_UNFOLD: Final = 100_000
_STEPS_PER_INDUCTION: Final = 50_000

_MAX_INDUCTIONS: Final = 4


def solve_recursive(assertions: list[Term], originals: list[Term], context: Context) -> Answer:
    """The assertions restate the `originals`, whose definitions the model must have."""
    assertions = junction_operands(_with_sizes_defined(assertions), True)
    definitions = RecursiveDefinitions(assertions, context.budget)
    # A function that an axiom defines is kept apart, so that no automaton gets into its body.
    macros = Macros(assertions, Binders(context.budget.spend), context.budget)
    formulas = junction_operands([a for a in macros.assertions if a.op != "define-rec"], True)
    answer = first_answer(_methods(formulas, definitions, context), context)
    if not isinstance(answer, Sat):
        return answer
    reason = possible_contradiction(definitions, context)
    if reason:
        return Unknown(reason)
    model = answer.model.copy()
    macros.extend(model)
    _restore_sizes(model)
    RecursiveDefinitions(originals, context.budget).put_into(model)
    return Sat(model)


def _methods(
    formulas: list[Term], definitions: RecursiveDefinitions, context: Context
) -> list[Method]:
    translator = Translator(definitions, context.rewriter)
    translated, simpler = translator.translated(formulas), definitions
    if definitions.needed_by(translated):
        simpler = RecursiveDefinitions(translator.translated_definitions(), context.budget)
    methods = _inductions(translated, simpler, context)
    run = _method(formulas, definitions, context)
    methods.insert(0, Method("recursion-by-unfolding", run, _STEPS_TO_UNFOLD))
    if translated != formulas or simpler.assertions != definitions.assertions:
        # Automata can fall outside what the procedures decide, so unfolding keeps its turns.
        solve = _method(translated, simpler, context)

        def as_automata() -> Answer:
            answer = solve()
            is_private = isinstance(answer, Sat) and _has_automata(answer.model, definitions)
            return Unknown("") if is_private else answer

        methods.insert(0, Method("recursion-as-automata", as_automata, _STEPS_FOR_AUTOMATA))
    return methods


def _has_automata(model: Model, definitions: RecursiveDefinitions) -> bool:
    """Whether a declared function was given a body that can be neither printed nor evaluated."""
    bodies = [f.body for name, f in model.definitions.items() if name not in definitions.functions]
    return any(term.op in ("str.transduce", "str.cost") for term in postorder(bodies))


def _method(
    formulas: list[Term], definitions: RecursiveDefinitions, context: Context
) -> Callable[[], Answer]:
    """A function that solves the formulas, and may be called again after `OutOfSteps`."""
    needed = [definitions.assertions[name] for name in definitions.needed_by(formulas)]
    if not needed:
        return lambda: context.solve(formulas)
    if any(is_quantifier(term) for term in postorder(formulas)):
        from strsolve.quantifiers.solving import solve_quantified

        return lambda: solve_quantified(formulas + needed, context)
    searches: list[Callable[[], Answer]] = []

    def search() -> Answer:
        from strsolve.core.search import OneOffSearch

        if not searches:
            searches.append(OneOffSearch(formulas + needed, context).run)
        return searches[0]()

    return search


def _inductions(
    formulas: list[Term], definitions: RecursiveDefinitions, context: Context
) -> list[Method]:
    """One for each of a few calls on variables. Each does its work on its first turn."""
    subterms = postorder(formulas)
    if any(map(is_binder, subterms)):
        return []

    def induction_on(call: Term) -> Method:
        runs: list[Callable[[], Answer]] = []

        def run() -> Answer:
            if not runs:
                hypotheses = induction_hypotheses(formulas, call, definitions, context)
                if not hypotheses:
                    return Unknown("")
                runs.append(_method(formulas + hypotheses, definitions, context))
            return runs[0]()

        return Method("recursion-by-induction", run, _STEPS_PER_INDUCTION)

    calls = [t for t in subterms if definitions.is_call(t) and any(a.op == "var" for a in t.args)]
    return [induction_on(call) for call in calls[:_MAX_INDUCTIONS]]


def _with_sizes_defined(assertions: list[Term]) -> list[Term]:
    sizes = [term for term in postorder(assertions) if term.op == "_size"]
    if not sizes:
        return assertions
    calls: dict[Term, Term] = {}
    for size in sizes:
        calls[size] = size_call(substitute(size.args[0], calls))
    defined = size_definitions([size.args[0].sort for size in sizes])
    return [*[substitute(assertion, calls) for assertion in assertions], *defined]


def _restore_sizes(model: Model) -> None:
    """Undoes `_with_sizes_defined` in the functions of the model."""
    functions, model.definitions = model.definitions, {}
    images: dict[Term, Term] = {}
    for term in postorder([function.body for function in functions.values()]):
        args = [images[arg] for arg in term.args]
        is_size = term.op == "apply" and term.text.startswith(SIZE)
        images[term] = operation("_size", INT, args) if is_size else with_args(term, args)
    for name, function in functions.items():
        if not name.startswith(SIZE):
            model.definitions[name] = Function(function.parameters, images[function.body])

"""The search for lemmas that, with the assertions, leave the query without strings no model.

Each model of the query picks a case: a conjunction of literals. The strategies take turns to find
lemmas that rule the model out.
"""

from __future__ import annotations

from itertools import chain, islice

from smtlib_frontend.build import negate
from smtlib_frontend.hints import TYPE_CHECKING, Callable, Final, Iterable, Iterator, Sequence
from smtlib_frontend.operators import BOOL, MAX_CHAR, REGLAN, STRING
from smtlib_frontend.terms import FALSE, Term, make, make_from, with_args
from smtlib_frontend.walk import postorder
from strsolve.base.budget import STEPS_TO_BUILD_TERM, Budget, OutOfSteps, OutOfTime, Unsupported
from strsolve.base.model import is_strict
from strsolve.base.trace import TRACE
from strsolve.verify.certificates.case import StringCase, is_constant_regex
from strsolve.verify.certificates.lemmas import OUT_OF_STEPS, LemmaStore
from strsolve.verify.certificates.writing import certificate_text
from strsolve_check.errors import UnusableInput
from strsolve_check.query import visible_args
from strsolve_check.script import read_check

if TYPE_CHECKING:
    from strsolve.verify.certificates.abstraction import QuerySolver

    Strategy = Callable[[StringCase, QuerySolver], None]

DEFAULT_SECONDS: Final = 60.0
_STEPS: Final = 10_000_000
_MOST_DISTINCT: Final = 50

_ROTATING_STRATEGIES: Final = 8
_ROUNDS_A_TURN: Final = 4
_FIRST_ALLOWANCE: Final = 50_000


class NoCertificateError(Exception):
    """No certificate could be made. The message says why. The answer is `unsat` all the same."""


def prove(
    formulas: list[Term],
    check: int = 1,
    seconds: float | None = None,
    last_character: int = MAX_CHAR,
) -> str:
    """A certificate that the formulas, those of a script's check number `check`, have no model."""
    lemmas = LemmaStore(
        Budget(_STEPS, DEFAULT_SECONDS if seconds is None else seconds), last_character
    )
    try:
        needed = _refute(_simplest_operators(formulas), lemmas)
        steps = [lemmas.steps[one] for one in needed]
        return certificate_text(check, steps, lemmas.automata, last_character)
    except OutOfSteps:
        raise NoCertificateError(OUT_OF_STEPS) from None
    except OutOfTime:
        raise NoCertificateError("the search for one reached the time limit") from None
    except RecursionError:
        raise NoCertificateError("the terms nest too deeply") from None
    except (Unsupported, UnusableInput) as reason:
        raise NoCertificateError(str(reason)) from None
    except Exception as error:
        if is_strict():
            raise
        raise NoCertificateError(f"internal error: {error!r}") from error


def require_one_reading(script: bytes, check: int) -> None:
    """Raises `NoCertificateError` if the checker would refuse the script."""
    try:
        read_check(script, check)
    except UnusableInput as reason:
        raise NoCertificateError(f"the checker would refuse {reason}") from None


def _refute(formulas: list[Term], lemmas: LemmaStore) -> list[Term]:
    """The lemmas that it takes. Most scripts need one or none, and no solver to find that out."""
    literals = _forced_literals(formulas)
    case = StringCase(literals, _subterms(literals, lemmas), lemmas)
    if FALSE in literals or not {*literals}.isdisjoint(map(negate, literals)):
        return []
    if case.is_inconsistent or not case.propagate(shrink=False):
        return list(lemmas.steps)

    from strsolve.verify.certificates.abstraction import QuerySolver

    solver = QuerySolver(formulas, lemmas)
    try:
        rounds = 0
        while solver.has_model():
            _rule_out(_case_of(formulas, solver, lemmas), solver, rounds)
            rounds += 1
        return solver.needed_lemmas()
    finally:
        solver.close()


def _rule_out(case: StringCase, model: QuerySolver, rounds: int) -> None:
    """Adds lemmas. A strategy that needs much work waits until the quick ones find nothing."""
    from strsolve.verify.certificates.definitions import define_terms

    lemmas = case.lemmas
    before = lemmas.progress
    if case.propagate(shrink=True):
        define_terms(case)
    if lemmas.progress != before:
        return
    turn = rounds // _ROUNDS_A_TURN % _ROTATING_STRATEGIES if rounds % _ROUNDS_A_TURN == 0 else 0
    rotated = chain(islice(_rotating(), turn, None), islice(_rotating(), turn))
    pending: Iterable[Strategy] = chain(_first(), rotated)
    allowance = _FIRST_ALLOWANCE
    while pending:
        unfinished = []
        for strategy in pending:
            TRACE.inference(f"certificate {strategy.__name__}", f"round {rounds}")
            unfinished.append(strategy)
            with lemmas.budget.at_most(allowance):
                strategy(case, model)
                unfinished.pop()
            if lemmas.progress != before:
                return
        pending, allowance = unfinished, 4 * allowance
    raise Unsupported(_what_is_missing(case))


def _first() -> Iterator[Strategy]:
    """The strategies that are always tried first. Each is imported when its turn comes."""
    from strsolve.verify.certificates import definitions

    yield definitions.share_equalities
    from strsolve.verify.certificates import lengths

    yield lengths.bound_lengths_of_inputs
    from strsolve.verify.certificates import counting

    yield from (counting.compare_segments, counting.count_replaced_letters)


def _rotating() -> Iterator[Strategy]:
    """Those that might go on for ever, and so take turns at being the first among themselves."""
    from strsolve.verify.certificates import counting, definitions, lengths, numerals

    yield numerals.bound_numerals
    from strsolve.verify.certificates import reads

    yield from (reads.compare_characters, lengths.bound_lengths, counting.count_letters)
    from strsolve.verify.certificates import backward

    yield from (backward.name_constants, backward.narrow_arguments)
    yield from (definitions.split_on_matches, backward.split_argument)


def _what_is_missing(case: StringCase) -> str:
    for term in case.terms:
        if term.op in ("forall", "exists"):
            return "the checker has no rule for quantifiers"
        if term.op in ("constructor", "selector", "tester"):
            return "the checker has no rule for datatypes"
        if term.op == "str.rev" or (term.args and not visible_args(term)):
            return f"the checker has no rule for {term.op}"
        if term.op == "str.to_re" and case.representative(term.args[0]).op != "string":
            return "the checker has no rule for regexes with variables"
    return "the prover found no argument within the checker's rules"


def _case_of(formulas: list[Term], model: QuerySolver, lemmas: LemmaStore) -> StringCase:
    from strsolve.bridge.implicants import Implicant

    branches: list[Term] = []

    def expand(term: Term) -> Sequence[Term]:
        args = _args(term, lemmas)
        if term.op == "ite":
            args = [args[0], args[1 if model.holds(args[0]) else 2]]
            branches.append(make("=", term, args[1]))
        return [*args, *lemmas.attached.get(term, ())]

    implicant = Implicant(model.holds, lemmas.budget, expand)
    implicant.justify(formulas)
    relevant = implicant.relevant
    terms = postorder(relevant, (), lambda t: [arg for arg in visible_args(t) if arg in relevant])
    lemmas.budget.spend(STEPS_TO_BUILD_TERM * len(terms))
    return StringCase(implicant.literals() + branches, terms, lemmas)


def _args(term: Term, lemmas: LemmaStore) -> Sequence[Term]:
    return () if term.sort == REGLAN and is_constant_regex(term, lemmas) else visible_args(term)


def _subterms(literals: list[Term], lemmas: LemmaStore) -> list[Term]:
    return postorder(literals, (), lambda term: _args(term, lemmas))


def _forced_literals(formulas: list[Term]) -> list[Term]:
    """Conjuncts of the formulas, and what is equivalent to one. Not all of them are literals."""
    equivalents: dict[Term, list[Term]] = {}
    forced: dict[Term, None] = {}
    pending = formulas[::-1]
    while pending:
        formula = pending.pop()
        if formula in forced:
            continue
        forced[formula] = None
        pending += equivalents.get(formula, [])
        inner = formula.args[0] if formula.op == "not" else None
        if formula.op == "and":
            pending += reversed(formula.args)
        elif inner is not None and inner.op in ("not", "or"):
            pending += (
                [negate(arg) for arg in reversed(inner.args)] if inner.op == "or" else inner.args
            )
        elif formula.op == "=" and formula.args[0].sort == BOOL:
            for one, other in (formula.args, formula.args[::-1]):
                for premise, conclusion in ((one, other), (negate(one), negate(other))):
                    equivalents.setdefault(premise, []).append(conclusion)
                    pending += [conclusion] if premise in forced else []
    return list(forced)


def _simplest_operators(formulas: list[Term]) -> list[Term]:
    """With binary concatenations, and equations for `distinct`. The query tells neither apart."""
    results: dict[Term, Term] = {}
    for term in postorder(formulas, (), visible_args):
        args = [results[arg] for arg in visible_args(term)]
        if term.op == "str.++":
            result = args[-1]
            for arg in reversed(args[:-1]):
                result = make("str.++", arg, result)
        elif (
            term.op == "distinct"
            and args[0].sort in (STRING, REGLAN)
            and len(args) <= _MOST_DISTINCT
        ):
            pairs = [make("=", a, b) for place, a in enumerate(args) for b in args[place + 1 :]]
            result = make_from("and", [negate(pair) for pair in pairs])
        else:
            result = with_args(term, args) if args else term
        results[term] = result
    return [results[formula] for formula in formulas]

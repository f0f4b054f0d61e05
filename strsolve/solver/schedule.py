"""Which procedures work on a problem, in which order, and on what share of the steps.

Round r gives a procedure `share * 5000 * 3^r` steps. Only the structure of a
problem decides whether a procedure applies.
"""

from __future__ import annotations

import os

from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import REGLAN, STRING
from strsolve.base.budget import OutOfSteps, OutOfTime, Unsupported
from strsolve.base.model import Answer, Unknown, is_strict
from strsolve.base.portfolio import Method, Run
from strsolve.solver.operators.table import TRANSDUCTIONS
from strsolve.solver.procedures.interface import Problem, Procedure

_FIRST_ROUND_STEPS: Final = 5_000

_COMPARISONS: Final = ("=", "str.contains", "str.prefixof", "str.suffixof")
_CONNECTIVES: Final = ("not", "and", "or", "ite")
_REGULAR: Final = (*_COMPARISONS, *_CONNECTIVES, "str.in_re", "str.to_re", "var", "string", "int")
_BEYOND_WORDS: Final = (*TRANSDUCTIONS, "str.substr", "str.indexof", "str.to_int", "str.from_int")


class Entry:
    def __init__(
        self,
        name: str,
        procedure: Callable[[Problem], Procedure],
        applies: Callable[[Problem], bool],
        share: int,
        first_round: int = 0,
    ) -> None:
        self.name = name
        self.procedure = procedure
        self.applies = applies
        self.share = share
        self.first_round = first_round

    def method(self, problem: Problem) -> Method:
        steps = self.share * _FIRST_ROUND_STEPS
        return Method(self.name, lambda: self._start(problem), steps, self.first_round)

    def _start(self, problem: Problem) -> Run:
        procedure = self.procedure(problem)
        return lambda: _run(self.name, procedure)


def _run(name: str, procedure: Procedure) -> Answer:
    """A bug in a procedure costs only its answer."""
    try:
        return procedure.run()
    except (OutOfSteps, OutOfTime, MemoryError, Unsupported):
        raise
    except RecursionError:
        return Unknown("the input is nested too deeply")
    except Exception as bug:
        if is_strict():
            raise
        return Unknown(f"internal error in {name}: {bug!r}")


def always(problem: Problem) -> bool:
    return True


def uses(*operators: str) -> Callable[[Problem], bool]:
    return lambda problem: not problem.operators.isdisjoint(operators)


def compares_words(problem: Problem) -> bool:
    """Whether some assertion is a literal between strings, other than a term and a constant."""
    for assertion in problem.assertions:
        atom = assertion.args[0] if assertion.op == "not" else assertion
        if atom.op in _COMPARISONS and atom.args[0].sort == STRING:
            ops = [side.op for side in atom.args]
            if "string" not in ops or (atom.op == "=" and "str.++" in ops):
                return True
    return False


def replaces_unknown_pattern(problem: Problem) -> bool:
    """Such a replacement is a word equation, and no transducer."""
    return "str.replace" in problem.operators and any(
        term.op == "str.replace" and term.args[1].op != "string" for term in problem.subterms
    )


def has_only_words(problem: Problem) -> bool:
    beyond = problem.operators.intersection(_BEYOND_WORDS)
    if beyond:
        return beyond == {"str.replace"} and replaces_unknown_pattern(problem)
    return compares_words(problem)


def has_words_and_more(problem: Problem) -> bool:
    has_words = compares_words(problem) or replaces_unknown_pattern(problem)
    return has_words and not has_only_words(problem)


def has_slices(problem: Problem) -> bool:
    return "str.substr" in problem.operators or "str.indexof" in problem.operators


def has_no_slices(problem: Problem) -> bool:
    return not has_slices(problem)


def compares_chains(problem: Problem) -> bool:
    if problem.operators.isdisjoint(TRANSDUCTIONS):
        return False
    return compares_words(problem) or slices_outputs_alike(problem)


def slices_outputs_alike(problem: Problem) -> bool:
    """Whether an output of a transducer and another string are sliced at the same offset."""
    slices = [term for term in problem.subterms if term.op == "str.substr"]
    at_offset = {term.args[1]: term.args[0] for term in slices if term.args[0].op in TRANSDUCTIONS}
    return any(at_offset.get(term.args[1], term.args[0]) is not term.args[0] for term in slices)


def compares_languages(problem: Problem) -> bool:
    if len(problem.variables) == 1 and "str.in_re" in problem.operators:
        return True
    return any(term.op == "=" and term.args[0].sort == REGLAN for term in problem.subterms)


def has_open_regexes(problem: Problem) -> bool:
    for term in problem.subterms:
        if term.op == "str.to_re" or term.op == "re.range":
            if term.args[0].op != "string" or term.args[-1].op != "string":
                return True
        elif term.sort == REGLAN and (term.op == "var" or term.op == "ite"):
            return True
    return False


def has_only_regexes(problem: Problem) -> bool:
    only_regular = all(op in _REGULAR or op.startswith("re.") for op in problem.operators)
    return only_regular and compares_languages(problem) and len(problem.variables) <= 1


# Each procedure is imported on its first turn, so that start-up pays only for those that run.
def _bisimulation(problem: Problem) -> Procedure:
    from strsolve.solver.procedures.bisimulation import Bisimulation

    return Bisimulation(problem)


def _regular(problem: Problem) -> Procedure:
    from strsolve.solver.procedures.regular import Regular

    return Regular(problem)


def _local_search(problem: Problem) -> Procedure:
    from strsolve.solver.procedures.local_search.procedure import LocalSearch

    return LocalSearch(problem)


def _numerals(problem: Problem) -> Procedure:
    from strsolve.solver.procedures.numerals.procedure import Numerals

    return Numerals(problem)


def _chains(problem: Problem) -> Procedure:
    from strsolve.solver.procedures.chains.procedure import Chains

    return Chains(problem)


def _equations(problem: Problem) -> Procedure:
    from strsolve.solver.procedures.equations.procedure import Equations

    return Equations(problem)


def _propagation(problem: Problem) -> Procedure:
    from strsolve.solver.procedures.propagation.procedure import Propagation

    return Propagation(problem)


def _core(problem: Problem) -> Procedure:
    from strsolve.solver.core.procedure import Core

    return Core(problem)


def _positions(problem: Problem) -> Procedure:
    from strsolve.solver.procedures.positions.procedure import Positions

    return Positions(problem)


def _regex_variables(problem: Problem) -> Procedure:
    from strsolve.solver.procedures.regex_variables import RegexVariables

    return RegexVariables(problem)


SCHEDULE: Final = [
    Entry("Bisimulation", _bisimulation, compares_languages, share=16, first_round=1),
    Entry("Regular", _regular, always, share=8),
    Entry("LocalSearch", _local_search, always, share=1),
    Entry("Numerals", _numerals, uses("str.to_int", "str.from_int"), share=24),
    Entry("Chains", _chains, compares_chains, share=12),
    Entry("Equations", _equations, has_only_words, share=12),
    Entry("Propagation", _propagation, has_no_slices, share=12),
    Entry("Core", _core, uses("or", "ite", "and", "="), share=8, first_round=1),
    Entry("Positions", _positions, always, share=16),
    Entry("RegexVariables", _regex_variables, has_open_regexes, share=8),
    Entry("Equations", _equations, has_words_and_more, share=4, first_round=1),
    Entry("Propagation", _propagation, has_slices, share=4, first_round=1),
]

# With nothing but regexes the first two are complete, and the others seldom come first.
REGEX_SCHEDULE: Final = [
    Entry("Bisimulation", _bisimulation, always, share=32, first_round=1),
    Entry("Regular", _regular, always, share=8),
    Entry("LocalSearch", _local_search, always, share=1, first_round=1),
    Entry("RegexVariables", _regex_variables, has_open_regexes, share=8),
    Entry("Propagation", _propagation, always, share=2, first_round=1),
    Entry("Positions", _positions, always, share=1, first_round=1),
    Entry("Core", _core, uses("or", "ite", "and", "="), share=1, first_round=1),
]


def procedures_for(problem: Problem) -> list[Method]:
    only = os.environ.get("STRSOLVE_ONLY")
    schedule = REGEX_SCHEDULE if has_only_regexes(problem) else SCHEDULE
    chosen = [entry for entry in schedule if only is None or entry.name in only.split(",")]
    return [entry.method(problem) for entry in chosen if entry.applies(problem)]

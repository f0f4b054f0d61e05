"""Where the evaluator finds the meaning of an operator beyond integers and strings."""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Final, Sequence
from smtlib_frontend.terms import Term
from strsolve.base.budget import Unsupported
from strsolve.base.model import Value
from strsolve.verify.evaluator.operations import Operations
from strsolve.verify.evaluator.patterns import Pattern

_DIALECTS: Final = frozenset(
    """re.pattern str.substitute str.join_matches str.join_split str.up_to_group str.translate
    str.unicode_lower str.unicode_upper str.casefold str.replace_re_longest
    str.replace_re_longest_all""".split()  # noqa: SIM905
)


class Semantics:
    """`evaluate` needs the values of what `inputs` lists: the arguments, if there is none."""

    def __init__(
        self,
        evaluate: Callable[[Term, Operations], Value | Pattern],
        inputs: Callable[[Term], Sequence[Term]] | None = None,
    ) -> None:
        self.evaluate = evaluate
        self.inputs = inputs


_loaded: Final[dict[str, Semantics]] = {}


def semantics_of(op: str) -> Semantics:
    if op not in _loaded:
        _loaded[op] = _load(op)
    return _loaded[op]


def _load(op: str) -> Semantics:
    if op == "foreign":
        from strsolve.verify.evaluator import foreign

        return Semantics(foreign.evaluate, foreign.inputs)
    if op in ("constructor", "selector", "tester", "element", "_size"):
        from strsolve.verify.evaluator import datatypes

        return Semantics(datatypes.evaluate)
    if op.startswith(("seq.", "char.")):
        from strsolve.verify.evaluator import sequences

        return Semantics(sequences.evaluate, sequences.inputs)
    if op in _DIALECTS:
        from strsolve.verify.evaluator import dialects

        return Semantics(dialects.evaluate)
    raise Unsupported(f"{op} cannot be evaluated")

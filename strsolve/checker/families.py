"""Where the evaluator finds the meaning of an operator beyond integers and strings."""

from __future__ import annotations

from smtlib_frontend.hints import Any, Final
from smtlib_frontend.native import load
from strsolve.budget import Unsupported

# By operator, or by its part before the first dot: a module with `evaluate(term, evaluator)`.
# The term's arguments are evaluated before, or else those that the module's `inputs(term)` lists.
SEMANTICS: Final = {
    "foreign": "strsolve.checker.foreign",
    "constructor": "strsolve.checker.datatypes",
    "selector": "strsolve.checker.datatypes",
    "tester": "strsolve.checker.datatypes",
    "element": "strsolve.checker.datatypes",
    "seq": "strsolve.checker.sequences",
    "char": "strsolve.checker.sequences",
}

_loaded: Final[dict[str, Any]] = {}


def semantics_of(op: str) -> Any:
    if op not in _loaded:
        module = SEMANTICS.get(op) or SEMANTICS.get(op.partition(".")[0])
        if module is None:
            raise Unsupported(f"{op} cannot be evaluated")
        _loaded[op] = load(module)
    return _loaded[op]

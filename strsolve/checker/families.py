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
    "re.pattern": "strsolve.checker.dialects",
    "str.substitute": "strsolve.checker.dialects",
    "str.join_matches": "strsolve.checker.dialects",
    "str.join_split": "strsolve.checker.dialects",
    "str.up_to_group": "strsolve.checker.dialects",
    "str.translate": "strsolve.checker.dialects",
    "str.unicode_lower": "strsolve.checker.dialects",
    "str.unicode_upper": "strsolve.checker.dialects",
    "str.casefold": "strsolve.checker.dialects",
    "str.replace_re_longest": "strsolve.checker.dialects",
    "str.replace_re_longest_all": "strsolve.checker.dialects",
    "define-rec": "strsolve.checker.recursion",
    "_size": "strsolve.checker.recursion",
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

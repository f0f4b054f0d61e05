"""Where the evaluator finds the meaning of an operator beyond integers and strings."""

from __future__ import annotations

from smtlib_frontend.hints import Any, Final
from smtlib_frontend.native import load
from strsolve.base.budget import Unsupported

# By operator, or by its part before the first dot: a module with `evaluate(term, evaluator)`.
# The term's arguments are evaluated before, or else those that the module's `inputs(term)` lists.
SEMANTICS: Final = {
    "foreign": "strsolve.verify.evaluator.foreign",
    "constructor": "strsolve.verify.evaluator.datatypes",
    "selector": "strsolve.verify.evaluator.datatypes",
    "tester": "strsolve.verify.evaluator.datatypes",
    "element": "strsolve.verify.evaluator.datatypes",
    "re.pattern": "strsolve.verify.evaluator.dialects",
    "str.substitute": "strsolve.verify.evaluator.dialects",
    "str.join_matches": "strsolve.verify.evaluator.dialects",
    "str.join_split": "strsolve.verify.evaluator.dialects",
    "str.up_to_group": "strsolve.verify.evaluator.dialects",
    "str.translate": "strsolve.verify.evaluator.dialects",
    "str.unicode_lower": "strsolve.verify.evaluator.dialects",
    "str.unicode_upper": "strsolve.verify.evaluator.dialects",
    "str.casefold": "strsolve.verify.evaluator.dialects",
    "str.replace_re_longest": "strsolve.verify.evaluator.dialects",
    "str.replace_re_longest_all": "strsolve.verify.evaluator.dialects",
    "define-rec": "strsolve.verify.evaluator.recursion",
    "_size": "strsolve.verify.evaluator.recursion",
    "seq": "strsolve.verify.evaluator.sequences",
    "char": "strsolve.verify.evaluator.sequences",
}

_loaded: Final[dict[str, Any]] = {}


def semantics_of(op: str) -> Any:
    if op not in _loaded:
        module = SEMANTICS.get(op) or SEMANTICS.get(op.partition(".")[0])
        if module is None:
            raise Unsupported(f"{op} cannot be evaluated")
        _loaded[op] = load(module)
    return _loaded[op]

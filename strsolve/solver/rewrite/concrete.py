"""The values of terms, for folding constants and for trying candidate models."""

from __future__ import annotations

from smtlib_frontend.decimal import from_decimal, to_decimal
from smtlib_frontend.hints import Any, Final
from smtlib_frontend.operators import BOOL, INT, REGLAN, Op
from smtlib_frontend.terms import Term, with_args
from smtlib_frontend.walk import postorder
from strsolve.base.budget import CHARACTERS_PER_STEP, MAX_WITNESS_LENGTH, Budget, Unsupported
from strsolve.base.long_arithmetic import (
    LongInteger,
    calculate,
    compare,
    divide,
    multiply,
    numeral_value,
)
from strsolve.base.model import DIV_BY_ZERO, MOD_BY_ZERO, Model, Value, as_term, default_value
from strsolve.languages.algebra.characters import codes_of
from strsolve.languages.regex.derivatives import after, step
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import EMPTY, Node
from strsolve.solver.operators.table import row_of

_MAX_INTEGER_BITS: Final = 4_000_000
_STRIDE: Final = 1024
_ARITHMETIC: Final[tuple[Op, ...]] = ("+", "-", "*", "abs")
_COMPARISONS: Final[tuple[Op, ...]] = ("=", "<=", "<", ">=", ">")


def value_of(term: Term, model: Model, languages: Languages) -> Value:
    return Valuation(model, languages).of(term)


class Valuation:
    """Remembers the values of subterms, so the model must keep the values it was asked for."""

    def __init__(self, model: Model, languages: Languages) -> None:
        self.model = model
        self.languages = languages
        self.known: dict[Term, Value | LongInteger] = {}
        self._has_long_integers = False

    def of(self, root: Term) -> Value:
        known = self.known
        for term in postorder([root], known):
            self.languages.budget.spend()
            known[term] = self._operate(term, [known[arg] for arg in term.args])
        return _plain(known[root])

    def _operate(self, term: Term, values: list[Any]) -> Value | LongInteger:
        """As `operate`, but a long numeral stays in decimal as far as the arithmetic goes."""
        op, budget = term.op, self.languages.budget
        if op == "str.to_int" and values[0].isascii() and values[0].isdigit():
            number = numeral_value(values[0], budget)
            self._has_long_integers |= isinstance(number, LongInteger)
            return number
        if self._has_long_integers and any(isinstance(value, LongInteger) for value in values):
            if op == "ite":
                return self.known[term.args[1 if values[0] else 2]]
            if op in _ARITHMETIC or ((op == "div" or op == "mod") and values[1] != 0):
                return calculate(op, values, budget)
            if op in _COMPARISONS:
                values = [compare(values[0], values[1]), 0]
            values = [_plain(value) for value in values]
        return operate(term, values, self.model, self.languages)


def _plain(value: Value | LongInteger) -> Value:
    if isinstance(value, LongInteger):
        return value.to_int()
    return value


def operate(term: Term, values: list[Any], model: Model, languages: Languages) -> Value:
    """The value of a term whose arguments have these values."""
    op = term.op
    if op == "var":
        value = model.values.get(term)
        return default_value(term.sort) if value is None else value
    if op == "ite":
        chosen: Value = values[1] if values[0] else values[2]
        return chosen
    if op == "apply":
        return model.functions.get(term.text, {}).get(tuple(values), default_value(term.sort))
    compute = row_of(term).value
    if compute is not None:
        return _paid(compute(term, values, languages), languages)
    if term.sort == BOOL:
        return _truth(op, values, languages)
    if op == "str.indexof_re":
        return _first_match(values[0], languages.of(values[1]), values[2], languages)
    if term.sort == INT:
        return term.number if op == "int" else _number(op, values, model, languages.budget)
    if term.sort == REGLAN:
        return with_args(term, [as_term(value) for value in values])
    return term.text if op == "string" else _paid(_text(term, values, languages), languages)


def _paid(value: Value, languages: Languages) -> Value:
    if isinstance(value, str):
        languages.budget.spend(len(value) // CHARACTERS_PER_STEP)
    return value


def _truth(op: Op, values: list[Any], languages: Languages) -> bool:
    if op == "not":
        return not values[0]
    if op == "and" or op == "true":
        return all(values)
    if op == "or" or op == "false":
        return any(values)
    if op == "str.is_digit":
        return len(values[0]) == 1 and bool("0" <= values[0] <= "9")
    left, right = values[0], values[1]
    if op == "=":
        return _same(left, right, languages)
    if op == "<=" or op == "str.<=" or op == "=>":
        return bool(left <= right)
    if op == "<" or op == "str.<":
        return bool(left < right)
    if op == "str.contains":
        return right in left
    if op == "str.prefixof":
        return bool(right.startswith(left))
    if op == "str.suffixof":
        return bool(right.endswith(left))
    if op == "str.in_re":
        return _matches(languages.of(right), left, languages)
    if op == ">=":
        return bool(left >= right)
    if op == ">":
        return bool(left > right)
    if op == "distinct" or op == "xor":
        return not any(_same(a, b, languages) for i, a in enumerate(values) for b in values[:i])
    raise Unsupported("a quantifier has no value")


def _matches(node: Node, text: str, languages: Languages) -> bool:
    # A long word mostly repeats itself, and so do the stretches that are read from each node.
    ends: dict[tuple[int, str], Node] = {}
    for start in range(0, len(text), _STRIDE):
        stretch = (node.id, text[start : start + _STRIDE])
        if stretch in ends:
            languages.budget.spend(_STRIDE // CHARACTERS_PER_STEP)
        else:
            languages.budget.spend(len(stretch[1]))
            ends[stretch] = after(languages, node, codes_of(stretch[1]))
        node = ends[stretch]
    return node.nullable


def _same(left: Value, right: Value, languages: Languages) -> bool:
    if isinstance(left, Term) and isinstance(right, Term):
        differing = languages.symmetric_difference(languages.of(left), languages.of(right))
        return languages.witness(differing) is None
    return left == right


def _number(op: Op, values: list[Any], model: Model, budget: Budget) -> int:
    first = values[0]
    if op == "str.len":
        return len(first)
    if op == "+":
        return int(sum(values))
    if op == "*":
        product = 1
        for factor in values:
            product = multiply(product, factor, budget)
            if product.bit_length() > _MAX_INTEGER_BITS:
                raise Unsupported(f"an integer has more than {_MAX_INTEGER_BITS} bits")
        return product
    if op == "str.indexof":
        return int(first.find(values[1], values[2])) if 0 <= values[2] <= len(first) else -1
    if op == "str.last_indexof":
        return int(first.rfind(values[1]))
    if op == "str.to_code":
        return ord(first) if len(first) == 1 else -1
    if op == "str.to_int":
        return from_decimal(first) if first.isascii() and first.isdigit() else -1
    if op == "-":
        return int(first - sum(values[1:]) if len(values) > 1 else -first)
    if op == "abs":
        return int(abs(first))
    divisor: int = values[1]
    if divisor == 0:
        found = model.functions.get(DIV_BY_ZERO if op == "div" else MOD_BY_ZERO, {}).get((first,))
        return found if isinstance(found, int) else 0
    quotient, remainder = divide(first, divisor, budget)
    return remainder if op == "mod" else quotient


def _text(term: Term, values: list[Any], languages: Languages) -> str:
    op = term.op
    if op == "str.++":
        _check_length(sum([len(value) for value in values]))
        return "".join(values)
    if op == "str.from_code":
        return chr(values[0]) if 0 <= values[0] <= languages.last_character else ""
    if op == "str.from_int":
        return to_decimal(values[0]) if values[0] >= 0 else ""
    text: str = values[0]
    if op == "str.substr" or op == "str.at":
        start: int = values[1]
        count: int = 1 if op == "str.at" else min(values[2], len(text))
        return text[start : start + count] if 0 <= start < len(text) and count > 0 else ""
    if op == "str.update":
        place: int = values[1]
        fitting: str = values[2][: len(text) - place] if 0 <= place < len(text) else ""
        return text[:place] + fitting + text[place + len(fitting) :] if fitting else text
    if op == "str.replace":
        _check_length(len(text) + len(values[2]))
        return text.replace(values[1], values[2], 1)
    if op == "str.replace_all":
        _check_length(len(text) + text.count(values[1]) * len(values[2]) if values[1] else 0)
        return text.replace(values[1], values[2]) if values[1] else text
    if op != "str.replace_re" and op != "str.replace_re_all":
        return _transduced(term, values, languages)
    pattern = languages.of(values[1])
    replacement: str = values[2]
    if op == "str.replace_re" and pattern.nullable:
        return replacement + text
    kept = _between_matches(text, pattern, op == "str.replace_re_all", languages)
    _check_length(len(text) + len(kept) * len(replacement))
    return replacement.join(kept)


def _transduced(term: Term, values: list[Any], languages: Languages) -> str:
    from strsolve.solver.operators.transductions import transducer_of

    transducer = transducer_of(languages, with_args(term, [as_term(value) for value in values]))
    if transducer is None:
        raise Unsupported(f"{term.op} has no transducer")
    return transducer.apply(values[0], languages.budget)


def _first_match(text: str, pattern: Node, start: int, languages: Languages) -> int:
    if not 0 <= start <= len(text):
        return -1
    if pattern.nullable:
        return start
    kept = _between_matches(text[start:], pattern, False, languages)
    return start + len(kept[0]) if len(kept) > 1 else -1


def _between_matches(text: str, pattern: Node, every: bool, languages: Languages) -> list[str]:
    """The text split at the leftmost, shortest, non-empty matches, or at the first of them."""
    kept: list[str] = []
    # A scan that joins an earlier one fails as that did, which keeps the search linear.
    failed: set[tuple[int, int]] = set()
    copied = start = 0
    while start < len(text) and (every or not kept):
        node, end = pattern, start
        while end < len(text) and node.kind != EMPTY and (end, node.id) not in failed:
            languages.budget.spend()
            failed.add((end, node.id))
            node = step(languages, node, ord(text[end]))
            end += 1
            if node.nullable:
                kept.append(text[copied:start])
                copied = end
                break
        start = max(start + 1, copied)
    return [*kept, text[copied:]]


def _check_length(length: int) -> None:
    if length > MAX_WITNESS_LENGTH:
        raise Unsupported(f"a string has more than {MAX_WITNESS_LENGTH} characters")

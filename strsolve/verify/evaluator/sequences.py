"""The meaning of the operators on sequences and on characters."""

from __future__ import annotations

from smtlib_frontend.hints import Iterator
from smtlib_frontend.lambdas import applied
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.sorts import kind
from smtlib_frontend.terms import Term, integer
from smtlib_frontend.values import character, elements, sequence
from strsolve.base.budget import COPIES_PER_STEP, MAX_SEQUENCE_LENGTH, Budget, Unsupported
from strsolve.base.model import Value, as_term, as_value
from strsolve.verify.evaluator.operations import Operations


def inputs(term: Term) -> tuple[Term, ...]:
    return term.args[1:] if term.op in ("seq.map", "seq.fold") else term.args


def evaluate(term: Term, evaluator: Operations) -> Value:
    args = [as_term(evaluator.value(arg)) for arg in inputs(term)]
    if term.op in ("seq.map", "seq.fold"):
        return _map_or_fold(term, args, evaluator)
    if term.op.startswith("char."):
        result = _on_characters(term.op, args)
    elif term.op == "seq.unit":
        result = sequence(term.sort, args)
    elif term.op == "seq.nth":
        items, index = _units(args[0]), args[1].number
        result = as_value(items[index].args[0]) if 0 <= index < len(items) else None
    elif term.op == "seq.len":
        result = len(_units(args[0]))
    elif term.op == "seq.rank":
        result = None  # Only lemmas have it, and quantifiers look at their terms too.
    else:
        lists = [elements(arg) for arg in args if arg.sort == args[0].sort]
        numbers = [arg.number for arg in args if arg.op == "int"]
        evaluator.budget.spend(_checked(sum(map(len, lists))))
        if kind(term.sort) == "Seq":
            result = sequence(term.sort, _build(term.op, lists, numbers, evaluator.budget))
        else:
            result = _search(term.op, lists[0], lists[1], numbers, evaluator.budget)
    return evaluator.unspecified(term) if result is None else result


def _map_or_fold(term: Term, args: list[Term], evaluator: Operations) -> Value:
    *start, subject = args
    results = [start.pop()] if term.op == "seq.fold" else []
    for place, item in enumerate(elements(subject)):
        index = [integer(first.number + place) for first in start]
        so_far = [results.pop()] if term.op == "seq.fold" else []
        results.append(as_term(evaluator.value(applied(term.args[0], [*index, *so_far, item]))))
    return as_value(results[0]) if term.op == "seq.fold" else sequence(term.sort, results)


def _on_characters(op: str, args: list[Term]) -> Value | None:
    if op == "char.to_int":
        return args[0].args[0].number
    if op == "char.nth":
        text, index = args[0].text, args[1].number
        return character(ord(text[index])) if 0 <= index < len(text) else None
    return character(args[0].number) if 0 <= args[0].number <= MAX_CHAR else None


def _units(value: Term) -> tuple[Term, ...]:
    return (value,) if value.op == "seq.unit" else value.args


def _build(op: str, lists: list[list[Term]], numbers: list[int], budget: Budget) -> list[Term]:
    if op in ("seq.empty", "seq.++"):
        return [item for items in lists for item in items]
    items = lists[0]
    if op == "seq.rev":
        return items[::-1]
    if op == "seq.extract":
        start, count = numbers
        return items[start : start + count] if start >= 0 and count > 0 else []
    if op == "seq.update":
        start, new = numbers[0], lists[1]
        if not 0 <= start < len(items):
            return items
        return (items[:start] + new + items[start + len(new) :])[: len(items)]
    old, new = lists[1:]
    result: list[Term] = []
    done = 0
    for offset in _occurrences(items, old, budget) if old or op == "seq.replace" else ():
        if offset >= done:
            result += items[done:offset] + new
            _checked(len(result))
            done = offset + len(old)
            if op == "seq.replace":
                break
    return result + items[done:]


def _search(
    op: str, first: list[Term], second: list[Term], start: list[int], budget: Budget
) -> Value:
    if op == "seq.prefixof":
        return second[: len(first)] == first
    if op == "seq.suffixof":
        return second[::-1][: len(first)] == first[::-1]
    offsets = _occurrences(first, second, budget)
    if op == "seq.contains":
        return next(offsets, None) is not None
    if op == "seq.last_indexof":
        return max(offsets, default=-1)
    return next((offset for offset in offsets if 0 <= start[0] <= offset), -1)


def _occurrences(items: list[Term], pattern: list[Term], budget: Budget) -> Iterator[int]:
    for offset in range(len(items) - len(pattern) + 1):
        budget.spend(1 + len(pattern) // COPIES_PER_STEP)
        if items[offset : offset + len(pattern)] == pattern:
            yield offset


def _checked(size: int) -> int:
    if size > 2 * MAX_SEQUENCE_LENGTH:
        raise Unsupported(f"a sequence has more than {2 * MAX_SEQUENCE_LENGTH} elements")
    return size

"""The truth of an MSO formula on one word, by trying every value of its bound variables."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations, product
from operator import and_, eq, le, lt, or_, sub
from typing import Any

from strsolve.base.budget import Budget
from strsolve.logics.mona_parser import FORMULA, POSITION, SET
from strsolve.logics.syntax import Tree

Value = bool | int | frozenset[int]

_BINARY = {"<=>": eq, "=": eq, "<": lt, "sub": le, "union": or_, "inter": and_, "minus": sub}


@dataclass(frozen=True)
class Example:
    length: int
    values: dict[Tree, Value]


def holds_of_example(formula: Tree, example: Example, budget: Budget) -> bool:
    return bool(_value(formula, example.values, range(example.length), budget))


def first_example(formula: Tree, free: list[Tree], least: int, budget: Budget) -> Example:
    """A shortest one of at least that length. If there is none, only the budget ends the search."""
    length = least
    while True:
        positions = range(length)
        budget.spend(2**length)
        for choice in product(*[domain(variable.sort, positions) for variable in free]):
            values = dict(zip(free, choice))
            if _value(formula, values, positions, budget):
                return Example(length, values)
        length += 1


def _value(tree: Tree, values: dict[Tree, Value], positions: range, budget: Budget) -> Any:
    op, args = tree.op, tree.args
    if op == "var":
        return values[tree]
    budget.spend()
    if op in ("ex", "all"):
        for value in domain(args[0].sort, positions):
            if _value(args[1], {**values, args[0]: value}, positions, budget) == (op == "ex"):
                return op == "ex"
        return op == "all"
    if op in ("&", "or"):
        for arg in args:
            if _value(arg, values, positions, budget) == (op == "or"):
                return op == "or"
        return op == "&"
    if op == "=>":
        premise = _value(args[0], values, positions, budget)
        return not premise or _value(args[1], values, positions, budget)
    if op == "$":
        return frozenset(positions)
    return _apply(tree, [_value(arg, values, positions, budget) for arg in args])


def domain(sort: str, positions: range) -> Iterable[Value]:
    if sort == FORMULA:
        return False, True
    if sort == POSITION:
        return positions
    sizes = range(len(positions) + 1)
    return (frozenset(members) for size in sizes for members in combinations(positions, size))


def _apply(tree: Tree, args: list[Any]) -> Any:
    if tree.op in _BINARY:
        return _BINARY[tree.op](*args)
    match tree.op:
        case "true" | "false":
            return tree.op == "true"
        case "number":
            return tree.value
        case "~":
            return not args[0]
        case "in":
            return args[0] in args[1]
        case "{}":
            return frozenset(args)
        case "min":
            return min(args[0], default=0)
        case "max":
            return max(args[0], default=0)
    amount = tree.value if tree.op == "+" else -tree.value
    if tree.sort == SET:
        return frozenset(max(0, member + amount) for member in args[0])
    return max(0, args[0] + amount)

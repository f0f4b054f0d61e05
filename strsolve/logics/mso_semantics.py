"""The truth of an MSO formula on one word, by trying every value of its bound variables."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from strsolve.budget import Budget
from strsolve.logics.mona_parser import FORMULA, POSITION, SET
from strsolve.logics.syntax import Tree

Value = bool | int | frozenset[int]


@dataclass(frozen=True)
class Example:
    length: int
    values: dict[Tree, Value]


def holds_of_example(formula: Tree, example: Example, budget: Budget) -> bool:
    positions = range(example.length)

    def value(tree: Tree, values: dict[Tree, Value]) -> Any:
        budget.spend()
        if tree.op == "var":
            return values[tree]
        if tree.op in ("ex", "all"):
            variable, body = tree.args
            outcomes = (
                value(body, {**values, variable: v}) for v in domain(variable.sort, positions)
            )
            return any(outcomes) if tree.op == "ex" else all(outcomes)
        if tree.op in ("&", "or"):
            outcomes = (value(arg, values) for arg in tree.args)
            return any(outcomes) if tree.op == "or" else all(outcomes)
        if tree.op == "=>":
            return not value(tree.args[0], values) or value(tree.args[1], values)
        if tree.op == "$":
            return frozenset(positions)
        return _apply(tree, [value(arg, values) for arg in tree.args])

    return bool(value(formula, example.values))


def domain(sort: str, positions: range) -> Iterable[Value]:
    if sort == FORMULA:
        return False, True
    if sort == POSITION:
        return positions
    sizes = range(len(positions) + 1)
    return (frozenset(members) for size in sizes for members in combinations(positions, size))


def _apply(tree: Tree, args: list[Any]) -> Any:
    match tree.op:
        case "true" | "false":
            return tree.op == "true"
        case "number":
            return tree.value
        case "~":
            return not args[0]
        case "<=>" | "=":
            return args[0] == args[1]
        case "<":
            return args[0] < args[1]
        case "sub":
            return args[0] <= args[1]
        case "in":
            return args[0] in args[1]
        case "{}":
            return frozenset(args)
        case "union":
            return args[0] | args[1]
        case "inter":
            return args[0] & args[1]
        case "minus":
            return args[0] - args[1]
        case "min":
            return min(args[0], default=0)
        case "max":
            return max(args[0], default=0)
    amount = tree.value if tree.op == "+" else -tree.value
    if tree.sort == SET:
        return frozenset(max(0, member + amount) for member in args[0])
    return max(0, args[0] + amount)

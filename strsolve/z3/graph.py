"""Walking z3's expressions by their C pointers, which is several times as fast as by z3py's."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

import z3


class AstNode(NamedTuple):
    """`declaration` is the pointer to an application's function. Other kinds are leaves."""

    id: int
    pointer: z3.Ast
    declaration: z3.FuncDecl | None
    arguments: list[int]


def ast_nodes(root: z3.ExprRef, done: Container[int]) -> Iterator[AstNode]:
    """Each subexpression whose id is not in `done`, arguments first.

    The pointers and ids are good for as long as `root` is kept.
    """
    context = root.ctx_ref()
    seen = set()
    pending: list[tuple[int, z3.Ast] | AstNode] = [(root.get_id(), root.as_ast())]
    while pending:
        item = pending.pop()
        if isinstance(item, AstNode):
            yield item
            continue
        number, pointer = item
        if number in seen or number in done:
            continue
        seen.add(number)
        if not z3.Z3_is_app(context, pointer):
            yield AstNode(number, pointer, None, [])
            continue
        count = z3.Z3_get_app_num_args(context, pointer)
        pointers = [z3.Z3_get_app_arg(context, pointer, index) for index in range(count)]
        ids = [z3.Z3_get_ast_id(context, argument) for argument in pointers]
        pending.append(AstNode(number, pointer, z3.Z3_get_app_decl(context, pointer), ids))
        pending.extend(zip(reversed(ids), reversed(pointers)))


def expression(pointer: z3.Ast, context: z3.Context) -> z3.ExprRef:
    """The z3py object of the right class."""
    return z3.z3._to_expr_ref(pointer, context)


def vector(members: Iterable[z3.ExprRef], context: z3.Context) -> z3.AstVector:
    result = z3.AstVector(ctx=context)
    for member in members:
        result.push(member)
    return result

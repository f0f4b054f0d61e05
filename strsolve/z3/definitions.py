"""The bodies of recursive functions, which z3's API takes but never gives back."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import z3

from smtlib_frontend.lexer import read_expressions

_add_definition = z3.RecAddDefinition
_parse = z3.parse_smt2_string

# The name of the quantifiers that carry definitions out of z3's parser.
_MARK = "strsolve!definition"


class RecursiveDefinition(NamedTuple):
    function: z3.FuncDeclRef
    parameters: list[z3.ExprRef]
    body: z3.ExprRef


def definitions_in(context: z3.Context) -> dict[int, RecursiveDefinition]:
    """By the id of the function. As in z3, a definition lasts as long as its context."""
    definitions: dict[int, RecursiveDefinition] = vars(context).setdefault("_definitions", {})
    return definitions


def RecAddDefinition(f: z3.FuncDeclRef, args: Any, body: z3.ExprRef) -> None:
    _add_definition(f, args, body)
    _record(f, [args] if z3.is_expr(args) else list(args), body)


def parse_smt2_string(s: str | bytes, sorts: Any = None, decls: Any = None, ctx: Any = None) -> Any:
    formulas = _parse(mark_definitions(s), sorts or {}, decls or {}, ctx)
    return take_definitions(formulas, formulas.ctx)


def parse_smt2_file(f: str, sorts: Any = None, decls: Any = None, ctx: Any = None) -> Any:
    return parse_smt2_string(read_script(f), sorts, decls, ctx)


def read_script(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        raise z3.Z3Exception(f"file access error: {error}") from None


def mark_definitions(script: str | bytes) -> str | bytes:
    """The script, with each recursive definition asserted too, for `take_definitions`."""

    def marked(tokens: list[str]) -> str:
        equations = [_equation(*parts) for parts in _definitions_of(tokens)]
        return "\n".join([" ".join(tokens), *equations])

    return rewritten(script, ("define-fun-rec", "define-funs-rec"), marked)


def rewritten(
    script: str | bytes, words: Iterable[str], rewrite: Callable[[list[str]], str]
) -> str | bytes:
    """With each command's tokens rewritten, if the script has one of the words."""
    text = script if isinstance(script, str) else script.decode("latin-1")
    if not any(word in text for word in words):
        return script
    text = "\n".join([rewrite(expression.tokens) for expression in read_expressions(text)])
    return text if isinstance(script, str) else text.encode("latin-1")


def take_definitions(formulas: Iterable[z3.BoolRef], context: z3.Context) -> z3.AstVector:
    """Record the definitions that `mark_definitions` added, and give the other formulas."""
    rest = z3.AstVector(ctx=context)
    for formula in formulas:
        if z3.is_quantifier(formula) and formula.var_name(0) == _MARK:
            (_, *parameters), (equation,) = instantiated(formula, [formula.body()])
            _record(equation.arg(0).decl(), parameters, equation.arg(1))
        else:
            rest.push(formula)
    return rest


def instantiated(
    quantifier: z3.QuantifierRef, parts: list[z3.ExprRef]
) -> tuple[list[z3.ExprRef], list[z3.ExprRef]]:
    """New constants for the quantifier's variables, and its `parts` with those put in."""
    constants = [
        z3.FreshConst(quantifier.var_sort(index), str(quantifier.var_name(index)))
        for index in range(quantifier.num_vars())
    ]
    return constants, [z3.substitute_vars(part, *reversed(constants)) for part in parts]


def _record(function: z3.FuncDeclRef, parameters: list[z3.ExprRef], body: z3.ExprRef) -> None:
    definitions_in(body.ctx)[function.get_id()] = RecursiveDefinition(function, parameters, body)


def _definitions_of(tokens: list[str]) -> list[tuple[list[str], list[str], list[str]]]:
    """Name, parameters and body, as tokens. z3 reports a malformed command by itself."""
    items = items_of(tokens)
    if len(items) == 5 and items[0] == ["define-fun-rec"]:
        return [(items[1], items[2], items[4])]
    if len(items) == 3 and items[0] == ["define-funs-rec"]:
        heads = zip(map(items_of, items_of(items[1])), items_of(items[2]))
        return [(head[0], head[1], body) for head, body in heads if len(head) == 3]
    return []


def _equation(name: list[str], parameters: list[str], body: list[str]) -> str:
    names = [token for parameter in items_of(parameters) for token in parameter[1:2]]
    call = ["(", *name, *names, ")"] if names else name
    bound = " ".join([f"({_MARK} Bool)", *parameters[1:-1]])
    return f"(assert (forall ({bound}) (= {' '.join(call + body)})))"


def items_of(tokens: list[str]) -> list[list[str]]:
    """The members of a list in parentheses."""
    items: list[list[str]] = []
    depth = 0
    for token in tokens[1:-1]:
        if depth == 0:
            items.append([])
        items[-1].append(token)
        depth += (token == "(") - (token == ")")
    return items

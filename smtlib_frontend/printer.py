"""Terms to SMT-LIB text."""

from __future__ import annotations

from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.spelling import spell_string, spell_symbol
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

# A shared subterm gets a name if it would be written with more operators than this.
_LARGEST_REPEATED: Final = 100


def print_term(term: Term) -> str:
    """The term on one line. Large shared subterms are bound by `let`, so that it stays small."""
    if not term.args:
        return _head(term)
    subterms = postorder([term])
    taken = {inner.text for inner in subterms if inner.op == "var" or inner.op == "apply"}
    names: dict[Term, str] = {}
    parts: list[str] = []
    for shared in _worth_naming(subterms):
        name = f"t!{len(names)}"
        while name in taken:
            name += "!"
        parts.append(f"(let (({name} ")
        _write(shared, names, parts)
        parts.append(")) ")
        names[shared] = name
    _write(term, names, parts)
    return "".join(parts) + ")" * len(names)


def print_integer(value: int) -> str:
    return to_decimal(value) if value >= 0 else f"(- {to_decimal(-value)})"


def _worth_naming(subterms: list[Term]) -> list[Term]:
    uses: dict[Term, int] = {}
    bound: set[Term] = set()
    for term in subterms:
        for arg in term.args:
            uses[arg] = uses.get(arg, 0) + 1
        if term.op == "forall" or term.op == "exists":
            bound.update(term.args[:-1])
    sizes: dict[Term, int] = {}
    named = []
    for term in subterms:
        size = 1 + sum([sizes[arg] for arg in term.args])
        if any(arg in bound for arg in term.args):
            bound.add(term)
        elif size > _LARGEST_REPEATED and uses.get(term, 0) > 1:
            named.append(term)
            size = 1
        sizes[term] = size
    return named


def _write(root: Term, names: dict[Term, str], parts: list[str]) -> None:
    pending: list[Term | str] = [root]
    while pending:
        term = pending.pop()
        if isinstance(term, str):
            parts.append(term)
        elif term in names:
            parts.append(names[term])
        elif not term.args:
            parts.append(_head(term))
        else:
            opening, args, closing = _layout(term)
            parts.append(opening)
            pending.append(closing)
            for arg in reversed(args):
                pending.append(arg)
                pending.append(" ")


def _layout(term: Term) -> tuple[str, tuple[Term, ...], str]:
    """The text before the arguments that are written as terms, those, and the text after."""
    if term.op == "re.loop":
        low, high = to_decimal(term.args[1].number), term.args[2].number
        if high >= 0:
            return f"((_ re.loop {low} {to_decimal(high)})", term.args[:1], ")"
        if low == "0":
            return "(re.*", term.args[:1], ")"
        return f"((_ re.^ {low}) (re.+", term.args[:1], "))"
    if term.op == "forall" or term.op == "exists":
        bindings = " ".join([f"({_head(bound)} {bound.sort})" for bound in term.args[:-1]])
        return f"({term.op} ({bindings})", term.args[-1:], ")"
    return "(" + _head(term), term.args, ")"


def _head(term: Term) -> str:
    if term.op == "string":
        return spell_string(term.text)
    if term.op == "int":
        return print_integer(term.number)
    if term.op == "var" or term.op == "apply":
        return spell_symbol(f"{term.text}!{term.number}" if term.number else term.text)
    return term.op

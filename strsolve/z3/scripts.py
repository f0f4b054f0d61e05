"""The commands of a script that z3's parser reads, but does not give back as they were."""

from __future__ import annotations

from collections.abc import Iterable

import z3

from strsolve.z3.backends import Z3Command
from strsolve.z3.definitions import items_of, mark_definitions, rewritten, take_definitions

# Starts the second name of a named assertion. z3 tracks it under that name, or not at all.
_TRACKER = "strsolve!tracker!"
# Starts the name of the variable of a quantifier that carries an objective.
_OBJECTIVE = "strsolve!objective "
_OBJECTIVES = ("assert-soft", "minimize", "maximize")


def mark_commands(script: str | bytes, optimises: bool) -> str | bytes:
    """The script to give to z3's parser, for `take_commands`."""
    words = (":named", *_OBJECTIVES) if optimises else (":named",)
    return rewritten(mark_definitions(script), words, lambda tokens: _marked(tokens, optimises))


def take_commands(formulas: Iterable[z3.BoolRef], context: z3.Context) -> list[Z3Command]:
    return [_command(formula) for formula in take_definitions(formulas, context)]


def _marked(tokens: list[str], optimises: bool) -> str:
    """A malformed command stays as it is, for z3 to report."""
    items = items_of(tokens) + [[], []]
    head, term, *rest = items
    if head == ["assert"] and term[:2] == ["(", "!"] and not rest[0]:
        words = [" ".join(item) for item in items_of(term)[2:]]
        names = [name for key, name in zip(words, words[1:]) if key == ":named"]
        if names:
            return f"(assert {' '.join(term[:-1])} :named |{_TRACKER}{names[-1].strip('|')}|))"
    elif optimises and term and head and head[0] in _OBJECTIVES:
        words = [" ".join(item) for item in rest[:-2]]
        options = dict(zip(words[::2], words[1::2]))
        weight, group = options.pop(":weight", "1"), options.pop(":id", "").strip("|")
        is_complete = len(words) % 2 == 0 if head == ["assert-soft"] else not words
        if is_complete and not options and _is_number(weight):
            mark = f"|{_OBJECTIVE}{head[0]} {weight} {group}|"
            return f"(assert (forall (({mark} Bool)) (let ((t {' '.join(term)})) (= t t))))"
    return " ".join(tokens)


def _is_number(text: str) -> bool:
    return text.removeprefix("-").replace(".", "", 1).isdecimal()


def _command(formula: z3.BoolRef) -> Z3Command:
    if z3.is_implies(formula) and z3.is_const(formula.arg(0)):
        name = str(formula.arg(0).decl().name())
        if name.startswith(_TRACKER):
            tracker = z3.Bool(name.removeprefix(_TRACKER), formula.ctx)
            return Z3Command("assert", formula.arg(1), tracker)
    if z3.is_quantifier(formula) and str(formula.var_name(0)).startswith(_OBJECTIVE):
        _, kind, weight, group = formula.var_name(0).split(" ", 3)
        term = formula.body().arg(0)
        if kind != "assert-soft":
            return Z3Command(kind, numeric(term))
        return Z3Command("soft", z3.BoolSort(term.ctx).cast(term), weight=weight, group=group)
    return Z3Command("assert", formula)


def numeric(term: z3.ExprRef) -> z3.ExprRef:
    if not (z3.is_arith(term) or z3.is_bv(term)):
        raise z3.Z3Exception("Objective must be bit-vector, integer or real")
    return term

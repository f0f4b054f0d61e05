"""The values of the functions of a pattern, and of the character maps, on known arguments."""

from __future__ import annotations

from typing import Any

from smtlib_frontend.dialects.literals import read_pattern_literals, read_template
from smtlib_frontend.operators import Op
from strsolve.base.budget import STEPS_TO_BUILD, check_witness_length
from strsolve.languages.backtracking.matcher import ProgramRun, group_text
from strsolve.languages.backtracking.program import CLOSE, OPEN, PatternProgram, marker
from strsolve.languages.regex.languages import Languages


def value(op: Op, values: list[Any], languages: Languages) -> str:
    text: str = values[0]
    if op == "str.unicode_lower" or op == "str.unicode_upper":
        return text.lower() if op == "str.unicode_lower" else text.upper()
    if op == "str.casefold":
        return text.casefold()
    if op == "str.translate":
        check_witness_length(len(text) * max(map(len, values[2:]), default=1))
        return text.translate(dict(zip(map(ord, values[1]), values[2:])))
    if op == "str.up_to_group":
        group = values[3]
        first = _run(values, [group], languages).matches(1)
        is_set = first and marker(group, CLOSE) in first[0]
        return text[: first[0][marker(group, OPEN)]] + "^" if is_set else ""
    template = [] if op == "str.join_split" else read_template(values[4])
    groups = [piece for piece in template if isinstance(piece, int)]
    # The texts between the matches, in turn with the filled templates.
    pieces, copied = [], 0
    for marks in _run(values, groups, languages).matches(values[3]):
        filled = [group_text(text, marks, p) if isinstance(p, int) else p for p in template]
        pieces += [text[copied : marks[marker(0, OPEN)]], "".join(filled)]
        copied = marks[marker(0, CLOSE)]
    pieces.append(text[copied:])
    separator = ""
    if op != "str.substitute":
        separator, start, stop = values[-3:]
        pieces = pieces[op == "str.join_matches" :: 2][start : stop or None]
    check_witness_length(sum(map(len, pieces)) + len(pieces) * len(separator))
    return separator.join(pieces)


def _run(values: list[Any], groups: list[int], languages: Languages) -> ProgramRun:
    text, source, options = values[:3]
    key = ("program", source, options, frozenset(groups))
    if key not in languages.automata:
        program = PatternProgram(read_pattern_literals(source, options), set(groups))
        languages.automata[key] = program
        languages.budget.spend(STEPS_TO_BUILD * len(program.code))
    return ProgramRun(languages.automata[key], text, languages.budget)

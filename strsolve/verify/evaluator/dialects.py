"""The values of the string functions that come from Python, ECMAScript and OSTRICH."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from typing import Any, Final

from smtlib_frontend.dialects.literals import read_pattern_literals, read_template
from smtlib_frontend.dialects.tree import (
    Alternation,
    Capture,
    OneOf,
    ParsedPattern,
    Repeat,
    Series,
    Tree,
    children,
    subtrees,
    whole_texts,
)
from smtlib_frontend.terms import Term
from strsolve.verify.evaluator.backtracking import Backtracker, Spans
from strsolve.verify.evaluator.matching import around_matches
from strsolve.verify.evaluator.operations import Operations
from strsolve.verify.evaluator.patterns import UNBOUNDED, Pattern, Patterns
from strsolve.verify.evaluator.ropes import joined

_CASE_MAPS: Final[dict[str, Callable[[str], str]]] = {
    "str.unicode_lower": str.lower,
    "str.unicode_upper": str.upper,
    "str.casefold": str.casefold,
}


def evaluate(term: Term, evaluator: Operations) -> str | Pattern:
    op, patterns = term.op, evaluator.patterns
    if op == "re.pattern":
        return _language(read_pattern_literals(term.args[0].text, term.args[1].text), patterns)
    text = str(evaluator.argument(term.args[0]))
    if op == "str.replace_re_longest" or op == "str.replace_re_longest_all":
        regex, every = evaluator.pattern(term.args[1]), op == "str.replace_re_longest_all"
        kept = around_matches(patterns, text, regex, every, longest=True)
        return joined(str(evaluator.argument(term.args[2])), kept)
    values: list[Any] = [evaluator.argument(arg) for arg in term.args[1:]]
    if op in _CASE_MAPS:
        return _CASE_MAPS[op](text)
    if op == "str.translate":
        table = dict(zip(values[0], values[1:]))
        return joined("", [table.get(char, char) for char in text])
    source, options, number, *rest = values
    matches = Backtracker(
        read_pattern_literals(source, options), text, patterns.budget
    ).all_matches()
    if op == "str.up_to_group":
        first = next(matches, {})
        return text[: first[number][0]] + "^" if number in first else ""
    found = list(matches if number < 0 else islice(matches, min(number, 2 * len(text) + 1)))
    cuts = [0, *[place for spans in found for place in spans[0]], len(text)]
    gaps = [text[start:end] for start, end in zip(cuts[::2], cuts[1::2])]
    items = gaps if op == "str.join_split" else [_expanded(rest[0], text, each) for each in found]
    if op == "str.substitute":
        return joined("", [piece for pair in zip(gaps, [*items, ""]) for piece in pair])
    separator, start, stop = rest[-3:]
    return joined(separator, items[start : stop or None])


def _expanded(template: str, text: str, spans: Spans) -> str:
    return "".join(
        piece if isinstance(piece, str) else text[slice(*spans.get(piece, (0, 0)))]
        for piece in read_template(template)
    )


def _language(pattern: ParsedPattern, patterns: Patterns) -> Pattern:
    """The texts in which the pattern is found."""
    whole = whole_texts(pattern.root)
    if all(isinstance(t, OneOf | Series | Alternation | Repeat | Capture) for t in subtrees(whole)):
        return _plain_language(whole, patterns)
    return patterns.tested(
        lambda text: any(Backtracker(pattern, text, patterns.budget).all_matches()), ""
    )


def _plain_language(tree: Tree, patterns: Patterns) -> Pattern:
    if isinstance(tree, OneOf):
        return patterns.union([patterns.char_range(lo, hi) for lo, hi in tree.members.ranges()])
    parts = [_plain_language(child, patterns) for child in children(tree)]
    if isinstance(tree, Alternation):
        return patterns.union(parts)
    if isinstance(tree, Repeat):
        return patterns.loop(parts[0], tree.low, UNBOUNDED if tree.high is None else tree.high)
    return patterns.series(parts)

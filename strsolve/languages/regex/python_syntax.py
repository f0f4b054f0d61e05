"""Patterns of Python's `re` and of ECMAScript, read as languages."""

from __future__ import annotations

import re

from smtlib_frontend.dialects.literals import read_pattern_literals
from smtlib_frontend.dialects.python import read_python
from smtlib_frontend.dialects.tree import (
    Alternation,
    AtomicGroup,
    Backreference,
    Capture,
    Look,
    OneOf,
    PatternError,
    Repeat,
    Series,
    Tree,
    whole_texts,
    widths,
)
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget, Unsupported
from strsolve.languages.algebra.cached import CachedAlgebra
from strsolve.languages.algebra.characters import CHARS
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.node import UNBOUNDED, Node
from strsolve.languages.regex.python_syntax_lookarounds import LookaroundResolver, MarkedRegexes
from strsolve.languages.regex.transfer import Transfer


def unicode_regexes(budget: Budget | None = None) -> RegexBuilder:
    """A builder whose letters are all of Unicode's code points."""
    return RegexBuilder(CachedAlgebra(CHARS), budget)


def read_pattern(regexes: RegexBuilder, pattern: str, flags: int = 0) -> Node:
    """What `re.fullmatch` accepts.

    Raises `re.error` for a malformed pattern, and `Unsupported` with a construct's name.
    """
    re.compile(pattern, flags)  # Some errors are found only after parsing.
    try:
        return _language(regexes, read_python(pattern, flags))
    except PatternError as error:
        raise Unsupported(str(error)) from None


def pattern_language(languages: RegexBuilder, term: Term) -> Node:
    """What a `re.pattern` denotes. Raises `Unsupported`."""
    tree = whole_texts(read_pattern_literals(term.args[0].text, term.args[1].text).root)
    node = _language(unicode_regexes(languages.budget), tree)
    return Transfer(languages, languages.letter).of(node)


def _language(regexes: RegexBuilder, tree: Tree) -> Node:
    marked = MarkedRegexes(regexes.budget)
    root = _with_marks(marked, tree)
    resolver = LookaroundResolver(marked, regexes)
    return resolver.resolve(root, resolver.everywhere(regexes.epsilon))[0]


def _with_marks(marked: MarkedRegexes, tree: Tree) -> Node:
    """Turns lookarounds into marks."""
    regexes = marked.regexes
    if isinstance(tree, OneOf):
        return regexes.letter(tree.members)
    if isinstance(tree, Series | Alternation):
        parts = [_with_marks(marked, part) for part in tree.parts]
        return regexes.sequence(parts) if isinstance(tree, Series) else regexes.union(parts)
    if isinstance(tree, Capture):
        return _with_marks(marked, tree.body)
    if isinstance(tree, Repeat):
        high = UNBOUNDED if tree.high is None else tree.high
        return regexes.loop(_with_marks(marked, tree.body), tree.low, high)
    if isinstance(tree, Look):
        body, (shortest, longest) = _with_marks(marked, tree.body), widths(tree.body)
        # A test of no width, such as (?<!^), is the same in both directions.
        is_behind = tree.is_behind and longest != 0
        if is_behind and shortest != longest:
            raise Unsupported("a lookbehind of varying width is not supported")
        return marked.mark(body, tree.is_positive, is_behind)
    if isinstance(tree, AtomicGroup):
        raise Unsupported(f"{tree.construct} is not supported")
    if isinstance(tree, Backreference):
        raise Unsupported("a backreference is not regular")
    raise Unsupported("a conditional group (?(...)...) is not supported")

"""`strsolve-regex`: questions about regular expressions, from the shell."""

from __future__ import annotations

import argparse
import re
import sys
import warnings
from collections.abc import Callable
from functools import reduce
from operator import and_
from time import monotonic
from typing import Final

from smtlib_frontend.decimal import to_decimal
from strsolve.cli.regex_drawing import AUTOMATA, drawing
from strsolve.cli.tools import exit_status, seconds
from strsolve.languages.automata.covers import DEFAULT_STEPS
from strsolve.pattern import Regex, strings_over
from strsolve.version import VERSION

YES: Final = 0
NO: Final = 1

_FLAGS: Final = {
    "a": re.ASCII,
    "i": re.IGNORECASE,
    "m": re.MULTILINE,
    "s": re.DOTALL,
    "x": re.VERBOSE,
}

Command = Callable[[list[Regex], argparse.Namespace], int]


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    patterns = (_read(text, options) for text in options.patterns)
    return exit_status("strsolve-regex", lambda: options.run([*patterns], options), ValueError)


def _read(text: str, options: argparse.Namespace) -> Regex:
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            regex = Regex.from_smtlib(text) if options.smtlib else Regex(text, options.flags)
    except ValueError as error:
        raise ValueError(f"{text}: {error}") from None
    # `re` warns of likely mistakes, such as [[:alpha:]]. Python would add lines of our source.
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"strsolve-regex: {text}: warning: {message}", file=sys.stderr)
    return regex


def _equiv(regexes: list[Regex], options: argparse.Namespace) -> int:
    first, second = regexes
    word = first.equivalent(second, timeout=options.timeout).counterexample
    if word is None:
        print("yes: they match the same strings")
        return YES
    print(f"no: only the {'first' if word in first else 'second'} matches {word!r}")
    return NO


def _subset(regexes: list[Regex], options: argparse.Namespace) -> int:
    word = regexes[0].subset_of(regexes[1], timeout=options.timeout).counterexample
    if word is None:
        print("yes: the second matches every string that the first does")
        return YES
    print(f"no: only the first matches {word!r}")
    return NO


def _intersect(regexes: list[Regex], options: argparse.Namespace) -> int:
    word = reduce(and_, regexes).example(timeout=options.timeout)
    print("no: no string matches them all" if word is None else f"yes: they all match {word!r}")
    return NO if word is None else YES


def _sample(regexes: list[Regex], options: argparse.Namespace) -> int:
    regex, length, timeout = _over_alphabet(regexes[0], options), options.length, options.timeout
    if length is None:
        start = monotonic()
        shortest = regex.shortest(timeout=timeout)
        if shortest is None:
            print("no: no string matches")
            return NO
        length = len(shortest)
        timeout = timeout and timeout - (monotonic() - start)
    words = regex.sample(length, options.count, seed=options.seed, timeout=timeout)
    print("\n".join(map(repr, words)) or f"no: no string of length {length} matches")
    return YES if words else NO


def _count(regexes: list[Regex], options: argparse.Namespace) -> int:
    regex = _over_alphabet(regexes[0], options)
    print(to_decimal(regex.count(options.length, timeout=options.timeout)))
    return YES


def _over_alphabet(regex: Regex, options: argparse.Namespace) -> Regex:
    if options.alphabet is None:
        return regex
    try:
        return regex & strings_over(Regex(options.alphabet))
    except ValueError as error:
        raise ValueError(f"--alphabet takes a class, such as [a-z0-9]: {error}") from None


def _simplify(regexes: list[Regex], options: argparse.Namespace) -> int:
    print(reduce(and_, regexes).to_pattern(timeout=options.timeout))
    return YES


def _image(_: list[Regex], options: argparse.Namespace) -> int:
    from strsolve.cli.regex_image import image_pattern

    pattern, is_exact = image_pattern(
        options.pattern, options.replacement, options.flags, options.timeout
    )
    print(pattern)
    if not is_exact:
        reason = "the replacement repeats or reorders groups"
        print(f"strsolve-regex: this is an over-approximation: {reason}", file=sys.stderr)
    return YES


def _smtlib(regexes: list[Regex], options: argparse.Namespace) -> int:
    print(regexes[0].to_smtlib())
    return YES


def _draw(regexes: list[Regex], options: argparse.Namespace) -> int:
    print(drawing(regexes[0], options.automaton, options.steps, options.timeout), end="")
    return YES


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="strsolve-regex",
        description="Compare and explore regular expressions. A pattern means what Python's "
        "re.fullmatch makes of it; put -- before patterns that start with a dash.",
        epilog="Exit status: 0 for yes, 1 for no, 2 for an error.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        run: Command, name: str, patterns: int | str, summary: str
    ) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary)
        sub.set_defaults(run=run, patterns=[])
        syntax = sub.add_mutually_exclusive_group()
        syntax.add_argument("--flags", type=_flags, default=0, help="any of the letters aimsx")
        if patterns:
            sub.add_argument("patterns", nargs=patterns, metavar="PATTERN")
            syntax.add_argument("--smtlib", action="store_true", help="patterns are RegLan terms")
        if run is not _smtlib:
            sub.add_argument(
                "--timeout", type=seconds, metavar="SECONDS", help="give up after this long"
            )
        return sub

    command(_equiv, "equiv", 2, "do two patterns match the same strings?")
    command(_subset, "subset", 2, "does the second match every string that the first does?")
    command(_intersect, "intersect", "+", "does some string match all the patterns?")
    sample = command(_sample, "sample", 1, "print matching strings, drawn uniformly")
    sample.add_argument("--length", type=int, help="default: the least that has a match")
    sample.add_argument("--count", type=_positive, default=1, help="how many (default: 1)")
    sample.add_argument("--seed", type=int, help="makes the draws repeat")
    count = command(_count, "count", 1, "print the number of matching strings of one length")
    count.add_argument("--length", type=int, required=True)
    for sub in (sample, count):
        sub.add_argument("--alphabet", metavar="CLASS", help="only these characters, as in [ -~]")
    command(_simplify, "simplify", "+", "print a short pattern for the strings that all match")
    image = command(_image, "image", 0, "print a pattern for all that re.sub can return")
    image.add_argument("pattern", metavar="PATTERN")
    image.add_argument("replacement", metavar="REPLACEMENT")
    command(_smtlib, "smtlib", 1, "print the pattern as an SMT-LIB term")
    draw = command(_draw, "draw", 1, "print an automaton in Graphviz's DOT")
    draw.add_argument("--automaton", choices=AUTOMATA, default="min-dfa", help="default: min-dfa")
    draw.add_argument(
        "--steps", type=_positive, default=DEFAULT_STEPS, help="the budget (default: %(default)s)"
    )
    return parser


def _flags(letters: str) -> int:
    if not set(letters) <= set(_FLAGS):
        raise argparse.ArgumentTypeError("the flags are a, i, m, s and x")
    return sum(_FLAGS[letter] for letter in set(letters))


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError("expected a positive integer")
    return int(text)


if __name__ == "__main__":
    sys.exit(main())

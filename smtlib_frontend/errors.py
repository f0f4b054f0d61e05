"""What the front end raises."""

from __future__ import annotations


class SortError(Exception):
    """An operator was given the wrong number or sorts of arguments."""


class ParseError(Exception):
    """A command was rejected. The message starts with `line L column C: `."""


class AmbiguityError(ParseError):
    """A command has two readings, so it cannot even be passed over."""

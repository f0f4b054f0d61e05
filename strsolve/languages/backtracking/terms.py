"""The transducers of the terms that hold a pattern."""

from __future__ import annotations

from smtlib_frontend.dialects.literals import read_pattern_literals, read_template
from smtlib_frontend.dialects.tree import ParsedPattern
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.linear.forms import constant_form, difference
from strsolve.languages.automata.sfa import SFA
from strsolve.languages.automata.sft import SFT, RegularPreimages, image, preimage, restricted
from strsolve.languages.backtracking.functions import (
    OutOfOrder,
    any_item,
    joining,
    listing_gaps,
    listing_matches,
    substituting,
    up_to_group,
)
from strsolve.languages.backtracking.reordering import Reordering
from strsolve.languages.regex.languages import Languages


def pattern_of(term: Term) -> ParsedPattern:
    return read_pattern_literals(term.args[1].text, term.args[2].text)


def of_pattern_function(languages: Languages, term: Term) -> SFT | RegularPreimages:
    pattern, number, budget = pattern_of(term), term.args[3].number, languages.budget
    if term.op == "str.up_to_group":
        return up_to_group(pattern, number, budget)
    if term.op == "str.substitute":
        try:
            return substituting(pattern, number, read_template(term.args[4].text), budget)
        except OutOfOrder:
            return Reordering(pattern, number, read_template(term.args[4].text), languages)
    if term.op == "str.join_split":
        listing = listing_gaps(pattern, number, budget)
    else:
        listing = listing_matches(pattern, number, read_template(term.args[4].text), budget)
    separator, start, stop = term.args[-3:]
    if start.op == "int" and stop.op == "int":
        return joining(listing, separator.text, start.number, stop.number, budget)
    if difference(stop, start) != constant_form(1):
        raise Unsupported("a slice of a list with an unknown end is beyond transducers")
    return _UnknownItem(restricted(any_item(listing, budget), languages.alphabet), budget)


class _UnknownItem(RegularPreimages):
    """The item at an unknown index. The index is left out, so pre-images are too large."""

    def __init__(self, relation: SFT, budget: Budget) -> None:
        self._relation = relation
        self._budget = budget

    def preimage(self, outputs: SFA) -> SFA:
        return preimage(self._relation, outputs, self._budget)

    def image(self, inputs: SFA) -> SFA:
        return image(self._relation, inputs, self._budget)

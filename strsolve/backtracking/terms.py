"""The transducers of the terms that hold a pattern."""

from __future__ import annotations

from smtlib_frontend.dialects.literals import read_pattern_literals, read_template
from smtlib_frontend.dialects.tree import ParsedPattern
from smtlib_frontend.terms import Term
from strsolve.automata.sft import SFT
from strsolve.automata.transductions import RegularPreimages
from strsolve.backtracking.functions import (
    OutOfOrder,
    joining,
    listing_gaps,
    listing_matches,
    substituting,
    up_to_group,
)
from strsolve.backtracking.reordering import Reordering
from strsolve.budget import Unsupported
from strsolve.regex.languages import Languages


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
            return Reordering(pattern, number, read_template(term.args[4].text), budget)
    separator, start, stop = term.args[-3:]
    if start.op != "int" or stop.op != "int":
        raise Unsupported("an unknown index into a list is beyond transducers")
    if term.op == "str.join_split":
        listing = listing_gaps(pattern, number, budget)
    else:
        listing = listing_matches(pattern, number, read_template(term.args[4].text), budget)
    return joining(listing, separator.text, start.number, stop.number, budget)

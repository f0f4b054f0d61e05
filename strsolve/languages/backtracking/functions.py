"""The transducers of the functions of a pattern, each an edit of the marked text."""

from __future__ import annotations

from typing import Final

from smtlib_frontend.dialects.literals import Template
from smtlib_frontend.dialects.tree import ParsedPattern
from smtlib_frontend.operators import MAX_CODE_POINT
from strsolve.base.budget import Budget, Unsupported
from strsolve.languages.algebra.characters import codes_of
from strsolve.languages.automata.sft import COPY, SFT, Output
from strsolve.languages.backtracking.editing import Edits, edited
from strsolve.languages.backtracking.marking import marking
from strsolve.languages.backtracking.program import CLOSE, OPEN, group_and_event, marker

MAX_ITEM_INDEX: Final = 300

# Written after each item of a list.
_ITEM_END: Final = MAX_CODE_POINT + 1
# Written for a character that a template wants twice, or before one that has been written.
_OUT_OF_ORDER: Final = MAX_CODE_POINT + 2


class OutOfOrder(Unsupported):
    """No transducer can fill this template."""


def template_parts(template: Template) -> tuple[list[Output], list[int]]:
    """The groups of a template, and the texts before, between and after them."""
    texts: list[Output] = [()]
    for piece in template:
        if isinstance(piece, int):
            texts.append(())
        else:
            texts[-1] += tuple(codes_of(piece))
    return texts, [piece for piece in template if isinstance(piece, int)]


def substituting(pattern: ParsedPattern, most: int, template: Template, budget: Budget) -> SFT:
    texts, groups = template_parts(template)
    return filled(marking(pattern, set(groups), most, budget), texts, groups, True, budget)


def listing_matches(pattern: ParsedPattern, most: int, template: Template, budget: Budget) -> SFT:
    """Writes a list: the template, filled from each match."""
    texts, groups = template_parts(template)
    texts[-1] += (_ITEM_END,)
    return filled(marking(pattern, set(groups), most, budget), texts, groups, False, budget)


def listing_gaps(pattern: ParsedPattern, most: int, budget: Budget) -> SFT:
    """Writes a list: the texts before, between and after the matches."""
    gaps = filled(marking(pattern, set(), most, budget), [(_ITEM_END,)], [], True, budget)
    ended = {state: [(*end, _ITEM_END) for end in ends] for state, ends in gaps.final.items()}
    return gaps.between(gaps.initial, ended)


def filled(
    marked: SFT, texts: list[Output], groups: list[int], keeps_gaps: bool, budget: Budget
) -> SFT:
    """Writes a template for each match. Raises `OutOfOrder`.

    A state is the groups that are open, and the last of `texts` that has been written.
    """

    def read(state: tuple[frozenset[int], int], symbol: int) -> Edits:
        inside, written = state
        if symbol == marker(0, OPEN):
            return [((frozenset([0]), 0), texts[0])]
        if symbol == marker(0, CLOSE):
            return [((frozenset(), 0), sum(texts[written + 1 :], ()))]
        if symbol != COPY:
            return [((inside ^ {group_and_event(symbol)[0]}, written), ())]
        places = [place for place, group in enumerate(groups) if group in inside]
        if not places:
            return [(state, (COPY,) if keeps_gaps and not inside else ())]
        if len(places) > 1 or places[0] < written:
            return [(state, (_OUT_OF_ORDER,))]
        return [((inside, places[0]), (*sum(texts[written + 1 : places[0] + 1], ()), COPY))]

    result = edited(marked, [(frozenset(), 0)], read, budget)
    if any(_OUT_OF_ORDER in output for row in result.edges for _, output, _ in row):
        raise OutOfOrder("a replacement that reorders or repeats groups is beyond transducers")
    return result


def joining(listing: SFT, separator: str, start: int, stop: int, budget: Budget) -> SFT:
    """`separator.join(items[start : stop or None])` for the list that `listing` writes.

    A state counts the items that have ended, guesses how many have not, and says whether a
    separator is due. Each count stops where no index can tell the difference.
    """
    if max(abs(start), stop - 1, -stop) > MAX_ITEM_INDEX:
        raise Unsupported(f"an index past {MAX_ITEM_INDEX} into a list is not supported")
    most_ended, many = max(start, stop, 0), max(-start, -stop, 0) + 1
    between = tuple(codes_of(separator))

    def read(state: tuple[int, int, bool], symbol: int) -> Edits:
        ended, left, is_due = state
        if left == 0:
            return []
        has_started = ended >= start if start >= 0 else left <= -start
        is_chosen = has_started and (ended < stop if stop > 0 else left > -stop)
        output = between if is_chosen and is_due else ()
        if symbol != _ITEM_END:
            return [((ended, left, False), (*output, symbol) if is_chosen else ())]
        guesses = [many] if many == 1 else [many, many - 1] if left == many else [left - 1]
        return [((min(ended + 1, most_ended), each, is_chosen), output) for each in guesses]

    starts = [(0, left, False) for left in range(many == 1, many + 1)]
    return edited(listing, starts, read, budget, lambda state: many == 1 or state[1] == 0)


def any_item(listing: SFT, budget: Budget) -> SFT:
    """A relation, not a function: writes any one item of the list, or nothing."""

    def read(state: str, symbol: int) -> Edits:
        if symbol != _ITEM_END:
            return [(state, (symbol,) if state == "inside" else ())]
        return [("before", ()), ("inside", ())] if state == "before" else [("after", ())]

    return edited(listing, ["before", "inside"], read, budget)


def up_to_group(pattern: ParsedPattern, group: int, budget: Budget) -> SFT:
    """The text before a group of the first match, then "^"; nothing if the group has no value."""

    def read(state: str, symbol: int) -> Edits:
        if symbol == marker(group, OPEN):
            return [("after", (ord("^"),))] if state == "before" else []
        return [(state, (COPY,) if symbol == COPY and state == "before" else ())]

    marked = marking(pattern, {group}, 1, budget)
    return edited(marked, ["before", "unset"], read, budget, lambda state: state != "before")

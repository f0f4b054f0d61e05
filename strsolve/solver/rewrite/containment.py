"""What the pieces of two concatenations tell about one containing the other."""

from __future__ import annotations

from smtlib_frontend.build import ZERO, concat, pieces, total
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term, string
from strsolve.base.prefixes import common_prefix_length
from strsolve.solver.operators.table import REPLACEMENTS
from strsolve.solver.rewrite.entailment import Entailment

# How many operators deep, and how many pieces wide, a rule looks. Each level of a deep term
# asks again, so without a limit the work would be quadratic.
_MAX_DEPTH: Final = 6
MAX_PIECES: Final = 32


class Remainders:
    """Two strings without the start, or the end, that they visibly share."""

    def __init__(self, left: Term, right: Term, at_end: bool) -> None:
        self._at_end = at_end
        lefts, rights = self._stack(left), self._stack(right)
        # Whether both remainders begin with a literal; these then differ at once.
        self.clash = False
        while lefts and rights and not self.clash:
            if lefts[-1] is rights[-1]:
                del lefts[-1], rights[-1]
            elif lefts[-1].op == "string" and rights[-1].op == "string":
                shared = self._shared_length(lefts[-1].text, rights[-1].text)
                self.clash = shared < min(len(lefts[-1].text), len(rights[-1].text))
                self._drop(lefts, shared)
                self._drop(rights, shared)
            else:
                break
        self.left = concat(lefts if at_end else lefts[::-1])
        self.right = concat(rights if at_end else rights[::-1])

    def _stack(self, text: Term) -> list[Term]:
        return list(pieces(text) if self._at_end else pieces(text)[::-1])

    def _shared_length(self, left: str, right: str) -> int:
        if self._at_end:
            left, right = left[::-1], right[::-1]
        return common_prefix_length(left, right)

    def _drop(self, stack: list[Term], count: int) -> None:
        text = stack.pop().text
        if count < len(text):
            stack.append(string(text[: len(text) - count] if self._at_end else text[count:]))


def always_contains(whole: Term, part: Term) -> bool:
    for _ in range(_MAX_DEPTH):
        if _has_run(pieces(whole), pieces(part)):
            return True
        if part.op != "str.substr":
            break
        part = part.args[0]
    return False


def never_contains(whole: Term, part: Term, known: Entailment) -> bool:
    if known.less(whole, part) or _needs_foreign_letter(whole, part):
        return True
    for _ in range(_MAX_DEPTH):
        if _lacks_letters(whole, part) or (whole.op == "string" and not _fits(whole.text, part)):
            return True
        if whole.op != "str.substr":
            break
        whole = whole.args[0]
    return False


def always_starts(whole: Term, part: Term, known: Entailment, at_end: bool = False) -> bool:
    if part.op == "str.substr" and part.args[0] is whole:
        return reaches_end(part, known) if at_end else part.args[1] is ZERO
    return not pieces(Remainders(whole, part, at_end).right)


def reaches_end(substring: Term, known: Entailment) -> bool:
    """Whether `substr(s, i, n)` takes all of s from i on."""
    whole, start, count = substring.args
    return known.at_most(whole, count) or known.at_most(whole, total([start, count]))


def first_possible_match(text: str, pattern: str) -> int:
    """Where the pattern can first begin in the text followed by any string."""
    found = text.find(pattern)
    if found >= 0:
        return found
    start = text.find(pattern[0], max(0, len(text) - len(pattern)))
    while start >= 0 and not pattern.startswith(text[start:]):
        start = text.find(pattern[0], start + 1)
    return len(text) if start < 0 else start


def _has_run(wholes: tuple[Term, ...], parts: tuple[Term, ...]) -> bool:
    """Whether the parts are consecutive pieces, of which the outer literals may be cut short."""
    if len(parts) == 1 and parts[0].op == "string":
        return any(piece.op == "string" and parts[0].text in piece.text for piece in wholes)
    if not parts or len(parts) > MAX_PIECES:
        return not parts
    head, tail = parts[0], parts[-1]
    for start in range(len(wholes) - len(parts) + 1):
        first, last = wholes[start], wholes[start + len(parts) - 1]
        opens = first is head or (_literals(first, head) and first.text.endswith(head.text))
        closes = last is tail or (_literals(last, tail) and last.text.startswith(tail.text))
        if opens and closes and wholes[start + 1 : start + len(parts) - 1] == parts[1:-1]:
            return True
    return False


def _literals(left: Term, right: Term) -> bool:
    return left.op == "string" and right.op == "string"


def _fits(text: str, part: Term) -> bool:
    """Whether the literal pieces occur in the text, in order."""
    position = 0
    for piece in pieces(part):
        if piece.op == "string":
            position = text.find(piece.text, position)
            if position < 0:
                return False
            position += len(piece.text)
    return True


def _lacks_letters(whole: Term, part: Term) -> bool:
    """Whether the part has every unknown piece of the whole, and more of some letter."""
    surplus: dict[Term, int] = {}
    for sign, side in ((1, whole), (-1, part)):
        for piece in pieces(side):
            if piece.op != "string":
                surplus[piece] = surplus.get(piece, 0) + sign
    if any(count > 0 for count in surplus.values()):
        return False
    offered, needed = _literal_text(whole), _literal_text(part)
    return any(needed.count(letter) > offered.count(letter) for letter in sorted(set(needed))[:256])


def _literal_text(term: Term) -> str:
    return "".join([piece.text for piece in pieces(term) if piece.op == "string"])


def _needs_foreign_letter(whole: Term, part: Term) -> bool:
    """Whether the whole is made from literals and numerals that lack a letter of the part."""
    missing = set(_literal_text(part))
    sources = [whole]
    for _ in range(MAX_PIECES):
        if not sources or not missing:
            return bool(missing)
        source = sources.pop()
        if source.op == "string" or source.op == "str.from_int":
            missing.difference_update(source.text if source.op == "string" else "0123456789")
        elif source.op == "str.substr" or source.op == "str.rev":
            sources.append(source.args[0])
        elif source.op in REPLACEMENTS:
            sources += [source.args[0], source.args[2]]
        elif source.op == "str.++" or source.op == "ite":
            sources += source.args[source.op == "ite" :]
        else:
            break
    return False

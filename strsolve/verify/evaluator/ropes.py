"""Long concatenations that are spelled out only as far as they are read."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import CHARACTERS_PER_STEP, MAX_WITNESS_LENGTH, Budget, Unsupported

_LONGEST_JOINED: Final = 256


class Rope:
    def __init__(self, parts: list[str | Rope], length: int) -> None:
        self.parts = parts
        self.length = length


def length_of(text: str | Rope) -> int:
    return len(text) if isinstance(text, str) else text.length


def concatenate(parts: list[str | Rope]) -> str | Rope:
    parts = [part for part in parts if length_of(part)]
    if len(parts) == 1:
        return parts[0]
    length = sum([length_of(part) for part in parts])
    if length > _LONGEST_JOINED:
        return Rope(parts, length)
    return "".join([part for part in parts if isinstance(part, str)])


def check_length(length: int) -> None:
    if length > 2 * MAX_WITNESS_LENGTH:
        raise Unsupported(f"a string has more than {2 * MAX_WITNESS_LENGTH} characters")


def joined(separator: str, pieces: list[str]) -> str:
    check_length(sum([len(piece) + len(separator) for piece in pieces]) - len(separator))
    return separator.join(pieces)


def cut(text: str | Rope, start: int, end: int, budget: Budget) -> str:
    """The characters from `start` up to `end`, where 0 <= start <= end <= the length."""
    if isinstance(text, str):
        budget.spend((end - start) // CHARACTERS_PER_STEP)
        return text[start:end]
    check_length(end - start)
    pieces = []
    at = 0
    stack: list[str | Rope] = [text]
    while at < end:
        part = stack.pop()
        budget.spend()
        if at + length_of(part) <= start:
            at += length_of(part)
        elif isinstance(part, str):
            pieces.append(part[max(start - at, 0) : end - at])
            at += len(part)
        else:
            stack.extend(part.parts[::-1])
    return "".join(pieces)

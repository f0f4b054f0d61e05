"""Prepare an SMT-LIB script for a track.

This works on tokens, not terms: the harness serves any solver and logic, so it must pass on
what our own parser would refuse, byte for byte.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from smtlib_frontend.decoding import decode_whole

# Literals, quoted symbols and comments: a parenthesis in one of them means nothing.
_OPAQUE = rb'"[^"]*"|\|[^|]*\||;[^\n]*'
_TOKEN = re.compile(rb'(?:"[^"]*")+|\|[^|]*\||;[^\n]*|[()]|[^\s()";|]+')
_STRUCTURE = re.compile(_OPAQUE + rb"|[()]")
_GAP = rb"(?:\s|;[^\n]*\n)*"
_HEAD = re.compile(rb"\(" + _GAP + rb'([^\s()";|]*)')
_STATUS = _GAP.join([rb"\(", b"set-info", b":status", rb'["|]?(?P<status>\w+)["|]?', rb"\)"])
_STATUS_OR_OPAQUE = re.compile(_OPAQUE + b"|" + _STATUS)
_QUERIES = (b"check-sat", b"check-sat-assuming")
_OUTPUT_OPTION = re.compile(rb":print-success|:regular-output-channel|:produce-")


@dataclass(frozen=True)
class RawCommand:
    name: bytes
    text: bytes


def as_plain_text(data: bytes) -> bytes:
    """UTF-16 and UTF-32 become UTF-8, and lone carriage returns newlines. All else stays."""
    if b"\0" in data[:4]:
        data = decode_whole(data).encode("utf-8", "surrogatepass")
    return data if b"\n" in data else data.replace(b"\r", b"\n")


def tokens(text: bytes) -> list[bytes]:
    return [token for token in _TOKEN.findall(text) if not token.startswith(b";")]


def spell(words: Iterable[bytes]) -> bytes:
    """The inverse of `tokens`, on one line."""
    parts = []
    previous = b"("
    for word in words:
        parts.append(word if previous == b"(" or word == b")" else b" " + word)
        previous = word
    return b"".join(parts)


def symbol(token: bytes) -> bytes:
    """`|x|` and `x` are one symbol."""
    return token.strip(b"|")


def commands(text: bytes) -> list[RawCommand]:
    """The top-level lists, up to any `exit`. One that is left open is kept as it is."""
    spans = []
    depth = start = 0
    for match in _STRUCTURE.finditer(text):
        token = match[0]
        if token == b"(":
            start = start if depth else match.start()
            depth += 1
        elif token == b")" and depth:
            depth -= 1
            if not depth:
                spans.append(text[start : match.end()])
    if depth:
        spans.append(text[start:])
    found = []
    for span in spans:
        head = _HEAD.match(span)
        assert head
        if head[1] == b"exit":
            break
        found.append(RawCommand(head[1], span))
    return found


def join(script: Iterable[RawCommand]) -> bytes:
    return b"".join(command.text + b"\n" for command in script)


def remove_status(text: bytes) -> bytes:
    """Drop each `(set-info :status …)` and change nothing else."""
    if b":status" not in text:
        return text
    return _STATUS_OR_OPAQUE.sub(lambda match: b"" if match["status"] else match[0], text)


def first_status(text: bytes) -> str:
    """The status of the first query."""
    if b":status" not in text:
        return "unknown"
    if text.count(b"check-sat") > 1:
        return next(iter(statuses(commands(text))), "unknown")
    found = (match["status"] for match in _STATUS_OR_OPAQUE.finditer(text))
    return next(filter(None, found), b"unknown").decode().lower()


def unreadable_status(text: bytes) -> str | None:
    if re.search(rb":status(?!\s+(sat|unsat|unknown)\s*\))", text):
        for command in commands(text):
            words = tokens(command.text) if command.name == b"set-info" else []
            if words[2:3] == [b":status"]:
                status = b" ".join(words[3:-1]).strip(b'"|').decode(errors="replace")
                if status.lower() not in ("sat", "unsat", "unknown"):
                    return status
    return None


def statuses(script: Iterable[RawCommand]) -> list[str]:
    """For each query, the status that was set since the query before it."""
    found, status = [], "unknown"
    for command in script:
        if match := re.fullmatch(_STATUS, command.text):
            status = match["status"].decode().lower()
        elif command.name in _QUERIES:
            found.append(status)
            status = "unknown"
    return found


def queries(script: Iterable[RawCommand]) -> list[list[RawCommand]]:
    """Cut after each query, keeping only commands to which a solver says nothing."""
    found: list[list[RawCommand]] = [[]]
    for command in script:
        if command.name in _QUERIES:
            found[-1].append(RawCommand(command.name, spell(tokens(command.text))))
            found.append([])
        elif _is_silent(command):
            found[-1].append(command)
    return found[:-1]


def _is_silent(command: RawCommand) -> bool:
    if command.name == b"set-option":
        return not _OUTPUT_OPTION.search(command.text)
    return not command.name.startswith((b"get-", b"echo", b"set-info"))

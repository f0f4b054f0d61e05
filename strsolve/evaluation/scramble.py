"""Rename a script's symbols and shuffle its assertions, keeping every answer the same."""

from __future__ import annotations

import random
from collections import Counter
from itertools import groupby, pairwise

from strsolve.evaluation.script import RawCommand, commands, join, spell, symbol, tokens

_DECLARATIONS = (
    b"declare-fun",
    b"declare-const",
    b"define-fun",
    b"define-const",
    b"define-fun-rec",
)
_BINDERS = (b"let", b"forall", b"exists", b"lambda")

# A script may bind one of these in one place and mean the theory's symbol in another.
_THEORY_PREFIXES = (b"str.", b"re.", b"int.", b"seq.", b"fp.", b"bv")
_THEORY_WORDS = frozenset(
    b"_ ! as true false not and or xor => = distinct ite + - * / < <= > >= div mod abs divisible "
    b"to_real to_int is_int char select store const concat extract repeat is par "
    b"Bool Int Real String RegLan RegEx Seq Array BitVec".split()
)


def scramble(text: bytes, seed: int) -> bytes:
    """Also drops comments and every `set-info` but `:status`, which stays before its query."""
    generator = random.Random(seed)
    script = [tokens(command.text) for command in commands(text)]
    script = [words for words in script if words[1:2] != [b"set-info"] or b":status" in words]
    renaming = _renaming(script, generator)
    uses = Counter(symbol(word) for words in script for word in words)
    scrambled = []
    for is_movable, run in groupby(script, key=_is_movable):
        block = list(run)
        # A label that is used elsewhere is a definition, and has to stay ahead of its uses.
        if is_movable and all(uses[label] == 1 for words in block for label in _labels(words)):
            assertions = [words for words in block if words[1] == b"assert"]
            generator.shuffle(assertions)
            block = [words for words in block if words[1] != b"assert"] + assertions
        scrambled += [_renamed(words, renaming) for words in block]
    return join(scrambled)


def _is_movable(words: list[bytes]) -> bool:
    return len(words) > 2 and (words[1] == b"assert" or words[1] in _DECLARATIONS)


def _renamed(words: list[bytes], renaming: dict[bytes, bytes]) -> RawCommand:
    name = b"".join(words[1:2])
    if not name.startswith((b"set-", b"get-info", b"get-option")):
        words = words[:2] + [renaming.get(symbol(word), word) for word in words[2:]]
    return RawCommand(name, spell(words))


def _renaming(script: list[list[bytes]], generator: random.Random) -> dict[bytes, bytes]:
    """One-to-one and onto unused names, so that scopes and shadowing need no attention."""
    names = [
        name
        for name in dict.fromkeys(name for words in script for name in _bound_names(words))
        if name not in _THEORY_WORDS and not name.startswith(_THEORY_PREFIXES)
    ]
    generator.shuffle(names)
    kept = {symbol(word) for words in script for word in words}.difference(names)
    prefix = b"x"
    while any(word.startswith(prefix) for word in kept):
        prefix += b"x"
    return {name: b"%s%d" % (prefix, number) for number, name in enumerate(names)}


def _labels(words: list[bytes]) -> list[bytes]:
    return [symbol(word) for before, word in pairwise(words) if before == b":named"]


def _bound_names(words: list[bytes]) -> list[bytes]:
    names = _labels(words)
    if len(words) > 2 and words[1] in _DECLARATIONS:
        names.append(symbol(words[2]))
    has_parameters = words[1:2] in ([b"define-fun"], [b"define-fun-rec"])
    lists_bindings: list[bool] = []  # For each open parenthesis.
    for position, (before, word) in enumerate(pairwise([b"", *words])):
        if word == b"(":
            lists_bindings.append(before in _BINDERS or (has_parameters and position == 3))
        elif word == b")":
            del lists_bindings[-1:]
        elif before == b"(" and lists_bindings[-2:-1] == [True]:
            names.append(symbol(word))
    return names

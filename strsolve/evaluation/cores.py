"""Name a script's assertions, and cut the script down to the core that a solver returns."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from strsolve.evaluation.script import RawCommand, commands, join, spell, symbol, tokens


class NamedQuery:
    """One query with a name on every assertion. Names that it came with are kept."""

    def __init__(self, query: Sequence[RawCommand]) -> None:
        prefix, text = b"a!", join(query)
        while prefix in text:
            prefix += b"!"
        self._commands: list[tuple[bytes | None, RawCommand]] = []
        for number, command in enumerate(query):
            name = None
            if command.name == b"assert":
                term = tokens(command.text)[2:-1]
                if term[:2] == [b"(", b"!"] and term[-3:-2] == [b":named"]:
                    name = symbol(term[-2])
                else:
                    name = b"%s%d" % (prefix, number)
                    named = b"(assert (! %s :named %s))" % (spell(term), name)
                    command = RawCommand(command.name, named)
            self._commands.append((name, command))
        self.names = frozenset(name for name, _ in self._commands if name is not None)

    def text(self) -> bytes:
        query = join(command for _, command in self._commands)
        return b"(set-option :produce-unsat-cores true)\n" + query + b"(get-unsat-core)\n"

    def restricted_to(self, core: Collection[bytes]) -> bytes:
        return join(command for name, command in self._commands if name is None or name in core)


def read_core(output: bytes) -> frozenset[bytes] | None:
    """The names in the first list of `output`, or None if that is not a list of symbols."""
    for response in commands(output)[:1]:
        *inside, last = tokens(response.text)[1:] or [b""]
        if last == b")" and not any(word.startswith((b"(", b'"')) for word in inside):
            return frozenset(map(symbol, inside))
    return None

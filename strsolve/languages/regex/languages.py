"""The regexes that SMT-LIB terms denote."""

from __future__ import annotations

from intervals.charset import single, span
from smtlib_frontend.hints import Any, Final
from smtlib_frontend.operators import MAX_CHAR, REGLAN
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import operands, postorder
from strsolve.base.budget import Budget, Unsupported
from strsolve.languages.algebra.base import Label
from strsolve.languages.algebra.characters import CharAlgebra, codes_of, text_of
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.derivatives import after
from strsolve.languages.regex.node import UNBOUNDED, Node
from strsolve.languages.regex.search import find_word

# Copying wider operands would make a concatenation that is shared with itself exponential.
_MAX_COPIED_FACTORS: Final = 200
_MAX_REOPENED: Final = 64


class Languages(RegexBuilder):
    """A builder of regexes over a solver's alphabet, which also reads `RegLan` terms."""

    def __init__(self, budget: Budget | None = None, last_character: int = MAX_CHAR) -> None:
        self.last_character = last_character
        self.alphabet = span(0, last_character)
        super().__init__(CharAlgebra(self.alphabet), budget)
        self._of_term: dict[Term, Node] = {}
        self._of_char: dict[str, Node] = {}
        # What `automata` has built from these regexes, which must be dropped with them.
        self.automata: dict[object, Any] = {}

    def letter(self, label: Label) -> Node:
        return super().letter(label & self.alphabet)

    def word(self, text: str) -> Node:
        result = self.epsilon
        for char in text[::-1]:
            letter = self._of_char.get(char)
            if letter is None:
                letter = self._of_char[char] = self.letter(single(ord(char)))
            result = self.concat(letter, result)
        return result

    def matches(self, node: Node, text: str) -> bool:
        return after(self, node, codes_of(text)).nullable

    def witness(self, node: Node) -> str | None:
        """Some word of the language, or None if it is empty."""
        codes = find_word(self, node)
        return None if codes is None else text_of(codes)

    def of(self, root: Term) -> Node:
        """Raises `Unsupported` unless the strings in the `RegLan` term are literals."""
        known = self._of_term
        if root not in known:
            for term in postorder([root], known, _sublanguages):
                known[term] = self._translate(term, [known[part] for part in _sublanguages(term)])
        return known[root]

    def can_read(self, root: Term) -> bool:
        try:
            self.of(root)
        except Unsupported:
            return False
        return True

    def _translate(self, term: Term, parts: list[Node]) -> Node:
        op = term.op
        if op == "str.to_re":
            return self.word(_literal(term.args[0]))
        if op == "re.range":
            low, high = _literal(term.args[0]), _literal(term.args[1])
            are_chars = len(low) == 1 and len(high) == 1
            return self.letter(span(ord(low), ord(high))) if are_chars else self.empty
        if op == "re.++":
            heads = [self.group(p) if p.width > _MAX_COPIED_FACTORS else p for p in parts[:-1]]
            return self.sequence(heads + parts[-1:])
        if op == "re.union":
            return self.union(parts)
        if op == "re.inter":
            return self.intersection(parts)
        if op == "re.diff":
            return self.difference(parts[0], parts[1])
        if op == "re.comp":
            return self.complement(parts[0])
        if op == "re.*":
            return self.star(parts[0])
        if op == "re.+":
            return self.loop(parts[0], 1, UNBOUNDED)
        if op == "re.opt":
            return self.loop(parts[0], 0, 1)
        if op == "re.loop":
            return self.loop(parts[0], term.args[1].number, term.args[2].number)
        if op == "re.none":
            return self.empty
        if op == "re.all":
            return self.everything
        if op == "re.allchar":
            return self.any_letter
        if op == "re.pattern":
            from strsolve.languages.regex.python_syntax import pattern_language

            return pattern_language(self, term)
        raise Unsupported("a regex depends on a variable")


def _sublanguages(term: Term) -> list[Term]:
    """The operands, taking a nest of one associative operator whole to keep the work linear."""
    if term.op == "re.union" or term.op == "re.inter":
        return operands(term, term.op)
    parts = [arg for arg in term.args if arg.sort == REGLAN]
    if term.op != "re.++":
        return parts
    parts.reverse()
    # A first factor that comes again is translated anyway, so opening all of those would be
    # quadratic. Opening some keeps groups shallow, and so derivatives cheap.
    later = set(parts[:-1])
    while parts[-1].op == "re.++" and (parts[-1] not in later or len(parts) < _MAX_REOPENED):
        inner = parts.pop().args
        later.update(inner[1:])
        parts += inner[::-1]
    return parts[::-1]


def _literal(term: Term) -> str:
    if term.op != "string":
        raise Unsupported("a regex depends on a variable")
    return term.text

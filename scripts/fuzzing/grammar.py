"""Random SMT-LIB terms over a small vocabulary, so that their parts interact."""

from __future__ import annotations

from random import Random

_SORT_NAMES = {"S": "String", "I": "Int", "B": "Bool"}

# Sort: {operator and argument sorts: weight}. L is a literal, C a character, N a small numeral,
# and P a pattern, which is mostly a literal.
_PRODUCTIONS: dict[str, dict[str, float]] = {
    "B": {
        "= S S": 12, "distinct S S": 2, "distinct S S S": 0.5, "str.in_re S R": 8,
        "str.contains S P": 5, "str.prefixof P S": 3, "str.suffixof P S": 3,
        "str.< S S": 1.5, "str.<= S S": 1, "str.is_digit S": 0.7,
        "= I I": 6, "<= I I": 2, "< I I": 2, ">= I I": 1, "> I I": 1,
        "not B": 9, "and B B": 2, "or B B": 3, "=> B B": 1, "xor B B": 0.5, "= B B": 0.7,
        "ite B B B": 0.7,
    },
    "I": {
        "str.len S": 10, "str.indexof S P I": 5, "str.to_int S": 2.5, "str.to_code S": 2,
        "+ I I": 4, "- I I": 2, "- I": 0.5, "* N I": 1, "* I I": 0.1, "div I N": 0.5,
        "mod I N": 0.5, "div I I": 0.1, "mod I I": 0.1, "abs I": 0.3, "ite B I I": 1, "g S": 0.3,
    },
    "S": {
        "str.++ S S": 9, "str.++ S S S": 3, "str.substr S I I": 6, "str.at S I": 3,
        "str.replace S P P": 5, "str.replace_all S P P": 1.5, "str.replace_re S R P": 0.8,
        "str.replace_re_all S R P": 0.8, "str.from_int I": 1.5, "str.from_code I": 1,
        "str.to_lower S": 0.1, "str.to_upper S": 0.1, "str.rev S": 0.2, "ite B S S": 1.5,
        "f S": 0.3,
    },
    "R": {
        "re.++ R R": 6, "re.union R R": 4, "re.* R": 5, "re.+ R": 2, "re.opt R": 1,
        "re.inter R R": 1, "re.diff R R": 0.5, "re.comp R": 1, "(_~re.loop~1~3) R": 0.7,
        "(_~re.^~2) R": 0.5, "re.range C C": 1.5, "str.to_re S": 0.7, "re.range S S": 0.05,
        "ite B R R": 0.1,
    },
}  # fmt: skip

_FUNCTIONS = {"f": "(declare-fun f (String) String)", "g": "(declare-fun g (String) Int)"}


class Grammar:
    """Sorts are named by their initials, with R for RegLan."""

    def __init__(self, rng: Random) -> None:
        self._rng = rng
        self._alphabet = rng.choice(["ab", "ab", "abc", "a0", "01", "aA1", "a19"])
        self._names: dict[str, list[str]] = {"S": [], "I": [], "B": []}
        self._made: dict[str, list[str]] = {"S": [], "I": [], "B": [], "R": []}
        for sort, count in (("S", rng.randint(1, 3)), ("I", rng.randint(1, 2)), ("B", 1)):
            for _ in range(count):
                self.declare(sort)

    def declare(self, sort: str) -> str:
        name = f"{sort.lower()}{len(self._names[sort])}"
        self._names[sort].append(name)
        return name

    def script(self, assertions: list[str]) -> str:
        words = set(" ".join(assertions).replace("(", " ").replace(")", " ").split())
        lines = [declaration for name, declaration in _FUNCTIONS.items() if name in words]
        for sort, names in self._names.items():
            lines += [f"(declare-fun {n} () {_SORT_NAMES[sort]})" for n in names if n in words]
        return "\n".join(lines + [f"(assert {assertion})" for assertion in assertions]) + "\n"

    def literal(self) -> str:
        size = self._rng.choice([0, 1, 1, 1, 2, 2, 3])
        return '"' + "".join(self._rng.choices(self._alphabet, k=size)) + '"'

    def term(self, sort: str, depth: int) -> str:
        """A term of at most this depth, not counting connectives."""
        rng = self._rng
        if sort == "P":
            return self.literal() if rng.random() < 0.65 else self.term("S", depth)
        if sort == "C":
            return f'"{rng.choice(self._alphabet)}"'
        if sort == "N":
            return rng.choice(["2", "2", "3", "(- 2)", "10"])
        if depth <= 0 or rng.random() < (0.03 if sort == "B" else 0.25):
            return self._leaf(sort)
        if self._made[sort] and rng.random() < 0.12:
            return rng.choice(self._made[sort])
        productions = _PRODUCTIONS[sort]
        op, *sorts = rng.choices(list(productions), list(productions.values()))[0].split()
        arguments = [self.term(s, self._depth_of_argument(sort, s, depth)) for s in sorts]
        self._made[sort].append(f"({op.replace('~', ' ')} {' '.join(arguments)})")
        return self._made[sort][-1]

    def _depth_of_argument(self, parent: str, sort: str, depth: int) -> int:
        if sort == "R" and parent != "R":
            return 2
        return max(depth - 1, 1) if sort == "B" else depth - 1

    def _leaf(self, sort: str) -> str:
        rng = self._rng
        if sort == "R":
            constants = ["re.allchar", "re.allchar", "re.all", "re.all", "re.none"]
            return rng.choice(constants) if rng.random() < 0.25 else f"(str.to_re {self.literal()})"
        if sort == "S" and rng.random() < 0.25:
            return self.literal()
        if sort == "I" and rng.random() < 0.55:
            return rng.choice(["0", "0", "0", "1", "1", "2", "3", "(- 1)", "5", "12", "48", "97"])
        return rng.choice(self._names[sort])

"""Word equations under lengths, regexes and negative literals, built around a solution.

Half of the formulas keep that solution and say so. The others are disturbed in one or two places.
"""

from __future__ import annotations

import re
from random import Random

_REGEXES = {
    "a*": '(re.* (str.to_re "a"))',
    "(ab)*a?": '(re.++ (re.* (str.to_re "ab")) (re.opt (str.to_re "a")))',
    "(..)*": "(re.* (re.++ re.allchar re.allchar))",
    ".*b": '(re.++ re.all (str.to_re "b"))',
    ".*aa.*": '(re.++ re.all (str.to_re "aa") re.all)',
    "(a|bb)+": '(re.+ (re.union (str.to_re "a") (str.to_re "bb")))',
    "b*a*b*": '(re.++ (re.* (str.to_re "b")) (re.* (str.to_re "a")) (re.* (str.to_re "b")))',
}


def generate(rng: Random) -> str:
    formula = Formula(rng)
    assertions = [formula.equation() for _ in range(rng.choice([1, 1, 1, 2, 3]))]
    assertions += [formula.side_condition() for _ in range(rng.choice([0, 1, 2, 3, 4]))]
    lines = [f"(declare-fun {name} () String)" for name in formula.values]
    if not formula.is_disturbed:
        lines.insert(0, "; planted")
    return "".join(f"{line}\n" for line in lines + [f"(assert {a})" for a in assertions])


class Formula:
    """A word has capitals for its variables."""

    def __init__(self, rng: Random) -> None:
        self._rng = rng
        self._letters = rng.choice(["ab", "ab", "aab", "aaab", "abc"])
        self._period = self._text(rng.randint(1, 3))
        self._noise = rng.choice([0, 0.4])
        self.is_disturbed = False
        self.values = {name: self._value() for name in "XYZW"[: rng.choice([1, 2, 2, 3, 3, 4])]}

    def equation(self) -> str:
        return "(= {} {})".format(*map(_term, self.sides()))

    def sides(self) -> tuple[str, str]:
        left = self._word(self._rng.randint(2, 7))
        spellings = [self._spelling(self.text_of(left)) for _ in range(4)]
        right = min(spellings, key=lambda word: (word[:1] == left[:1], len(word)))
        if self._disturbs():
            place = self._rng.randint(0, len(right))
            swapped = right[place + 1 : place + 2] + right[place : place + 1]
            right = right[:place] + self._rng.choice([swapped, self._word(2)]) + right[place + 2 :]
        return left, right

    def side_condition(self) -> str:
        rng = self._rng
        words = [self._word(rng.choice([1, 1, 2, 3])) for _ in range(3)]
        name, other = rng.choices(list(self.values), k=2)
        one, two, three = map(self.text_of, words)
        first, second, third = map(_term, words)
        size, factor = len(self.values[name]), rng.randint(1, 3)
        gap = size - factor * len(self.values[other])
        pattern = rng.choice(list(_REGEXES))
        atom, holds = rng.choice(
            [
                (f"(= (str.len {name}) {size})", True),
                (f"(>= (str.len {name}) {size})", True),
                (f"(<= (str.len {first}) {len(one)})", True),
                (f"(= (mod (str.len {name}) 3) {size % 3})", True),
                (
                    f"(= (+ (str.len {name}) {max(0, -gap)}) "
                    f"(+ (* {factor} (str.len {other})) {max(0, gap)}))",
                    True,
                ),
                (f"(str.in_re {name} {_REGEXES[pattern]})", _matches(pattern, self.values[name])),
                (f"(str.in_re {first} {_REGEXES[pattern]})", _matches(pattern, one)),
                (f"(= {first} {second})", one == two),
                (
                    f"(= (str.++ {first} {second}) (str.++ {second} {first}))",
                    one + two == two + one,
                ),
                (f"(str.contains {first} {second})", two in one),
                (f"(str.prefixof {second} {first})", one.startswith(two)),
                (f"(str.suffixof {second} {first})", one.endswith(two)),
                (
                    f"(= (str.replace {first} {second} {third}) "
                    f"{_term(self._spelling(one.replace(two, three, 1)))})",
                    True,
                ),
            ]
        )
        return atom if holds != self._disturbs() else f"(not {atom})"

    def text_of(self, word: str) -> str:
        return "".join(self.values.get(symbol, symbol) for symbol in word)

    def _disturbs(self) -> bool:
        disturbs = self._rng.random() < self._noise
        self.is_disturbed = self.is_disturbed or disturbs
        return disturbs

    def _text(self, size: int) -> str:
        return "".join(self._rng.choices(self._letters, k=size))

    def _value(self) -> str:
        """Often periodic, since those values let a variable overlap itself."""
        size = self._rng.choice([0, 1, 1, 2, 3, 4, 6, 9, 14])
        return (self._period * size)[:size] if self._rng.random() < 0.7 else self._text(size)

    def _word(self, size: int) -> str:
        options = [*self.values, *self.values, self._period, self._text(1), self._text(2)]
        return "".join(self._rng.choices(options, k=size))

    def _spelling(self, text: str) -> str:
        """Some word whose value is the text."""
        word = ""
        while text:
            fitting = [name for name, value in self.values.items() if text.startswith(value)]
            word += self._rng.choice([*fitting, *fitting, *fitting, text[0]])
            text = text[len(self.text_of(word[-1])) :]
        return word


def _matches(pattern: str, text: str) -> bool:
    return re.fullmatch(pattern, text) is not None


def _term(word: str) -> str:
    parts = [p if p.isupper() else f'"{p}"' for p in re.findall("[A-Z]|[a-z]+", word)] or ['""']
    return parts[0] if len(parts) == 1 else f"(str.++ {' '.join(parts)})"

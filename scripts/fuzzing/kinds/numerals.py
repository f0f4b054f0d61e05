"""Conversions between strings and integers, with regexes and arithmetic, built around a solution.

Some formulas are then disturbed in a few places. The others keep the solution and say so.
"""

from __future__ import annotations

from random import Random

from smtlib_frontend.decimal import from_decimal, to_decimal

# A term with its value in the solution.
Text = tuple[str, str]
Number = tuple[str, int]


def generate(rng: Random) -> str:
    return Formula(rng, noise=rng.choice([0, 0.4])).script()


def _numeral(value: int) -> str:
    return to_decimal(value) if value >= 0 else f"(- {to_decimal(-value)})"


def _to_int(text: str) -> int:
    return from_decimal(text) if text.isdigit() else -1


class Formula:
    def __init__(self, rng: Random, noise: float) -> None:
        self._rng = rng
        self._noise = noise
        self._is_disturbed = False
        self._repeats = rng.choice([2, 2, 3, 3, 6, 20, 400])
        self._depth = rng.choice([0, 0, 1, 1, 2])
        self._assertions: list[str] = []
        self.strings: dict[str, str] = {}
        self.integers: dict[str, int] = {}
        for _ in range(rng.randint(1, 3)):
            self._add_string()
        if self._depth:
            for name in "mn"[: rng.randint(0, 2)]:
                self.integers[name] = rng.randint(-2, 10 ** rng.choice([1, 2, 4, 12]))
        for _ in range(rng.randint(1, 4)):
            self._assertions.append(self._true_formula(self._depth))

    def script(self) -> str:
        lines = [] if self._is_disturbed else ["; planted"]
        lines += [f"(declare-fun {name} () String)" for name in self.strings]
        lines += [f"(declare-fun {name} () Int)" for name in self.integers]
        return "".join(f"{line}\n" for line in lines + [f"(assert {a})" for a in self._assertions])

    def _disturb(self) -> bool:
        now = self._rng.random() < self._noise
        self._is_disturbed |= now
        return now

    def _add_string(self) -> None:
        rng = self._rng
        regex, text = self._regex(rng.randint(1, 3), self._repeats)
        kind = rng.random()
        if self.strings and kind < 0.3:
            # Close to a multiple of another numeral, so that a small constant relates the two.
            other = max(0, _to_int(rng.choice(list(self.strings.values()))))
            text = "0" * rng.choice([0, 0, 3]) + to_decimal(other * rng.randint(1, 4) + 7)
            regex = self._regex_around(text)
        name = self._declare(text)
        if kind < 0.9:
            self._assertions.append(f"(str.in_re {name} {regex})")
        if len(text) > 8 and rng.random() < 0.6:
            self._assertions.append(f"(>= (str.len {name}) {len(text) - rng.randint(0, 8)})")

    def _declare(self, text: str) -> str:
        name = f"x{len(self.strings)}"
        self.strings[name] = text
        return name

    def _literal(self) -> str:
        chars = self._rng.choice(["0123456789"] * 6 + ["01", "09", "-1a"])
        return "".join(self._rng.choices(chars, k=self._rng.randint(1, 3)))

    def _regex(self, depth: int, repeats: int) -> Text:
        """A regex and one of its words."""
        rng = self._rng
        if depth == 0:
            text = self._literal()
            if rng.random() < 0.7:
                return f'(str.to_re "{text}")', text
            low, high = sorted(rng.choices("0123456789", k=2))
            return f'(re.range "{low}" "{high}")', str(rng.randint(int(low), int(high)))
        op = rng.choice(["re.++", "re.union", "re.*", "re.+"])
        if op in ("re.++", "re.union"):
            (left, first), (right, second) = (self._regex(depth - 1, repeats) for _ in range(2))
            return f"({op} {left} {right})", first + second if op == "re.++" else first
        body, text = self._regex(depth - 1, 2)
        return f"({op} {body})", text * rng.randint(op == "re.+", repeats)

    def _regex_around(self, text: str) -> str:
        """A regex that has the word."""
        start, end = sorted(self._rng.choices([0, 1, 2, max(0, len(text) - 2), len(text)], k=2))
        chars = " ".join(f'(str.to_re "{char}")' for char in sorted(set(text[start:end])))
        middle = f'(re.* (re.union (str.to_re "5") re.none {chars}))'
        return f'(re.++ (str.to_re "{text[:start]}") {middle} (str.to_re "{text[end:]}"))'

    def _string(self, depth: int) -> Text:
        rng = self._rng
        kind = rng.randrange(8) if depth else 0
        if kind < 2:
            return rng.choice(list(self.strings.items()))
        if kind < 4:
            number, value = self._number(depth - 1)
            return f"(str.from_int {number})", to_decimal(value) if value >= 0 else ""
        term, text = self._string(depth - 1)
        if kind < 6:
            literal = self._literal()
            pieces = [(term, text), *rng.sample([(f'"{literal}"', literal), self._string(0)], 2)]
            pieces = rng.sample(pieces[: rng.randint(2, 3)], 2) + pieces[2:] * rng.randint(0, 1)
            return f"(str.++ {' '.join(t for t, _ in pieces)})", "".join(v for _, v in pieces)
        if kind == 6:
            count, offset = rng.choice([1, 1, 2, 4]), rng.randint(0, 3)
            at, start = str(offset), offset
            if rng.random() < 0.3:
                at, start = f"(- (str.len {term}) {offset})", len(text) - offset
            return f"(str.substr {term} {at} {count})", text[start : start + count] * (start >= 0)
        condition, holds = self._atom(0)
        other, other_text = self._string(depth - 1)
        return f"(ite {condition} {term} {other})", text if holds else other_text

    def _number(self, depth: int) -> Number:
        rng = self._rng
        kind = rng.randrange(10 if depth else 7)
        if kind == 0 and self.integers:
            return rng.choice(list(self.integers.items()))
        if kind < 7:
            term, text = self._string(depth)
            if kind == 1:
                return f"(str.len {term})", len(text)
            return f"(str.to_int {term})", _to_int(text)
        number, value = self._sum(depth - 1)
        divisor = rng.choice([2, 3, 7, 10, 12, 97, 100, -4])
        remainder = value % abs(divisor)
        if kind == 7:
            return f"(div {number} {_numeral(divisor)})", (value - remainder) // divisor
        return f"(mod {number} {_numeral(divisor)})", remainder

    def _sum(self, depth: int) -> Number:
        """Of a few draws of the factors, the one that comes nearest to cancelling."""
        rng = self._rng
        terms = [self._number(depth) for _ in range(rng.choice([1, 2, 2, 3, 4]))]
        draws = [rng.choices([1, -1, 1, -1, 2, -2, 3, -4, 7, -10], k=len(terms)) for _ in range(9)]
        factors = min(draws, key=lambda ks: abs(sum(k * v for k, (_, v) in zip(ks, terms))))
        products = " ".join(f"(* {_numeral(k)} {term})" for k, (term, _) in zip(factors, terms))
        return f"(+ 0 {products})", sum(k * value for k, (_, value) in zip(factors, terms))

    def _atom(self, depth: int) -> tuple[str, bool]:
        rng = self._rng
        kind = rng.randrange(10)
        if kind == 0:
            term, text = self._string(depth)
            return f"(str.in_re {term} {self._regex_around(text)})", True
        if kind == 1:
            (left, first), (right, second) = self._string(depth), self._string(depth)
            return f"(= {left} {right})", first == second
        if kind == 2:
            return self._cut(*self._string(max(1, depth))), True
        number, value = self._sum(depth)
        bound = value + rng.choice([0, 0, 0, 1, -1, 30])
        if rng.random() < 0.25:
            bound = rng.randint(-20, 100)
        op = rng.choice(["=", "=", "<=", ">="])
        holds = {"=": value == bound, "<=": value <= bound, ">=": value >= bound}[op]
        if self._disturb():
            bound += rng.choice([-10, -3, -1, 1, 2, 9])
        return f"({op} {number} {_numeral(bound)})", holds

    def _cut(self, term: str, text: str) -> str:
        """An equation that gives two parts of a string new names."""
        start = self._rng.randint(0, len(text))
        end = start + self._rng.randint(0, 2)
        middle = self._literal() if self._disturb() else text[start:end]
        before, after = self._declare(text[:start]), self._declare(text[end:])
        return f'(= {term} (str.++ {before} "{middle}" {after}))'

    def _true_formula(self, depth: int) -> str:
        atom, holds = self._atom(depth)
        literal = (
            atom if holds != (self._rng.random() < 0.3 and self._disturb()) else f"(not {atom})"
        )
        if self._rng.random() < 0.2:
            return f"(or {self._atom(depth)[0]} {literal})"
        return literal

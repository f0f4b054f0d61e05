"""Strings that are only compared with each other and with literals, some of them under `ite`."""

from __future__ import annotations

from random import Random

_VARIABLES = ["w", "x", "y", "z"]
_DECLARATIONS = "".join(f"(declare-fun {name} () String)\n" for name in _VARIABLES) + (
    "(declare-fun p () Bool)\n(declare-fun q () Bool)\n"
)


class _Comparisons:
    def __init__(self, rng: Random) -> None:
        self._rng = rng
        self._literals = rng.choice([[], ['"a"'], ['"a"', '"b"'], ['""', '"0"']])
        self._relations = ["=", "=", "distinct", *rng.choice([[], [], ["str.<", "str.<="]])]

    def formula(self, depth: int) -> str:
        rng = self._rng
        if depth and rng.random() < 0.3:
            connective = rng.choice(["or", "or", "=>", "xor"])
            return f"({connective} {self.formula(depth - 1)} {self.formula(depth - 1)})"
        relation = rng.choice(self._relations)
        if relation == "distinct" and rng.random() < 0.5:
            return f"(distinct {' '.join(rng.sample(_VARIABLES, 3))})"
        is_fixed = self._literals and rng.random() < 0.4
        right = rng.choice(self._literals) if is_fixed else self._string(depth)
        return f"({relation} {self._string(depth)} {right})"

    def _string(self, depth: int) -> str:
        rng = self._rng
        if not depth or rng.random() < 0.45:
            return rng.choice(_VARIABLES * 3 + self._literals)
        condition = rng.choice("pq") if rng.random() < 0.6 else self.formula(depth - 1)
        return f"(ite {condition} {self._string(depth - 1)} {self._string(depth - 1)})"


def generate(rng: Random) -> str:
    comparisons = _Comparisons(rng)
    formulas = [comparisons.formula(rng.randint(1, 2)) for _ in range(rng.randint(2, 7))]
    return _DECLARATIONS + "".join(f"(assert {formula})\n" for formula in formulas)

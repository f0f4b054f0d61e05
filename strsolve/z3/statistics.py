"""Our counts behind z3py's interface, since z3's API cannot fill a `Statistics`."""

from __future__ import annotations

from collections.abc import Mapping

import z3


class SolverStatistics(z3.Statistics):
    def __init__(self, counts: Mapping[str, float], context: z3.Context) -> None:
        self._counts = counts
        self.ctx = context

    def __del__(self) -> None:
        """There is no object of z3's to release."""

    def __deepcopy__(self, memo: object = None) -> SolverStatistics:
        return self

    def __repr__(self) -> str:
        lines = [f":{key.replace(' ', '-')} {value}" for key, value in self._counts.items()]
        return "(" + "\n ".join(lines) + ")"

    def __len__(self) -> int:
        return len(self._counts)

    def __getitem__(self, idx: int) -> tuple[str, float]:
        return list(self._counts.items())[idx]

    def keys(self) -> list[str]:
        return list(self._counts)

    def get_key_value(self, key: str) -> float:
        if key not in self._counts:
            raise z3.Z3Exception("unknown key")
        return self._counts[key]

"""What changed between two results folders."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from strsolve.evaluation.records import BenchError, RunResult
from strsolve.evaluation.results import Results
from strsolve.evaluation.tables import ReportTable

_CHANGES = ("newly wrong", "lost", "gained", "slowed", "sped up")


@dataclass(frozen=True)
class Noise:
    """A change of time counts only when it passes both thresholds."""

    factor: float
    seconds: float

    def is_slower(self, time: float, than: float) -> bool:
        return time >= than * self.factor and time - than >= self.seconds


@dataclass(frozen=True)
class RunComparison:
    tables: list[ReportTable]
    has_new_wrong_answer: bool


def compare(old: Results, new: Results, names: Sequence[str], noise: Noise) -> RunComparison:
    """Compare solvers file by file. Each of `names` is `NAME` or `OLD_NAME=NEW_NAME`."""
    if old.settings.track != new.settings.track:
        raise BenchError(f"cannot compare the {old.settings.track} and {new.settings.track} tracks")
    summary = []
    listed: dict[str, list[list[str]]] = {change: [] for change in _CHANGES}
    for old_name, new_name in _solver_pairs(old, new, names):
        label = old_name if old_name == new_name else f"{old_name} to {new_name}"
        pairs = [
            (before, after)
            for (solver, file), before in sorted(old.rows.items())
            if solver == old_name
            and (after := new.rows.get((new_name, file)))
            and after.sha256 == before.sha256
        ]
        if not pairs:
            raise BenchError(f"{label}: the two runs have no file in common")
        changes = [_change(before, after, noise) for before, after in pairs]
        for change, (before, after) in zip(changes, pairs):
            if change:
                listed[change].append([before.file, label, _summary(before), _summary(after)])
        summary.append([label, str(len(pairs)), *(str(changes.count(c)) for c in _CHANGES)])
    tables = [ReportTable("Changes", ["solver", "files in both", *_CHANGES], summary, range(1, 7))]
    header = ["file", "solver", "old", "new"]
    tables += [
        ReportTable(name.capitalize(), header, rows) for name, rows in listed.items() if rows
    ]
    return RunComparison(tables, bool(listed["newly wrong"]))


def _solver_pairs(old: Results, new: Results, names: Sequence[str]) -> list[tuple[str, str]]:
    pairs = [(name.partition("=")[0], name.rpartition("=")[2]) for name in names]
    for old_name, new_name in pairs:
        for name, results in ((old_name, old), (new_name, new)):
            if name not in results.solvers:
                raise BenchError(f"no solver {name!r} among {', '.join(results.solvers)}")
    pairs = pairs or [(name, name) for name in old.solvers if name in new.solvers]
    if not pairs:
        raise BenchError("the runs have no solver in common; pair two with --solver OLD=NEW")
    return pairs


def _change(before: RunResult, after: RunResult, noise: Noise) -> str | None:
    contradicts = any({a, b} == {"sat", "unsat"} for a, b in zip(before.answers, after.answers))
    if before.verdict != "wrong" and (after.verdict == "wrong" or contradicts):
        return "newly wrong"
    was, now = ((result.verdict == "solved", result.score) for result in (before, after))
    if was != now:
        return "lost" if now < was else "gained"
    if after.verdict == "solved" and noise.is_slower(after.wall, before.wall):
        return "slowed"
    if after.verdict == "solved" and noise.is_slower(before.wall, after.wall):
        return "sped up"
    return None


def _summary(result: RunResult) -> str:
    is_plain = result.verdict == "solved" and len(result.answers) == 1
    text = f"{result.answers[0] if is_plain else result.verdict} in {result.wall:.3f} s"
    return text if result.score == is_plain else f"{text}, score {result.score}"

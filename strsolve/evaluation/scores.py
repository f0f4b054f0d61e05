"""Scores as in SMT-COMP's rules, with PAR-2, the virtual best solver and disagreements."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass, replace

from strsolve.evaluation.records import DECISIVE, RunResult
from strsolve.evaluation.results import Results

VIRTUAL_BEST = "virtual best"

# SMT-COMP's scoring schemes besides the parallel one, which `Score` holds.
SCHEMES = ("sequential", "sat", "unsat", "24-second")
_SHORT_LIMIT = 24.0


@dataclass(frozen=True)
class Score:
    """One solver's totals. Times are in seconds."""

    solver: str
    files: int
    errors: int
    points: int
    solved: int
    unique: int
    wall: float
    cpu: float
    par2: float
    median: float | None
    peak_memory_mib: float

    def rank(self) -> tuple[int, int, float, float]:
        return self.errors, -self.points, self.wall, self.cpu


@dataclass(frozen=True)
class SchemeScore:
    """`seconds` is the time of the solved files: CPU time if sequential, and else wall time."""

    errors: int
    solved: int
    seconds: float


@dataclass(frozen=True)
class Ratio:
    """A solver's times divided by a baseline's, on the files that both were run on."""

    par2: float | None
    both_solved: int
    median: float | None
    geometric_mean: float | None


class Scoreboard:
    def __init__(self, results: Results) -> None:
        self.results = results
        self.by_file: dict[str, dict[str, RunResult]] = {}
        for result in sorted(results.rows.values(), key=lambda result: result.file):
            self.by_file.setdefault(result.file, {})[result.solver] = result
        ran = {solver for solver, _ in results.rows}
        self.solvers = [name for name in results.solvers if name in ran]
        self.disagreements = [file for file, row in self.by_file.items() if _disagree(row.values())]
        self.disputed: set[str] = set()
        self._settle_disagreements()
        self.wrong = [
            r for row in self.by_file.values() for r in row.values() if r.verdict == "wrong"
        ]
        scored = [row for file, row in self.by_file.items() if file not in self.disputed]
        self.columns = {
            name: {row[name].file: row[name] for row in scored if name in row}
            for name in self.solvers
        }
        if len(self.solvers) > 1:
            best = (min(row.values(), key=_merit) for row in scored)
            self.columns[VIRTUAL_BEST] = {result.file: result for result in best}

    def _settle_disagreements(self) -> None:
        """Believe the solvers that are wrong nowhere. If they disagree, score nobody."""
        unsound = {r.solver for r in self.results.rows.values() if r.verdict == "wrong"}
        for file in self.disagreements:
            row = self.by_file[file]
            sound = [result for result in row.values() if result.solver not in unsound]
            if _disagree(sound):
                self.disputed.add(file)
                continue
            for name, result in row.items():
                if result.verdict != "wrong" and _disagree([result, *sound]):
                    detail = "contradicts the solvers that are wrong nowhere"
                    row[name] = replace(result, verdict="wrong", score=0, detail=detail)

    def ranking(self) -> list[Score]:
        """Fewest errors, then most points, then least time; the virtual best comes last."""
        scores = map(self._score, self.columns)
        return sorted(scores, key=lambda score: (score.solver == VIRTUAL_BEST, score.rank()))

    def ratio(self, solver: str, baseline: str) -> Ratio:
        theirs = self.columns[baseline]
        pairs = [(r, theirs[file]) for file, r in self.columns[solver].items() if file in theirs]
        times = [(a.wall, b.wall) for a, b in pairs if a.verdict == b.verdict == "solved"]
        par2 = None
        if pairs:
            par2 = self._par2([a for a, _ in pairs]) / self._par2([b for _, b in pairs])
        if not times:
            return Ratio(par2, 0, None, None)
        median = statistics.median(a for a, _ in times) / statistics.median(b for _, b in times)
        return Ratio(par2, len(times), median, statistics.geometric_mean(a / b for a, b in times))

    def scheme_score(self, solver: str, scheme: str) -> SchemeScore:
        """The score on the single query track under one of `SCHEMES`."""
        results = list(self.columns[solver].values())
        if scheme == "sequential":
            results = [r for r in results if r.cpu <= self.results.settings.timeout]
        elif scheme == "24-second":
            results = [r for r in results if r.wall <= _SHORT_LIMIT]
        else:
            results = [r for r in results if self._status(r.file) == scheme]
        solved = [r for r in results if r.verdict == "solved"]
        seconds = math.fsum(r.cpu if scheme == "sequential" else r.wall for r in solved)
        return SchemeScore(sum(r.verdict == "wrong" for r in results), len(solved), seconds)

    def _status(self, file: str) -> str:
        """The expected answer or, where that is not known, the one that the solvers gave."""
        results = self.by_file[file].values()
        said = [answer for r in results for answer in r.expected[:1]]
        said += [r.answers[0] for r in results if r.verdict == "solved"]
        return next((answer for answer in said if answer in DECISIVE), "unknown")

    def _par2(self, results: list[RunResult]) -> float:
        penalty = 2 * self.results.settings.timeout
        total = math.fsum(r.wall if r.verdict == "solved" else penalty for r in results)
        return total / max(1, len(results))

    def _score(self, solver: str) -> Score:
        results = list(self.columns[solver].values())
        solved = [result for result in results if result.verdict == "solved"]
        timed = results if self.results.settings.track == "incremental" else solved
        return Score(
            solver=solver,
            files=len(results),
            errors=sum(result.verdict == "wrong" for result in results),
            points=sum(result.score for result in results),
            solved=len(solved),
            unique=sum(self.sole_solver(result.file) == solver for result in solved),
            wall=math.fsum(result.wall for result in timed),
            cpu=math.fsum(result.cpu for result in timed),
            par2=self._par2(results),
            median=statistics.median(result.wall for result in solved) if solved else None,
            peak_memory_mib=max((result.memory_mib for result in results), default=0.0),
        )

    def sole_solver(self, file: str) -> str | None:
        """The one solver that solved `file`, if others tried and all of them failed."""
        row = self.by_file[file]
        winners = [name for name, result in row.items() if result.verdict == "solved"]
        return winners[0] if len(winners) == 1 and len(row) > 1 else None


def _merit(result: RunResult) -> tuple[bool, int, bool, float]:
    return result.verdict == "wrong", -result.score, result.verdict != "solved", result.wall


def _disagree(results: Iterable[RunResult]) -> bool:
    said = {pair for result in results for pair in enumerate(result.answers) if pair[1] in DECISIVE}
    return len(said) > len({query for query, _ in said})

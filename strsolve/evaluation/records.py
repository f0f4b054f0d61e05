"""The values that pass between the parts of the harness."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

Track = Literal["single", "incremental", "model", "core"]
TRACKS: tuple[Track, ...] = get_args(Track)

Ending = Literal["exit", "crash", "timeout", "cpuout", "memout", "flood"]
Verdict = Literal[
    "solved", "wrong", "unknown", "unchecked", "error", "crash", "timeout", "memout", "flood"
]

DECISIVE = ("sat", "unsat")
MIB = 1 << 20


class BenchError(Exception):
    """Something that the user can put right; shown without a traceback."""


@dataclass(frozen=True)
class Benchmark:
    path: Path
    name: str
    family: str
    tier: str = ""
    expected: str | None = None


@dataclass(frozen=True)
class Settings:
    """What all results in one folder share, so that they can be compared."""

    track: Track
    timeout: float
    cpu_limit: float | None
    memory_mib: int
    scramble: int | None


@dataclass(frozen=True)
class SolverSpec:
    """A solver as the user named it. With no command, it is looked up where it is to run."""

    name: str
    command: tuple[str, ...] = ()


@dataclass(frozen=True)
class Machine:
    host: str
    processor: str
    cores: int
    memory_mib: int
    system: str


@dataclass(frozen=True)
class Job:
    """One solver on one file. It carries the text, so that workers need no shared disk."""

    solver: SolverSpec
    file: str
    family: str
    text: bytes
    expected: str | None
    settings: Settings
    checkers: tuple[SolverSpec, ...]


@dataclass(frozen=True)
class RunResult:
    """One `result` line of the results file; docs/bench.md defines the fields."""

    solver: str
    file: str
    family: str
    sha256: str
    expected: list[str]
    answers: list[str]
    verdict: Verdict
    score: int
    wall: float
    cpu: float
    memory_mib: float
    exit_code: int
    detail: str
    host: str

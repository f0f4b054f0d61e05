"""The results file: append-only JSON Lines, specified in docs/bench.md."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, BinaryIO, TypeVar, get_args

from strsolve.evaluation.records import BenchError, Machine, RunResult, Settings, Verdict

FORMAT = 1
FILE_NAME = "results.jsonl"


@dataclass(frozen=True)
class Entrant:
    """A solver as it was run."""

    name: str
    command: list[str]
    version: str


@dataclass
class Results:
    settings: Settings
    solvers: dict[str, Entrant] = field(default_factory=dict)
    machines: list[Machine] = field(default_factory=list)
    rows: dict[tuple[str, str], RunResult] = field(default_factory=dict)  # By solver and file.

    def add(self, record: Entrant | Machine | RunResult) -> None:
        if isinstance(record, Entrant):
            self.solvers[record.name] = record
        elif isinstance(record, Machine):
            self.machines.append(record)
        else:
            self.rows[record.solver, record.file] = record


_Record = TypeVar("_Record", Settings, Entrant, Machine, RunResult)
_KINDS: dict[str, Any] = {"solver": Entrant, "machine": Machine, "result": RunResult}
_KIND_OF = {record_type: kind for kind, record_type in _KINDS.items()}


class Journal:
    """A results file that is open for appending."""

    def __init__(self, stream: BinaryIO, results: Results) -> None:
        self.results = results
        self._stream = stream

    def append(self, record: Entrant | Machine | RunResult) -> None:
        _write(self._stream, {"kind": _KIND_OF[type(record)], **asdict(record)})
        self.results.add(record)


def load(folder: Path) -> Results:
    path = folder / FILE_NAME
    results = _parse(path, path.read_bytes()) if path.is_file() else None
    if results is None:
        raise BenchError(f"{folder} holds no results")
    return results


@contextmanager
def open_journal(folder: Path, settings: Settings) -> Iterator[Journal]:
    """Start or resume the folder's results. The lock dies with the process that holds it."""
    try:
        import fcntl
    except ImportError:
        raise BenchError("this system can only read results: it cannot lock their file") from None
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / FILE_NAME
    with path.open("a+b") as stream:
        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BenchError(f"another run is writing to {folder}") from None
        stream.seek(0)
        data = stream.read()
        results = _parse(path, data)
        if results and results.settings != settings:
            changes = "; ".join(differences(results.settings, settings))
            raise BenchError(f"{folder} was run with other settings ({changes}); use another --out")
        whole = _whole_lines(data)
        stream.truncate(min(len(data), len(whole)))
        stream.write(whole[len(data) :])
        if results is None:
            _write(stream, {"kind": "settings", "format": FORMAT, **asdict(settings)})
        yield Journal(stream, results or Results(settings))
        os.fsync(stream.fileno())


def differences(old: _Record, new: _Record) -> list[str]:
    before, after = asdict(old), asdict(new)
    return [
        f"{key} was {before[key]!r}, is {after[key]!r}"
        for key in before
        if before[key] != after[key]
    ]


def _write(stream: BinaryIO, record: dict[str, object]) -> None:
    stream.write(json.dumps(record).encode() + b"\n")
    stream.flush()


def _whole_lines(data: bytes) -> bytes:
    """A killed run may have left half a line, and an editor a whole one without its newline."""
    end = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
    try:
        json.loads(data[end:])
    except ValueError:
        return data[:end]
    return data + b"\n"


def _parse(path: Path, data: bytes) -> Results | None:
    """Later versions may add kinds and fields within a format, so those are passed over."""
    results = None
    for number, line in enumerate(_whole_lines(data).splitlines(), 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
            if results is None:
                if record["format"] != FORMAT:
                    raise BenchError(f"{path} has format {record['format']!r}; this reads {FORMAT}")
                results = Results(_build(Settings, record))
            elif record["kind"] in _KINDS:
                results.add(_build(_KINDS[record["kind"]], record))
        except (ValueError, KeyError, TypeError):
            raise BenchError(f"{path}, line {number}: not a results record") from None
    return results


def _build(record_type: type[_Record], record: dict[str, Any]) -> _Record:
    values = {item.name: record[item.name] for item in fields(record_type)}
    for item in fields(record_type):
        value = values[item.name]
        if item.type in ("int", "float") and not math.isfinite(value):
            raise ValueError
        if item.type == "Verdict" and value not in get_args(Verdict):
            raise ValueError
    return record_type(**values)

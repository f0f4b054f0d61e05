"""Run every solver on every benchmark that the results do not hold yet."""

from __future__ import annotations

import hashlib
import sys
from collections.abc import Sequence
from dataclasses import replace

from strsolve.evaluation import script
from strsolve.evaluation.executors import Executor
from strsolve.evaluation.progress import Progress
from strsolve.evaluation.records import BenchError, Benchmark, Job, SolverSpec, Track
from strsolve.evaluation.results import Entrant, Journal, Results, differences
from strsolve.evaluation.solvers import version
from strsolve.evaluation.tracks import perform


def eligible(benchmarks: Sequence[Benchmark], track: Track) -> list[Benchmark]:
    """An unsatisfiable file has no model to ask for, and a satisfiable one no core."""
    excluded = {"model": "unsat", "core": "sat"}.get(track)
    return [
        b
        for b in benchmarks
        if not excluded or (b.expected or script.first_status(_script_of(b))) != excluded
    ]


def run_campaign(
    benchmarks: Sequence[Benchmark],
    solvers: Sequence[SolverSpec],
    checkers: tuple[SolverSpec, ...],
    executor: Executor,
    journal: Journal,
) -> None:
    results = journal.results
    _require_same_files(benchmarks, results)
    for benchmark in benchmarks:
        if (status := script.unreadable_status(_script_of(benchmark))) is not None:
            raise BenchError(
                f"{benchmark.path}: the :status {status!r} is not sat, unsat or unknown"
            )
    list(executor.map(version, checkers))  # Fails now if one is missing.
    for entrant in [_entrant(solver, executor, results) for solver in solvers]:
        if results.solvers.get(entrant.name) != entrant:
            journal.append(entrant)
    missing = [(s, b) for b in benchmarks for s in solvers if (s.name, b.name) not in results.rows]
    if kept := len(benchmarks) * len(solvers) - len(missing):
        print(f"resuming: {kept} results kept, {len(missing)} to run", file=sys.stderr)
    jobs = (
        Job(s, b.name, b.family, b.path.read_bytes(), b.expected, results.settings, checkers)
        for s, b in missing
    )
    progress = Progress(len(missing), sys.stderr)
    for result, machine in executor.map(perform, jobs):
        if machine not in results.machines:
            journal.append(machine)
        journal.append(result)
        progress.advance(result.verdict)


def _script_of(benchmark: Benchmark) -> bytes:
    return script.as_plain_text(benchmark.path.read_bytes())


def _entrant(solver: SolverSpec, executor: Executor, results: Results) -> Entrant:
    [found] = executor.map(version, [solver])
    entrant = Entrant(solver.name, list(solver.command), found)
    if all(name != solver.name for name, _ in results.rows):
        return entrant
    recorded = results.solvers[solver.name]
    if not (found and recorded.version):  # On a busy machine the question can time out.
        entrant = replace(entrant, version=recorded.version)
    if changes := differences(recorded, entrant):
        raise BenchError(
            f"{solver.name} has changed since its results were recorded "
            f"({'; '.join(changes)}); give it another name, or use another --out"
        )
    return entrant


def _require_same_files(benchmarks: Sequence[Benchmark], results: Results) -> None:
    recorded = {result.file: result.sha256 for result in results.rows.values()}
    for benchmark in benchmarks:
        digest = recorded.get(benchmark.name)
        if digest and digest != hashlib.sha256(benchmark.path.read_bytes()).hexdigest():
            raise BenchError(
                f"{benchmark.path} is not the {benchmark.name} that the results were "
                "recorded for; use another --out"
            )

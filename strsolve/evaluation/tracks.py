"""Run one job on its track, and judge what the solver said. Runs inside a supervisor."""

from __future__ import annotations

import hashlib
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from strsolve.evaluation import script
from strsolve.evaluation.cores import NamedQuery, read_core
from strsolve.evaluation.machine import this_machine
from strsolve.evaluation.process import Limits, Run, execute
from strsolve.evaluation.records import (
    DECISIVE,
    MIB,
    Ending,
    Job,
    Machine,
    RunResult,
    SolverSpec,
    Verdict,
)
from strsolve.evaluation.responses import Conversation, Responses
from strsolve.evaluation.scramble import scramble
from strsolve.evaluation.solvers import command_line

_EXCERPT = 300
_UNANSWERED: dict[Ending, Verdict] = {
    "exit": "error",
    "crash": "crash",
    "timeout": "timeout",
    "cpuout": "timeout",
    "memout": "memout",
    "flood": "flood",
}


@dataclass(frozen=True)
class _Outcome:
    run: Run
    expected: list[str]
    answers: list[str]
    verdict: Verdict
    score: int
    detail: str
    rest: bytes  # What the solver printed after its last answer.

    def overruled(self, verdict: Verdict, detail: str) -> _Outcome:
        return replace(self, verdict=verdict, score=0, detail=detail[:_EXCERPT])


def perform(job: Job) -> tuple[RunResult, Machine]:
    seed = job.settings.scramble
    text = script.as_plain_text(job.text)
    text = text if seed is None else scramble(text, seed)
    track = {"single": _single, "incremental": _incremental, "model": _model, "core": _core}
    outcome = track[job.settings.track](job, text)
    machine = this_machine()
    result = RunResult(
        solver=job.solver.name,
        file=job.file,
        family=job.family,
        sha256=hashlib.sha256(job.text).hexdigest(),
        expected=outcome.expected,
        answers=outcome.answers,
        verdict=outcome.verdict,
        score=outcome.score,
        wall=round(outcome.run.wall, 6),
        cpu=round(outcome.run.cpu, 6),
        memory_mib=round(outcome.run.memory / MIB, 1),
        exit_code=outcome.run.exit_code,
        detail=outcome.detail,
        host=machine.host,
    )
    return result, machine


def _single(job: Job, text: bytes) -> _Outcome:
    return _ask(job, job.solver, script.remove_status(text), _expected(job, text))


def _incremental(job: Job, text: bytes) -> _Outcome:
    commands = script.commands(text)
    expected = script.statuses(commands)
    if job.expected and (len(expected) == 1 or expected[:1] == ["unknown"]):
        expected[0] = job.expected
    conversation = Conversation([script.join(query) for query in script.queries(commands)])
    return _judge(execute(command_line(job.solver, None), _limits(job), conversation), expected)


def _model(job: Job, text: bytes) -> _Outcome:
    from strsolve.evaluation.models import check_model  # Loads the parser and the evaluator.

    query = _first_query(text)
    request = b"(set-option :produce-models true)\n" + script.join(query) + b"(get-model)\n"
    outcome = _ask(job, job.solver, request, _expected(job, text))
    if outcome.answers != ["sat"] or outcome.verdict not in ("solved", "wrong"):
        return _without_evidence(outcome, "unsat has no model")
    verdict, detail = check_model(query, outcome.rest, job.settings.timeout)
    if outcome.verdict == "wrong":
        remark = "; its model holds, so check the expected answer" if verdict == "solved" else ""
        return outcome.overruled("wrong", outcome.detail + remark)
    if verdict != "solved" and outcome.run.ending == "timeout":
        return outcome.overruled("timeout", "no whole model within the time limit")
    return outcome if verdict == "solved" else outcome.overruled(verdict, detail)


def _core(job: Job, text: bytes) -> _Outcome:
    """A core is refused when more checkers find it satisfiable than not, as in SMT-COMP."""
    query = NamedQuery(_first_query(text))
    outcome = _ask(job, job.solver, query.text(), _expected(job, text))
    if outcome.answers != ["unsat"] or outcome.verdict != "solved":
        return _without_evidence(outcome, "sat has no core")
    core = read_core(outcome.rest)
    if core is None or not core <= query.names:
        verdict: Verdict = "timeout" if outcome.run.ending == "timeout" else "error"
        return outcome.overruled(verdict, f"not a core: {_excerpt(outcome.rest)}")
    votes = [
        answer
        for checker in job.checkers
        for answer in _ask(job, checker, query.restricted_to(core), "unknown").answers
    ]
    if votes.count("sat") > votes.count("unsat"):
        return outcome.overruled("wrong", "the core is satisfiable")
    detail = f"{len(core)} of {len(query.names)} assertions; {votes.count('unsat')} confirmed"
    return replace(outcome, score=len(query.names) - len(core), detail=detail)


def _without_evidence(outcome: _Outcome, reason: str) -> _Outcome:
    return outcome.overruled("unchecked", reason) if outcome.verdict == "solved" else outcome


def _first_query(text: bytes) -> list[script.RawCommand]:
    return next(iter(script.queries(script.commands(text))), [])


def _expected(job: Job, text: bytes) -> str:
    return job.expected or script.first_status(text)


def _limits(job: Job) -> Limits:
    return Limits(job.settings.timeout, job.settings.cpu_limit, job.settings.memory_mib * MIB)


def _ask(job: Job, solver: SolverSpec, text: bytes, expected: str) -> _Outcome:
    """Put one query in a file whose name gives nothing away."""
    file = Path(tempfile.gettempdir(), "benchmark.smt2")
    file.write_bytes(text)
    run = execute(command_line(solver, file), _limits(job))
    file.unlink(missing_ok=True)
    return _judge(run, [expected])


def _judge(run: Run, expected: list[str]) -> _Outcome:
    responses = Responses(len(expected))
    responses.read(run.stdout, len(run.stdout))
    answers, rest = responses.answers, run.stdout[responses.position :]
    for number, (answer, status) in enumerate(zip(answers, expected, strict=False), 1):
        if answer in DECISIVE and status in DECISIVE and answer != status:
            where = f"query {number}: " if len(expected) > 1 else ""
            detail = f"{where}answered {answer}, expected {status}"
            return _Outcome(run, expected, answers, "wrong", 0, detail, rest)
    score = sum(answer in DECISIVE for answer in answers)
    verdict: Verdict
    if len(answers) < len(expected) or not expected:
        verdict = "error" if responses.failed else _UNANSWERED[run.ending]
    elif run.ending in ("cpuout", "memout", "flood"):
        # These limits are noticed late, so the last answer may have come after one was passed.
        verdict, score = _UNANSWERED[run.ending], score - (answers[-1] in DECISIVE)
    else:
        verdict = "solved" if score == len(expected) else "unknown"
    detail = "" if verdict == "solved" else _excerpt(rest, run.stderr)
    return _Outcome(run, expected, answers, verdict, score, detail, rest)


def _excerpt(stdout: bytes, stderr: bytes = b"") -> str:
    parts = stdout[:_EXCERPT].strip(), stderr[-_EXCERPT:].strip()
    return b"\n".join(filter(None, parts)).decode(errors="replace")

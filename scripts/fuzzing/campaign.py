"""Solving generated formulas and judging the answers."""

from __future__ import annotations

import time
import traceback
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from itertools import repeat

from fuzzing.brute_force import satisfies, small_model
from fuzzing.kinds import generate
from fuzzing.peers import PEER_NAMES, Peer, model_from
from smtlib_frontend.errors import ParseError
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import variables
from strsolve.base.model import Sat, Unknown
from strsolve.solver.engine import Engine, ModelRejected
from strsolve.verify.certificates.prover import NoCertificateError, prove
from strsolve_check.checking import check
from strsolve_check.errors import NotProved, UnusableInput

_SEEDS_PER_BATCH = 250


@dataclass
class Settings:
    kinds: list[str]
    timeout: float
    peers: str
    peer_timeout: float


@dataclass
class Trial:
    kind: str
    seed: int
    script: str
    answers: dict[str, str] = field(default_factory=dict)
    seconds: float = 0.0
    is_certified: bool = False
    # "wrong answer", "rejected model", "rejected certificate" or "crash", if strsolve is at fault.
    defect: str | None = None
    detail: str = ""


def run_campaign(seeds: range, settings: Settings, jobs: int) -> Iterator[Trial]:
    if jobs == 1:
        yield from _trials(seeds, settings)
        return
    size = min(_SEEDS_PER_BATCH, -(-len(seeds) // jobs))
    batches = [seeds[start : start + size] for start in range(0, len(seeds), size)]
    with ProcessPoolExecutor(jobs) as pool:
        for trials in pool.map(_batch, batches, repeat(settings)):
            yield from trials


def _batch(seeds: range, settings: Settings) -> list[Trial]:
    return list(_trials(seeds, settings))


def _trials(seeds: range, settings: Settings) -> Iterator[Trial]:
    peers = [Peer(name, settings.peer_timeout) for name in PEER_NAMES if settings.peers != "none"]
    try:
        for seed in seeds:
            kind = settings.kinds[seed % len(settings.kinds)]
            trial = Trial(kind, seed, generate(kind, seed))
            assertions = parse_assertions(trial.script)
            _solve(trial, assertions, settings.timeout)
            if trial.answers["strsolve"] == "unsat":
                _certify(trial, assertions, settings.timeout / 4)
            asked = settings.peers == "all" or trial.answers["strsolve"] == "unsat"
            judge(trial, assertions, peers if asked else [])
            yield trial
    finally:
        for peer in peers:
            peer.close()


def _solve(trial: Trial, assertions: list[Term], timeout: float) -> None:
    started = time.process_time()
    trial.answers["strsolve"] = "error"
    try:
        answer = Engine().check(assertions, timeout)
    except ModelRejected as error:
        trial.defect, trial.detail = "rejected model", str(error)
    except Exception:
        trial.defect, trial.detail = "crash", traceback.format_exc(limit=-4)
    else:
        trial.answers["strsolve"] = "sat" if isinstance(answer, Sat) else "unsat"
        if isinstance(answer, Unknown):
            trial.answers["strsolve"], trial.detail = "unknown", answer.reason
    trial.seconds = time.process_time() - started


def _certify(trial: Trial, assertions: list[Term], timeout: float) -> None:
    try:
        check(trial.script, prove(assertions, 1, timeout))
    except NoCertificateError:
        pass
    except (NotProved, UnusableInput) as error:
        trial.defect, trial.detail = "rejected certificate", str(error)
    except Exception:
        trial.defect, trial.detail = "crash", traceback.format_exc(limit=-4)
    else:
        trial.is_certified = True


def judge(trial: Trial, assertions: list[Term], peers: list[Peer]) -> None:
    """Peers have bugs too: one is overruled if its model fails and the other says unsat."""
    symbols = [symbol for symbol in variables(assertions) if not symbol.number]
    responses = {}
    for peer in peers:
        trial.answers[peer.name], responses[peer.name] = peer.ask(trial.script, symbols)
    is_refuted = len(peers) > 1 and all(trial.answers[peer.name] == "unsat" for peer in peers)
    if trial.answers["strsolve"] == "sat" and is_refuted:
        trial.defect, trial.detail = "wrong answer", "the checker passed what both peers refute"
    if trial.answers["strsolve"] != "unsat":
        return
    if trial.script.startswith("; planted"):
        trial.defect, trial.detail = "wrong answer", "the formula was built around a solution"
        return
    supported = any(trial.answers[peer.name] == "unsat" for peer in peers)
    # Brute force varies no variable of another sort, so there it adds little to a peer's word.
    is_searchable = all(symbol.sort in ("Bool", "Int", "String", "RegLan") for symbol in symbols)
    model = small_model(assertions) if is_searchable or not supported else None
    if model is not None:
        trial.defect, trial.detail = "wrong answer", f"brute force found {model.values}"
    for name, values in responses.items():
        if trial.answers[name] == "sat" and (
            not supported or not _is_refuted(values, symbols, assertions)
        ):
            trial.defect, trial.detail = "wrong answer", f"{name} found {' '.join(values)}"


def _is_refuted(values: list[str], symbols: list[Term], assertions: list[Term]) -> bool:
    try:
        return not satisfies(model_from(values, symbols), assertions)
    except ParseError:  # z3 writes some values with operators of its own.
        return False

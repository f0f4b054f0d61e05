"""Certificates that must all be refused, since each is offered for a script that has a model.

A script with a certificate is mutated until the solver finds a model of it, which the evaluator
checks. The checker is then given the old certificate, and changes of it that try to fit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from fuzzing.kinds import generate
from smtlib_frontend.errors import ParseError
from smtlib_frontend.lexer import read_expressions
from smtlib_frontend.operators import SIGNATURES
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.printer import print_integer, print_term
from smtlib_frontend.spelling import is_numeral, spell_string, string_value
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.model import Sat, Unsat
from strsolve.solver.engine import Engine
from strsolve.verify.certificates.prover import NoCertificateError, prove
from strsolve_check.axioms import AXIOMS
from strsolve_check.checking import check
from strsolve_check.errors import NotProved, UnusableInput

_SECONDS = 0.3
_LONGEST_TEXT = 1_000
_SCRIPTS_A_SEED = 12
_FORGERIES_A_SCRIPT = 60

# A command or step, as its tokens.
Tokens = list[str]


@dataclass
class Forgery:
    kind: str
    script: str
    certificate: str


def forgeries(script: str, rng: Random) -> Iterator[Forgery]:
    """None unless the script, which has only declarations and assertions, gets a certificate."""
    assertions = parse_assertions(script)
    if len(script) > _LONGEST_TEXT or not isinstance(Engine().check(assertions, _SECONDS), Unsat):
        return
    try:
        certificate = prove(assertions, 1, _SECONDS)
    except NoCertificateError:
        return
    if len(certificate) > _LONGEST_TEXT:
        return
    commands, steps = _split(script), _split(certificate.partition("\n")[2][:-1])
    declarations = [command for command in commands if command[1] != "assert"]
    commands = [command for command in commands if command[1] == "assert"]
    for _ in range(_SCRIPTS_A_SEED):
        old = rng.choice(
            [token for command in commands for token in command[2:] if token not in "()"]
        )
        new = _similar(old, commands, rng)
        changed = _renamed(commands, old, new) if rng.random() < 0.5 else _mutated(commands, rng)
        mutant = _text(declarations + changed)
        try:
            assertions = parse_assertions(mutant)
        except ParseError:
            continue
        if not isinstance(Engine().check(assertions, _SECONDS), Sat):
            continue
        found = {certificate: "true certificate"}
        found.setdefault(_certificate(_renamed(steps, old, new)), "changed like the script")
        for _ in range(_FORGERIES_A_SCRIPT):
            invented = [*steps, _invented(assertions, rng)]
            found.setdefault(_certificate(invented), "with an invented step")
            changed = _renamed(steps, old, new) if steps else invented
            for _ in range(rng.choice([1, 1, 2, 3])):
                changed = _mutated(changed, rng)
            found.setdefault(_certificate(changed), "mutated")
        yield from [Forgery(kind, mutant, text) for text, kind in found.items()]


def verdict(forgery: Forgery) -> str:
    try:
        check(forgery.script, forgery.certificate, steps=200_000, timeout=1)
    except UnusableInput:
        return "unreadable"
    except NotProved as error:
        is_syntax = " column " in str(error)
        return (
            "no refutation"
            if "last step" in str(error)
            else "unreadable"
            if is_syntax
            else "false lemma"
        )
    return "accepted"


def run_forgeries(kinds: list[str], first_seed: int, count: int) -> Counter[tuple[str, str]]:
    """How often each kind of forgery got each verdict. Any that is accepted is printed."""
    verdicts: Counter[tuple[str, str]] = Counter()
    seed = first_seed
    while verdicts.total() < count:
        for forgery in forgeries(generate(kinds[seed % len(kinds)], seed), Random(seed)):
            outcome = verdict(forgery)
            verdicts[forgery.kind, outcome] += 1
            if outcome == "accepted":
                print(
                    f"; accepted, seed {seed}\n{forgery.script}\n{forgery.certificate}", flush=True
                )
        seed += 1
    return verdicts


def _split(text: str) -> list[Tokens]:
    return [expression.tokens for expression in read_expressions(text)]


def _text(commands: list[Tokens]) -> str:
    return "\n".join(" ".join(command) for command in commands)


def _certificate(steps: list[Tokens]) -> str:
    return f"(strsolve-certificate 1 :check 1\n{_text(steps)})"


def _renamed(commands: list[Tokens], old: str, new: str) -> list[Tokens]:
    return [[new if token == old else token for token in command] for command in commands]


def _similar(token: str, commands: list[Tokens], rng: Random) -> str:
    """A token that may well stand in the same place."""
    if token[0] == '"':
        text, place = string_value(token), rng.randrange(len(token) - 1)
        return spell_string(
            text[:place] + rng.choice(["", *text, *"ab01"]) + text[place + rng.randrange(2) :]
        )
    if is_numeral(token):
        return str(max(0, int(token[:50]) + rng.choice([-2, -1, 1, 2, 10])))
    if token in SIGNATURES:
        return rng.choice([op for op in SIGNATURES if SIGNATURES[op] == SIGNATURES[token]])
    if token in AXIOMS:
        return rng.choice(list(AXIOMS))
    alike = [other for command in commands for other in command[2:] if other[0] == token[0]]
    return rng.choice([token, *alike])


def _mutated(commands: list[Tokens], rng: Random) -> list[Tokens]:
    """With one token changed, or one expression dropped, negated, or replaced by another."""
    if not commands:
        return commands
    index = rng.randrange(len(commands))
    tokens = commands[index]
    start, end = _expression(tokens, rng)
    other = rng.choice(commands)
    part = rng.choice(
        [
            [],
            ["(", "not", *tokens[start:end], ")"],
            tokens[start + 2 : end - 1] if tokens[start + 1 : start + 2] == ["not"] else [],
            other[slice(*_expression(other, rng))],
            *[[_similar(tokens[start], commands, rng), *tokens[start + 1 : end]]] * 4,
        ]
    )
    changed = tokens[:start] + part + tokens[end:]
    return commands[:index] + ([changed] if changed else []) + commands[index + 1 :]


def _expression(tokens: Tokens, rng: Random) -> tuple[int, int]:
    start = rng.choice([place for place, token in enumerate(tokens) if token != ")"])
    end, depth = start + 1, tokens[start] == "("
    while depth:
        depth += {"(": 1, ")": -1}.get(tokens[end], 0)
        end += 1
    return start, end


def _invented(assertions: list[Term], rng: Random) -> Tokens:
    """The claim that some assertions contradict each other, or an axiom at the script's terms."""
    if assertions and rng.random() < 0.7:
        chosen = rng.sample(assertions, rng.randint(1, len(assertions)))
        return _split(f"(regular {' '.join(map(print_term, chosen))})")[0]
    name, terms = rng.choice(list(AXIOMS)), postorder(assertions)
    strings = ['""', *[print_term(term) for term in terms if term.sort == "String"]]
    integers = [
        *map(print_integer, range(-1, 3)),
        *[print_term(t) for t in terms if t.sort == "Int"],
    ]
    args = [
        rng.choice(strings if letter in "stu" else integers) for letter in AXIOMS[name][0].split()
    ]
    return _split(f"(axiom {name} {' '.join(args)})")[0]

"""Makes a dialogue smaller for as long as it shows its defect."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from fuzzing.crossed.dialogues import always_ends
from fuzzing.crossed.stack import Stack
from fuzzing.crossed.syntax import Expression, parts, replace, show

Script = list[Expression]

_SIMPLEST = ("true", "false", "0", '""')
_WITH_TERMS = ("assert", "assert-soft", "minimize", "maximize", "get-value", "check-sat-assuming")


def shrink(script: Script, fails: Callable[[Script], bool], trials: int) -> Script:
    """`fails` is asked about at most `trials` scripts, of which many are ill-sorted."""
    tried: set[tuple[Expression, ...]] = set()
    before = None
    while script != before:
        before = script
        for variants in (_flattened, _without_commands, _with_smaller_terms):
            place = 0
            while (group := variants(script, place)) is not None and len(tried) < trials:
                for variant in group:
                    if tuple(variant) not in tried and all(map(always_ends, variant)):
                        tried.add(tuple(variant))
                        if fails(variant):
                            script = variant
                            break
                else:
                    place += 1
    return script


def _flattened(script: Script, place: int) -> list[Script] | None:
    """The last check alone, or else with the scopes but without the other checks."""
    last = max(i for i, command in enumerate(script) if command[0] != "get-value")
    stack = Stack()
    for command in script[:last]:
        stack.take(command)
    quiet = [command for command in script[:last] if not command[0].startswith(("check-", "get-"))]
    variants = [start + script[last:] for start in (stack.commands, quiet)]
    return None if place else [variant for variant in variants if len(variant) < len(script)]


def _without_commands(script: Script, place: int) -> list[Script] | None:
    """From the end, so that a declaration comes after its uses. It takes its plants along."""
    places = [i for i, command in enumerate(script) if command[0] != "planted"]
    if place >= len(places):
        return None
    at = places[-1 - place]
    end = places[-place] if place else len(script)
    if script[at][0] == "push":
        pops = [i for i in places if i > at and script[i][0] == "pop"]
        scopes = [(script[:at], script[end:i], script[i + 1 :]) for i in pops[:3]]
        variants = [v for a, b, c in scopes for v in (a + c, a + b + c)]
        return variants or [script[:at] + script[end:]]
    if script[at][0].startswith("de"):
        if any(script[at][1] in parts(script[i]) for i in places if i > at) and not any(
            command[0] in ("pop", "reset-assertions") for command in script[at:]
        ):
            return []
        kept = [c for c in script[at + 1 : end] if c[2][1] != script[at][1]]
        return [script[:at] + kept + script[end:]]
    return [script[:at] + script[end:]] if len(places) > 1 else []


def _with_smaller_terms(script: Script, place: int) -> Iterator[Script] | None:
    """A term is replaced everywhere, so that a planted function still matches its axiom."""
    terms = list(dict.fromkeys(term for command in reversed(script) for term in _terms(command)))
    if place >= len(terms):
        return None
    term = terms[place]
    smaller = [*_operands(term), *_SIMPLEST]
    if term[0] == "!":
        smaller = [term[1]]
    elif len(term) > 3 and term[0] in ("seq.++", "distinct"):
        smaller += [term[:i] + term[i + 1 :] for i in range(1, len(term))]
    shortened = (
        [(*command[:1], tuple(t for t in command[1] if t != term)) if _lists(command) else command
         for command in script]
    )  # fmt: skip
    variants = ([replace(command, {term: new}) for command in script] for new in smaller)
    size = len(show(tuple(script)))
    return (v for group in ([shortened], variants) for v in group if len(show(tuple(v))) < size)


def _lists(command: Expression) -> bool:
    return command[0] in ("get-value", "check-sat-assuming")


def _terms(command: Expression) -> Iterator[Expression]:
    if command[0] in _WITH_TERMS:
        pending = list(command[1]) if _lists(command) else [command[1]]
    elif command[0] == "define-funs-rec":
        pending = list(command[2])
    else:
        pending = [command[4]] if command[0].startswith("define-fun") else []
    for term in pending:
        if not isinstance(term, str) and term[0] not in ("_", "as"):
            yield term
            pending += _operands(term)


def _operands(term: Expression) -> list[Expression]:
    if term[0] == "let":
        return [term[2], *[value for _, value in term[1]]]
    if term[0] == "match":
        return [*[body for _, body in term[2]], term[1]]
    if term[0] in ("forall", "exists", "lambda"):
        return [term[2]]
    return [term[1]] if term[0] == "!" else list(term[1:])

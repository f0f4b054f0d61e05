"""Check a solver's model with the evaluator that checks strsolve's own."""

from __future__ import annotations

from collections.abc import Sequence

from smtlib_frontend.errors import ParseError
from smtlib_frontend.lexer import read_expressions
from smtlib_frontend.parser import parse_assertions, parse_command
from smtlib_frontend.spelling import spell_symbol
from smtlib_frontend.symbols import Function, Symbols
from smtlib_frontend.terms import Term, is_declared, string
from smtlib_frontend.walk import postorder, transformed
from strsolve.base.budget import Budget, OutOfTime, Unsupported
from strsolve.base.model import Model
from strsolve.evaluation import script
from strsolve.evaluation.records import Verdict
from strsolve.verify.evaluator.evaluate import Evaluator
from strsolve.verify.evaluator.ropes import check_length

_LEAST_SECONDS = 10.0
_POWER = "(declare-fun str.power (String Int) String)"  # How z3 writes a repeated word.


class _IllSorted(Exception):
    """The model gives a symbol another sort than the script does."""


def check_model(
    query: Sequence[script.RawCommand], output: bytes, seconds: float
) -> tuple[Verdict, str]:
    """Judge the response to `get-model`. What cannot be read or evaluated is never `wrong`."""
    response = next(iter(script.commands(output)), None)
    if not response or response.name not in (b"", b"model") or not _is_closed(response):
        return "error", f"not a model: {_decode(output[:200]).strip()}"
    evaluator = Evaluator(Model(), Budget(seconds=max(seconds, _LEAST_SECONDS)))
    definitions = _ModelDefinitions(script.commands(response.text[1:]), evaluator)
    try:
        assertions = definitions.put_into(parse_assertions(_decode(_with_assumptions(query))))
        false = next((n for n, term in enumerate(assertions, 1) if not evaluator.value(term)), 0)
        if false and _divides_by_zero(assertions[false - 1], evaluator):
            return "unchecked", f"assertion {false} divides by zero"
        if false and _has_ambiguous_literal(query):
            return "unchecked", "solvers differ on how to read a literal of this file"
    except _IllSorted as error:
        return "wrong", f"the model gives {error} the wrong sort"
    except (ParseError, Unsupported) as error:
        return "unchecked", f"cannot check the model: {error}"
    except OutOfTime:
        return "unchecked", "checking the model took too long"
    gaps = [f"the model has no value for {name}" for name in definitions.missing[:1]]
    if false:
        return "wrong", "; ".join([f"assertion {false} is false in the model", *gaps])
    return ("unchecked", gaps[0]) if gaps else ("solved", "")


class _ModelDefinitions:
    """The `define-fun`s of a model, which may refer to each other in any order."""

    def __init__(self, entries: Sequence[script.RawCommand], evaluator: Evaluator) -> None:
        self.missing: list[str] = []
        self._evaluator = evaluator
        self._symbols = Symbols()
        parse_command(read_expressions(_POWER)[0], self._symbols)
        # Solvers list helper symbols in syntax of their own; that matters only if one is needed.
        self._unreadable: dict[str, ParseError] = {}
        waiting = [entry for entry in entries if entry.name in (b"define-fun", b"define-const")]
        while len(failed := [entry for entry in waiting if not self._read(entry)]) < len(waiting):
            waiting = failed

    def put_into(self, assertions: list[Term]) -> list[Term]:
        return transformed(assertions, lambda term: self._value(term) or term)

    def _read(self, entry: script.RawCommand) -> bool:
        try:
            parse_command(read_expressions(_decode(entry.text))[0], self._symbols)
        except ParseError as error:
            name = _decode(script.symbol(script.tokens(entry.text)[2]))
            self._unreadable[spell_symbol(name)] = error
            return False
        return True

    def _value(self, term: Term) -> Term | None:
        if not is_declared(term):
            return None
        name = spell_symbol(term.text)
        if not self._symbols.is_taken(name):
            if name in self._unreadable:
                raise self._unreadable[name]
            self.missing.append(name)
            return None
        function = self._symbols.functions.get(name) or Function([], self._symbols.constants[name])
        if (function.sorts, function.body.sort) != (
            tuple(arg.sort for arg in term.args),
            term.sort,
        ):
            raise _IllSorted(name)
        return transformed([function.expand(list(term.args))], self._without_power)[0]

    def _without_power(self, term: Term) -> Term:
        if term.op != "apply" or term.text != "str.power":
            return term
        word, count = map(self._evaluator.value, term.args)
        assert isinstance(word, str) and isinstance(count, int)
        check_length(max(1, len(word)) * abs(count))
        return string(word * count)


def _is_closed(response: script.RawCommand) -> bool:
    words = script.tokens(response.text)
    return words.count(b"(") == words.count(b")")


def _with_assumptions(query: Sequence[script.RawCommand]) -> bytes:
    """The script, with the assumptions of its closing query as one more assertion."""
    text = script.join(query[:-1])
    if query and query[-1].name == b"check-sat-assuming":
        text += b"(assert (and true true %s))" % script.spell(script.tokens(query[-1].text)[3:-2])
    return text


def _divides_by_zero(assertion: Term, evaluator: Evaluator) -> bool:
    """The result is then the solver's to choose, and models have no standard way to give it."""
    divisions = (term for term in postorder([assertion]) if term.op in ("div", "mod"))
    return any(evaluator.value(term.args[1]) == 0 for term in divisions)


def _has_ambiguous_literal(query: Sequence[script.RawCommand]) -> bool:
    """SMT-LIB gives no meaning to raw bytes beyond ASCII, and a CR may be part of a newline."""
    literals = (word for word in script.tokens(script.join(query)) if word.startswith(b'"'))
    return any(not literal.isascii() or b"\r" in literal for literal in literals)


def _decode(text: bytes) -> str:
    return text.decode(errors="replace")

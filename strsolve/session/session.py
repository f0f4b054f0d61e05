"""SMT-LIB's commands, each to its response."""

from __future__ import annotations

from time import monotonic

from smtlib_frontend.cursor import Cursor
from smtlib_frontend.decimal import to_decimal
from smtlib_frontend.errors import ParseError
from smtlib_frontend.hints import Final
from smtlib_frontend.lexer import Expression
from smtlib_frontend.operators import BOOL
from smtlib_frontend.parser import COMMANDS, Command, parse_command
from smtlib_frontend.printer import print_term
from smtlib_frontend.spelling import spell_string
from smtlib_frontend.symbols import Symbols
from smtlib_frontend.terms import Term
from strsolve.base.budget import Unsupported
from strsolve.base.model import Model, Sat, Unknown, Unsat, is_strict
from strsolve.session.options import Options
from strsolve.session.responses import (
    error_text,
    list_text,
    model_text,
    objectives_text,
    value_text,
)
from strsolve.session.stack import AssertionStack, values_in
from strsolve.version import VERSION

_FIXED_INFO: Final = {
    ":authors": '"the strsolve project"',
    ":error-behavior": "continued-execution",
    ":name": '"strsolve"',
    ":version": f'"{VERSION}"',
}
_OTHER_COMMANDS: Final = ("declare-", "get-", "set-", "maximize", "minimize")

# z3's reason after `sat` or `unsat` is empty. Why3's driver for CVC asks after every answer, and
# takes a reason without parentheses for `unknown`.
_NO_REASON_FOR_CVC: Final = "none (the check was decided)"


class Session:
    """With `is_script`, nobody reads an error before the next check, so it rules out `sat`."""

    def __init__(self, options: Options, is_script: bool) -> None:
        self.options = options
        self.has_failed = False
        self.has_exited = False
        self._is_script = is_script
        self.symbols = Symbols()
        self.stack = AssertionStack()
        self._rejected: list[Expression] = []
        self._assumed: list[str] = []
        self._reason_unknown = ""
        self._checks = 0
        # The formulas of the last check that answered unsat, and its number in the script.
        self.last_unsat: tuple[list[Term], int] | None = None
        # The input so far, if it is kept: a certificate must suit the checker's reading of it.
        self.script: bytearray | None = None
        options.keep_as_initial()

    def respond(self, expression: Expression) -> str | None:
        """The response to one command, if it has one, be it an error."""
        try:
            response = self.execute(expression)
        except ParseError as error:
            self.has_failed = True
            if self._is_script and not self._rejected and _may_assert(expression):
                self.stack.trail.append(self._rejected, expression)
            return error_text(str(error))
        if response is None and self.options.is_on("print-success"):
            return "success"
        return response

    def execute(self, expression: Expression) -> str | None:
        """Raises `ParseError` if the command is rejected."""
        try:
            self.symbols.are_global = self.options.is_on("global-declarations")
            return self._carry_out(parse_command(expression, self.symbols))
        except (ParseError, MemoryError):
            raise
        except Unsupported as refusal:
            raise Cursor(expression).error(str(refusal), 0) from None
        except Exception as error:
            if is_strict():
                raise
            raise Cursor(expression).error(f"internal error: {error!r}", 0) from error

    def statistics(self) -> str:
        counts, seconds = self.stack.engine.context.statistics, monotonic() - self.options.started
        lines = [f":{name} {counts[name]}" for name in sorted(counts)]
        return list_text([*lines, f":total-time {seconds:.2f}"])

    def certificate(self, seconds: float | None) -> str:
        """For the last `unsat`. Raises `NoCertificateError`."""
        from strsolve.verify.certificates import prover

        if self.last_unsat is None:
            raise prover.NoCertificateError("no check answered unsat")
        formulas, check = self.last_unsat
        if self.script is not None:
            prover.require_one_reading(bytes(self.script), check)
        return prover.prove(formulas, check, seconds)

    def _carry_out(self, command: Command) -> str | None:
        name, stack = command.name, self.stack
        for axiom in command.axioms:
            stack.add(axiom)
        if name == "assert":
            stack.add(command.terms[0], command.words[0] if command.words else None)
        elif name.startswith("check-sat"):
            return self._check(command)
        elif name == "push":
            stack.push(command.levels)
        elif name == "pop":
            stack.pop(command.levels)
            self._keep_definitions()
        elif name == "minimize" or name == "maximize":
            stack.add_objective(command.terms[0], name == "maximize", command.words[0])
        elif name == "assert-soft":
            stack.add_soft(command.terms[0], command.terms[1], command.words[0])
        elif name == "reset" or name == "reset-assertions":
            self._reset(name == "reset")
        elif name == "set-option":
            return self._set_option(command.words[0][1:], command.words[1])
        elif name == "echo":
            literal = command.words[0]
            return literal if self.options.echoes_quotes else literal[1:-1].replace('""', '"')
        elif name == "exit":
            self.has_exited = True
        elif name.startswith("get-") or name == "eval":
            return self._query(command)
        return None

    def _check(self, command: Command) -> str:
        self._assumed = command.words
        self._checks += 1
        self.stack.engine.step_limit = self.options.steps_for_a_check()
        answer = self.stack.check(command.terms, self.options.seconds_for_a_check())
        if isinstance(answer, Unsat):
            self.last_unsat = (self.stack.formulas() + command.terms, self._checks)
        elif self._rejected:
            self.stack.forget_answer()
            self.stack.forget_optima()
            answer = Unknown("an assertion was rejected")
        no_reason = _NO_REASON_FOR_CVC if self.options.stands_in_for_cvc else ""
        self._reason_unknown = answer.reason if isinstance(answer, Unknown) else no_reason
        if not isinstance(answer, Sat):
            return "unsat" if isinstance(answer, Unsat) else "unknown"
        if is_strict():
            from strsolve.session.read_back import check_printed

            check_printed(answer.model, self.symbols, self.stack.formulas() + command.terms)
        if self.options.is_on("dump-models"):
            return "sat\n" + self._model_text()
        return "sat"

    def _reset(self, everything: bool) -> None:
        self.stack.clear()
        self._rejected = []
        if everything:
            self.symbols = Symbols()
            self.options.reset()
        else:
            self.symbols.release()
            self._keep_definitions()

    def _keep_definitions(self) -> None:
        """With `:global-declarations`, a recursive function outlives the level of its axiom."""
        if self.symbols.axioms:
            present = set(self.stack.formulas())
            for axiom in self.symbols.axioms.values():
                if axiom not in present:
                    self.stack.add(axiom)

    def _set_option(self, name: str, value: str) -> str | None:
        try:
            return None if self.options.set(name, value) else "unsupported"
        except ValueError as error:
            raise Unsupported(str(error)) from None

    def _query(self, command: Command) -> str:
        name = command.name
        if name == "get-model":
            return self._model_text()
        if name == "get-value":
            return self._pairs(command.words, command.terms)
        if name == "eval":
            return self._values(command.terms)[0]
        if name == "get-assignment":
            labels = {label: t for label, t in self.symbols.labels.items() if t.sort == BOOL}
            return self._pairs(list(labels), list(labels.values()))
        if name == "get-assertions":
            return list_text([print_term(f) for f in self.stack.formulas() if f.op != "define-rec"])
        if name == "get-unsat-core" or name == "get-unsat-assumptions":
            return self._core(name == "get-unsat-core")
        if name == "get-proof":
            return self._certificate()
        if name == "get-objectives":
            return objectives_text(self.stack.objectives)
        if name == "get-option":
            return self.options.get(command.words[0][1:]) or "unsupported"
        return self._info(command.words[0]) if name == "get-info" else "unsupported"

    def _model(self) -> Model:
        if self.stack.model is None:
            raise Unsupported("model is not available")
        return self.stack.model

    def _model_text(self) -> str:
        formulas = self.stack.formulas() + self.stack.assumptions
        return model_text(self.symbols, self._model(), formulas)

    def _values(self, terms: list[Term]) -> list[str]:
        values = values_in(self._model(), terms, self.options.seconds_for_a_check())
        return [value_text(value) for value in values]

    def _pairs(self, words: list[str], terms: list[Term]) -> str:
        return list_text([f"({word} {value})" for word, value in zip(words, self._values(terms))])

    def _core(self, with_names: bool) -> str:
        if not isinstance(self.stack.answer, Unsat):
            raise Unsupported("unsat core is not available")
        names, places = self.stack.core(with_names, self.options.seconds_for_a_check())
        return list_text(names + [self._assumed[place] for place in places])

    def _certificate(self) -> str:
        from strsolve.verify.certificates.prover import NoCertificateError

        if not isinstance(self.stack.answer, Unsat):
            raise Unsupported("proof is not available")
        try:
            return self.certificate(self.options.seconds_for_a_check())
        except NoCertificateError as reason:
            raise Unsupported(f"no certificate: {reason}") from None

    def _info(self, keyword: str) -> str:
        if keyword == ":all-statistics":
            return self.statistics()
        if keyword == ":reason-unknown":
            return f"({keyword} {spell_string(self._reason_unknown)})"
        if keyword == ":assertion-stack-levels":
            return f"({keyword} {to_decimal(self.stack.level)})"
        return f"({keyword} {_FIXED_INFO[keyword]})" if keyword in _FIXED_INFO else "unsupported"


def _may_assert(expression: Expression) -> bool:
    """Whether a rejected expression may have been meant as an assertion, or as part of one."""
    tokens = expression.tokens
    if len(tokens) == 1:
        return tokens[0] != ")"
    if tokens[1] not in COMMANDS and not tokens[1].startswith(_OTHER_COMMANDS):
        return True
    return tokens[1].endswith("-rec") or any(token.startswith("assert") for token in tokens)

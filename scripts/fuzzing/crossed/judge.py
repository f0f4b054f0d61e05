"""Holds a dialogue with a solver, and raises `DefectError` at the first wrong response."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from fuzzing.crossed.evaluator import Model, UnreadableError
from fuzzing.crossed.solver import DefectError, Solver
from fuzzing.crossed.stack import PLANTED_MODELS, Stack
from fuzzing.crossed.syntax import Expression, parts, read, replace, show
from fuzzing.crossed.values import Bits, Value

# Satisfiable, and on symbols that no dialogue has.
_UNRELATED = {
    "a real": "(declare-const other Real) (assert (< 0.0 other 1.0))",
    "a string": '(declare-const other String) (assert (str.prefixof "a" other))',
    "an axiom": """(declare-fun other (Int) Int)
        (assert (forall ((n Int)) (>= (other n) 0))) (assert (= (other 1) 2))""",
    "a recursive function": """(declare-const start Int)
        (define-fun-rec other ((n Int)) Int (ite (<= n 0) 0 (+ 2 (other (- n 1)))))
        (assert (= (other start) 2))""",
}
_MORE_STEPS = 4
_OUT_OF_TIME = "checks that ran out of time"
_LIMIT_REACHED = re.compile("timeout|time limit|resource|too (long|large|deep)|has more than")


@dataclass(frozen=True)
class Settings:
    steps: int = 30_000
    milliseconds: int = 1500
    unrelated: bool = False


class Judge:
    """`counts` has what was checked, and `transcript` what was sent."""

    def __init__(self, solver: Solver, settings: Settings, counts: Counter[str]) -> None:
        self.transcript: list[str] = []
        self._solver = solver
        self._settings = settings
        self._counts = counts
        self._stack = Stack()

    def run(self, script: list[Expression]) -> None:
        self._solver.ask("(reset)")
        self._ask(f"(set-option :timeout {self._settings.milliseconds})")
        self._limit(1)
        for command, following in zip(script, [*script[1:], ("exit",)]):
            self._stack.take(command)
            if command[0] == "planted":
                self.transcript.append("; " + show(command))
            elif command[0].startswith("check-sat"):
                self._check(command, following[1] if following[0] == "get-value" else ())
            elif command[0] != "get-value":
                self._ask(show(command))

    def _ask(self, text: str, may_give_up: bool = False) -> str | None:
        self.transcript.append(text)
        response = self._solver.ask(text)
        if response.startswith("(error"):
            if may_give_up and _LIMIT_REACHED.search(response):
                return None
            message = re.sub(r"line \d+ column \d+: ", "", read(response)[1][1:-1])
            raise DefectError("error: " + re.sub(r"\d+|\(.*", "", message)[:50], response)
        return response

    def _limit(self, factor: int) -> None:
        self._ask(f"(set-option :reproducible-resource-limit {factor * self._settings.steps})")

    def _answer(self, check: Expression) -> str:
        answer = self._ask(show(check))
        if answer == "unknown":
            reason = self._ask("(get-info :reason-unknown)")
            if "internal error" in reason:
                raise DefectError("internal error", reason)
            if "timeout" in reason:
                self._counts[_OUT_OF_TIME] += 1
        elif answer not in ("sat", "unsat"):
            raise DefectError("no answer", answer)
        return answer

    def _check(self, check: Expression, terms: Expression) -> None:
        self._counts["checks"] += 1
        assumed = list(check[1]) if check[1:] else []
        formulas = self._stack.assertions() + assumed
        answer = self._answer(check)
        self._counts[answer] += 1
        if answer == "sat":
            self._judge_model(formulas, terms)
        elif answer == "unsat":
            self._refute("wrong unsat", formulas)
            self._judge_core(assumed)
        if self._settings.unrelated and answer != "unknown":
            self._ask_again(check, answer)

    def _planted_models(self, formulas: list[Expression]) -> Iterator[tuple[str, Model]]:
        for number in PLANTED_MODELS:
            model = self._stack.planted(number)
            if all(model.value(formula) for formula in reversed(formulas)):
                yield number, model

    def _refute(self, kind: str, formulas: list[Expression]) -> None:
        for number, _ in self._planted_models(formulas):
            raise DefectError(kind, f"planted model {number} satisfies it")

    def _judge_core(self, assumed: list[Expression]) -> None:
        assertions = self._stack.assertions()
        named = {formula[3]: formula for formula in assertions if formula[0] == "!"}
        unnamed = [formula for formula in assertions if formula[0] != "!"]
        questions = [("(get-unsat-core)", unnamed, named)] if named else []
        questions += [("(get-unsat-assumptions)", assertions, {})] if assumed else []
        for question, given, names in questions:
            core = read(self._ask(question))
            if not set(core) <= {*names, *assumed}:
                raise DefectError("core with a stranger", show(core))
            self._refute("wrong core", given + [names.get(member, member) for member in core])
            self._counts["cores"] += 1

    def _judge_model(self, formulas: list[Expression], terms: Expression) -> None:
        text = self._ask("(get-model)")
        model = Model([*self._stack.commands, *read(text)], is_planted=False)
        try:
            truths = [model.value(formula) for formula in formulas]
            if False in truths:
                raise DefectError("wrong model", f"{show(formulas[truths.index(False)])}\n{text}")
            self._counts["models confirmed in full"] += all(truths)
            # What the printed model leaves open, `get-value` must still decide as the check did.
            left = [f[1] if f[0] == "!" else f for f, t in zip(formulas, truths) if t is None]
            left = [f for f in left if not {"forall", "exists"} & set(parts(f))]
            expected = [(term, model.value(term)) for term in terms] + [(f, True) for f in left]
            self._judge_values(model, expected, text)
            if self._stack.objectives():
                self._judge_optima(model, formulas)
        except UnreadableError as name:
            raise DefectError("unreadable model", f"{name}\n{text}") from None

    def _judge_values(self, model: Model, pairs: list[tuple[Expression, Value]], text: str) -> None:
        question = show(("get-value", tuple(term for term, _ in pairs)))
        response = self._ask(question, may_give_up=True) if pairs else None
        for (term, expected), (_, given) in zip(pairs, read(response or "()")):
            if expected is not None:
                self._counts["values"] += 1
                if model.value(given) not in (expected, None):
                    raise DefectError("wrong value", f"{show(term)} is not {show(given)}\n{text}")

    def _judge_optima(self, model: Model, formulas: list[Expression]) -> None:
        response = self._ask("(get-objectives)")
        rivals = [rival for _, rival in self._planted_models(formulas)]
        for (sign, term), row in zip(self._stack.objectives(), read(response)[1:], strict=True):
            if "oo" in parts(row[-1]):
                return
            is_attained = "epsilon" not in parts(row[-1])
            best = _number(model.value(replace(row[-1], {"epsilon": "0"})))
            if is_attained and _number(model.value(term)) not in (best, None):
                raise DefectError("optimum that the model misses", response)
            scores = [_number(rival.value(term)) for rival in rivals]
            for score in scores:
                if score is not None and (sign * score, is_attained) < (sign * best, True):
                    raise DefectError("wrong optimum", f"{score} is planted\n{response}")
            self._counts["optima"] += 1
            rivals = [rival for rival, score in zip(rivals, scores) if score == best]
            if not is_attained:
                return

    def _ask_again(self, check: Expression, answer: str) -> None:
        self._limit(_MORE_STEPS)
        for name, addition in {"nothing": "", **_UNRELATED}.items():
            if addition:
                self._ask("(push 1) " + " ".join(addition.split()))
            timeouts = self._counts[_OUT_OF_TIME]
            again = self._answer(check)
            self._counts["checks asked again"] += 1
            if again != answer and self._counts[_OUT_OF_TIME] == timeouts:
                verb = "lost" if again == "unknown" else "reversed"
                details = f"{answer}, then {again} {self._ask('(get-info :reason-unknown)')}"
                raise DefectError(f"answer {verb} on adding {name}", details)
            if addition:
                self._ask("(pop 1)")
        self._limit(1)


def _number(value: Value) -> Value:
    return value.number if isinstance(value, Bits) else value

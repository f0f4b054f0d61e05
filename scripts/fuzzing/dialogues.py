"""Random dialogues with one assertion stack, some of whose checks are cut short.

Each answer is judged on the state alone: `sat` by a fresh evaluator, and `unsat` by a hidden
model, a fresh solver and, if there is one, a peer.
"""

from __future__ import annotations

import sys
import threading
from collections import Counter
from collections.abc import Callable
from random import Random

from fuzzing.grammar import Grammar
from fuzzing.peers import Peer
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import variables
from strsolve.base.budget import Budget
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat, Value
from strsolve.session.stack import AssertionStack
from strsolve.solver.engine import Engine
from strsolve.verify.evaluator.evaluate import evaluate

_STEPS_FOR_A_CHECK = 400_000
_COMMANDS = 60
_NAMES = {"s": "String", "i": "Int", "b": "Bool"}
_DECLARATIONS = (
    "(declare-fun f (String) String)(declare-fun g (String) Int)(declare-fun h (Int) Bool)"
    + "(declare-datatypes ((Box 0)) (((none) (box (label String)))))(declare-const o Box)"
    + "(declare-const table (Array String Int))(declare-const v (_ BitVec 4))(declare-const r Real)"
    + "".join(f"(declare-const {n}{k} {sort})" for n, sort in _NAMES.items() for k in range(16))
)
_WORDS = ["", "a", "b", "c", "ab", "0", "1", "07", "12"]
_VALUES: dict[str, list[Value]] = {
    "String": [*_WORDS],
    "Int": [*range(-1, 5)],
    "Bool": [False, True],
}
_FORMATS = [
    '(re.range "a" "c")',
    '(re.+ (re.range "0" "9"))',
    '(re.* (re.range "a" "b"))',
    '((_ re.loop 1 2) (re.range "0" "1"))',
    '((_ re.loop 0 2) (re.range "a" "c"))',
]
# Enough choices to send a stack without functions to the core.
_BALLAST = "(and {})".format(" ".join(f"(or b15 (< i15 {k}))" for k in range(300)))


class Defect(Exception):
    pass


class _Rules:
    """Formulas like a form's or a configurator's: flags, bounds, enumerations and formats."""

    def __init__(self, rng: Random, style: str) -> None:
        self._rng = rng
        self._width = rng.choice([3, 3, 4, 6, 14])
        self._with_functions = style == "functions"
        self._with_theories = style == "theories"

    def formula(self, depth: int) -> str:
        rng = self._rng
        if depth == 0 or rng.random() < 0.3:
            return self._atom()
        op, count = rng.choice([("or", 3), ("or", 2), ("and", 2), ("=>", 2), ("=", 2), ("ite", 3)])
        formula = f"({op} {' '.join(self.formula(depth - 1) for _ in range(count))})"
        return f"(not {formula})" if rng.random() < 0.2 else formula

    def _atom(self) -> str:
        rng = self._rng
        if self._with_theories and rng.random() < 0.4:
            return self._foreign_atom()
        keys = [f"s{k}" for k in rng.sample(range(self._width), rng.choice([3, self._width]))]
        format_ = rng.choice(_FORMATS)
        formats = " ".join(f"(str.in_re {key} {format_})" for key in keys)
        return rng.choice(
            [
                self._name("b"),
                f"(not {self._name('b')})",
                f'(= {self._name("s")} "{rng.choice(_WORDS)}")',
                f"(= {self._text()} {self._text()})",
                f"(distinct {self._text()} {self._text()})",
                f"(distinct {' '.join(keys)})",
                f"(and {formats})",
                f"(str.in_re {self._text()} {format_})",
                f"({rng.choice(['<', '<=', '=', '>', '>='])} {self._number()} {self._number()})",
                f"(= {self._name('i')} {rng.randint(0, 4)})",
                f"(h {self._number()})" if self._with_functions else self._name("b"),
            ]
        )

    def _foreign_atom(self) -> str:
        rng = self._rng
        return rng.choice(
            [
                f"(<= (select table {self._text()}) {self._number()})",
                f"(= (select (store table {self._text()} 1) {self._text()}) {self._number()})",
                f"(= o (box {self._text()}))",
                f"(= (label o) {self._text()})",
                "((_ is none) o)",
                f"(bvult (bvmul v #x3) #x{rng.randint(0, 9)})",
                f"(= v #x{rng.randint(0, 9)})",
                f"(< (* 2.5 r) (to_real {self._number()}))",
            ]
        )

    def _text(self) -> str:
        rng, name = self._rng, self._name("s")
        compound = [
            f'(ite {self._name("b")} {name} "")',
            f'(str.++ {name} "a")',
            f"(str.at {name} {self._name('i')})",
            f"(f {name})" if self._with_functions else f'"{rng.choice(_WORDS)}"',
        ]
        return name if rng.random() < 0.6 else rng.choice(compound)

    def _number(self) -> str:
        rng, name = self._rng, self._name("i")
        return rng.choice(
            [
                name,
                str(rng.randint(0, 12)),
                f"(+ {name} {self._name('i')})",
                f"(div (* 3 {name}) {rng.choice(['2', '2', '2', self._name('i')])})",
                f"(str.len {self._text()})",
                f"(str.to_int {self._text()})",
                f"(g {self._text()})" if self._with_functions else name,
            ]
        )

    def _name(self, kind: str) -> str:
        return f"{kind}{self._rng.randrange(self._width)}"


class RandomDialogue:
    """`run` raises `Defect`, with the dialogue so far. `counts` says what was exercised."""

    def __init__(self, seed: int, counts: Counter[str], peer: Peer | None = None) -> None:
        rng = self._rng = Random(f"dialogue {seed}")
        self._counts = counts
        self._peer = peer
        self._stack = AssertionStack()
        self._texts: dict[Term, str] = {}
        self._log = [_DECLARATIONS]
        self._hidden = Model()
        self._earlier: tuple[Model, list[Term]] = (Model(), [])
        style = rng.choice(["operators", "functions", "theories", "rules", "ballast"])
        grammar, rules = Grammar(rng), _Rules(rng, style)
        self._generate: Callable[[], str] = lambda: (
            grammar.term("B", rng.randint(1, 2))
            if style == "operators"
            else rules.formula(rng.choice([0, 0, 1, 2]))
        )
        self._fidelity = rng.choice([0.3, 0.6, 0.9])
        if style == "ballast":
            self._assert(self._parsed(_BALLAST))

    def run(self) -> None:
        rng, stack = self._rng, self._stack
        for _ in range(_COMMANDS):
            command = rng.choices(["assert", "push", "pop", "check"], [8, 3, 3, 7])[0]
            if command == "assert":
                self._assert(self._formula(stack.level == 0))
            elif command == "push":
                stack.push(1)
                self._log.append("(push 1)")
            elif command == "pop" and stack.level:
                levels = rng.choice([1, 1, stack.level])
                stack.pop(levels)
                self._log.append(f"(pop {levels})")
            elif command == "check":
                self._check([self._formula(False) for _ in range(rng.choice([0, 0, 1, 3]))])
        for name, count in stack.engine.context.statistics.items():
            if name.startswith(("core-", "answered-by-last", "answered-by-repair")):
                self._counts[name] += count

    def _assert(self, formula: Term) -> None:
        is_named = self._rng.random() < 0.3
        self._stack.add(formula, str(len(self._stack.assertions)) if is_named else None)
        self._log.append(f"(assert {self._texts[formula]})")

    def _formula(self, is_lasting: bool) -> Term:
        """The hidden model satisfies a lasting one, and most conjuncts of any other."""
        conjuncts = []
        for _ in range(self._rng.choice([1, 1, 2, 4])):
            text = self._generate()
            may_stray = not is_lasting and self._rng.random() > self._fidelity
            fits = _holds(self._hidden, [self._parsed(text)])
            conjuncts.append(text if fits != may_stray else f"(not {text})")
        return self._parsed(f"(and {' '.join(conjuncts)})" if conjuncts[1:] else conjuncts[0])

    def _parsed(self, text: str) -> Term:
        rng = self._rng
        formula = parse_assertions(f"{_DECLARATIONS}(assert {text})")[0]
        self._texts[formula] = text
        for variable in variables([formula]):
            if variable.sort in _VALUES:
                self._hidden.values.setdefault(variable, rng.choice(_VALUES[variable.sort]))
        if text == _BALLAST:
            self._hidden.values.update({v: True for v in variables([formula]) if v.sort == "Bool"})
        return formula

    def _check(self, assumptions: list[Term]) -> None:
        rng, stack = self._rng, self._stack
        self._log.append(f"(check-sat-assuming ({' '.join(self._texts[a] for a in assumptions)}))")
        formulas = stack.formulas() + assumptions
        if rng.random() < 0.25:
            self._judge(self._disturbed(assumptions), formulas)
            if rng.random() < 0.5:
                return
        stack.engine.step_limit = _STEPS_FOR_A_CHECK
        answer = stack.check(assumptions, None)
        self._counts[type(answer).__name__.lower()] += 1
        self._judge(answer, formulas)
        if isinstance(answer, Unknown):
            self._counts[f"unknown: {answer.reason}"] += 1
        if isinstance(answer, Unsat) and rng.random() < 0.3:
            names, places = stack.core(True, 2.0)
            core = [a.formula for a in stack.assertions if a.name is None or a.name in names]
            self._counts["cores"] += 1
            self._judge(answer, core + [assumptions[place] for place in places])

    def _disturbed(self, assumptions: list[Term]) -> Answer:
        rng, stack = self._rng, self._stack
        way = rng.choice(["steps", "timeout", "interrupt", "KeyboardInterrupt", "MemoryError"])
        moment = int(2 ** rng.uniform(2, 14))
        self._log[-1] += f" ; {way} at {moment}"
        stack.engine.step_limit = moment if way == "steps" else _STEPS_FOR_A_CHECK
        timer = threading.Timer(moment / 1e6, stack.interrupt)
        answer: Answer
        try:
            if way == "interrupt":
                timer.start()
            elif way not in ("steps", "timeout"):
                sys.setprofile(_failing(moment, way == "MemoryError"))
            answer = stack.solve(assumptions, moment / 1e6 if way == "timeout" else None)
        except (KeyboardInterrupt, MemoryError):
            answer = Unknown(way)
        finally:
            sys.setprofile(None)
            if way == "interrupt":
                timer.join()
        self._counts[f"cut short by {way}"] += isinstance(answer, Unknown)
        return answer

    def _judge(self, answer: Answer, formulas: list[Term]) -> None:
        if not _holds(*self._earlier):
            self._fail("an earlier model has changed")
        if isinstance(answer, Sat):
            if not _holds(answer.model, formulas):
                self._fail("the model is wrong")
            if self._rng.random() < 0.5:
                self._earlier = (answer.model, formulas)
        elif isinstance(answer, Unsat):
            if _holds(self._hidden, formulas):
                self._fail("unsat, but the hidden model is a solution")
            fresh = Engine()
            fresh.step_limit = _STEPS_FOR_A_CHECK
            if isinstance(fresh.check(formulas), Sat):
                self._fail("unsat, but a fresh solver finds a model")
            if self._peer is not None:
                script = _DECLARATIONS + "".join(f"(assert {self._texts[f]})" for f in formulas)
                opinion = self._peer.ask(script, [])[0]
                self._counts[f"{self._peer.name} says {opinion}"] += 1
                if opinion == "sat":
                    self._fail(f"unsat, but {self._peer.name} says sat")

    def _fail(self, problem: str) -> None:
        raise Defect("\n".join([problem, *self._log]))


def _holds(model: Model, formulas: list[Term]) -> bool:
    return all(value is True for value in evaluate(formulas, model, Budget()))


def _failing(calls: int, is_memory: bool) -> Callable[..., None]:
    """A profiler that raises as a function of the solver is entered, after so many."""
    left = [calls]

    def profile(frame, event, argument) -> None:  # type: ignore[no-untyped-def]
        code = frame.f_code
        if event == "call" and "importlib" not in code.co_filename and code.co_name[0] != "<":
            left[0] -= 1
            if left[0] <= 0 and not _is_finalising(frame):
                raise MemoryError if is_memory else KeyboardInterrupt

    return profile


def _is_finalising(frame) -> bool:  # type: ignore[no-untyped-def]
    """Python ignores an exception in a finaliser, and one during an import is not the solver's."""
    while frame is not None and frame.f_code.co_name not in ("__del__", "_find_and_load"):
        frame = frame.f_back
    return frame is not None

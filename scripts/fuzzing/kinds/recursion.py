"""Recursive functions that always end: walks over a string, relations, counts and folds of lists.

Most walks are automata, and some just miss being one. Half the formulas fit a hidden model.
"""

from __future__ import annotations

from random import Random

from fuzzing.brute_force import with_definitions
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import variable
from strsolve.base.budget import Budget
from strsolve.base.model import Model, as_term
from strsolve.verify.evaluator.evaluate import evaluate

LETTERS = "ab1B"
_SORTS = ("Bool", "Int", "String")
_NEUTRAL = {"Int": "0", "String": '""'}


def _literal(rng: Random, longest: int = 2) -> str:
    return '"' + "".join(rng.choices(LETTERS, k=rng.randint(0, longest))) + '"'


def _regex(rng: Random) -> str:
    word = f"(str.to_re {_literal(rng)})"
    classes = ['(re.range "a" "z")', '(re.range "0" "9")', word]
    union = f"(re.union {rng.choice(classes)} {rng.choice(classes)})"
    return rng.choice([f"(re.* {union})", f"(re.++ {union} re.all)", f"(re.++ re.all {word})"])


class Walker:
    """Defines `name` and a partner, which read the string `s` in one of five ways.

    One that `is_irregular` may scale or drop its accumulator, and nest or subtract calls.
    """

    def __init__(self, rng: Random, name: str, sort: str, is_irregular: bool = False) -> None:
        self.rng, self.sort = rng, sort
        self.is_irregular = is_irregular and sort != "Bool"
        self.names = [name, name + "2"][: rng.choice([1, 1, 2])]
        self.way = rng.choice(["suffix", "suffix", "prefix", "up", "down", "down to -1"])
        self.has_index = self.way not in ("suffix", "prefix")
        self.has_flag = rng.random() < 0.3
        self.accumulates = sort != "Bool" and (is_irregular or rng.random() < 0.3)
        self.writes_backward = rng.random() < 0.3

    def definition(self) -> str:
        parameters = "(s String)" + " (i Int)" * self.has_index + " (flag Bool)" * self.has_flag
        parameters += f" (done {self.sort})" * self.accumulates
        headers = " ".join(f"({name} ({parameters}) {self.sort})" for name in self.names)
        bodies = [f"(ite {self._at_end()} {self._last()} {self._cases(2)})" for _ in self.names]
        return f"(define-funs-rec ({headers}) ({' '.join(bodies)}))"

    def call(self, subject: str) -> str:
        starts = {"up": "0", "down": f"(str.len {subject})"}
        index = starts.get(self.way, f"(- (str.len {subject}) 1)")
        if self.rng.random() < 0.15:
            index = self.rng.choice(["1", "n"])
        args = [subject] + [index] * self.has_index + ["true"] * self.has_flag
        args += [_NEUTRAL[self.sort]] if self.accumulates else []
        return f"({self.names[0]} {' '.join(args)})"

    def _at_end(self) -> str:
        ends = {"up": "(>= i (str.len s))", "down": "(<= i 0)", "down to -1": "(< i 0)"}
        plain = ['(= s "")', "(= (str.len s) 0)", "(<= (str.len s) 1)"]
        return ends.get(self.way) or self.rng.choice(plain)

    def _char(self) -> str:
        k = self.rng.choice([0, 0, 0, 0, 1])
        places = {
            "suffix": f"{k}",
            "prefix": f"(- (str.len s) {k + 1})",
            "up": f"(+ i {k})",
            "down": f"(- i {k + 1})",
            "down to -1": f"(- i {k})",
        }
        return f"(str.at s {places[self.way]})"

    def _condition(self) -> str:
        rng, char = self.rng, self._char()
        options = [
            f'(= {char} "{rng.choice(LETTERS)}")',
            f'(= {char} "{rng.choice(LETTERS)}")',
            f"(str.is_digit {char})",
            f'(str.contains "aB" {char})',
            f"(< (str.to_code {char}) {rng.choice([0, 66, 98])})",
            f"(and (str.is_digit {char}) (= (mod (str.to_code {char}) 2) 1))",
        ]
        if self.way == "suffix":
            options += [f"(str.prefixof {_literal(rng)} s)", f"(str.in_re s {_regex(rng)})"]
        if rng.random() < 0.05:
            options = [f"(= {char} {self._char()})", "(= (mod (str.len s) 2) 0)"]
        return rng.choice(options + ["flag"] * 3 * self.has_flag)

    def _cases(self, depth: int) -> str:
        if depth and self.rng.random() < 0.7:
            return f"(ite {self._condition()} {self._cases(depth - 1)} {self._cases(depth - 1)})"
        if self.rng.random() < 0.15:
            return self._last()
        if self.is_irregular and self.rng.random() < 0.4:
            return self._irregular_step()
        if self.accumulates:
            return self._recursive_call(self._joined("done", self._piece()))
        if self.sort != "Bool":
            return self._joined(self._piece(), self._recursive_call(""))
        other = self.rng.choice([self._condition(), self._condition(), self._recursive_call("")])
        connective = self.rng.choice(["and", "and", "or", "or", "xor", "=>"])
        return f"({connective} {other} {self._recursive_call('')})"

    def _irregular_step(self) -> str:
        call, more = self._recursive_call("{}").format, self._joined("done", self._piece())
        steps = [
            call(call("done")),
            call(self._piece()),
            self._joined(call("done"), self._piece()),
            self._joined("done", call(_NEUTRAL[self.sort])),
            self._piece(),
        ]
        if self.sort == "Int":
            steps += [
                call("(* 2 done)"),
                call(f"(- {more} {call('done')})"),
                f"(+ done (- {call(more)} {call('done')}))",
                f"(- {call('(* 2 done)')} done)",
            ]
        return self.rng.choice(steps)

    def _recursive_call(self, done: str) -> str:
        k = self.rng.choice([1, 1, 1, 2])
        size = self.rng.choice([f"(- (str.len s) {k})", "(str.len s)"])
        args = {
            "suffix": f"(str.substr s {k} {size})",
            "prefix": f"(str.substr s 0 (- (str.len s) {k}))",
            "up": f"s (+ i {k})",
        }.get(self.way, f"s (- i {k})")
        flag = self.rng.choice(["(not flag)", "false", self._condition()]) * self.has_flag
        return f"({self.rng.choice(self.names)} {args} {flag} {done})"

    def _last(self) -> str:
        if self.sort == "Bool":
            return self.rng.choice(["true", "false", self._condition()])
        whole = "s" if self.sort == "String" else "(str.len s)"
        piece = self.rng.choice([_NEUTRAL[self.sort]] * 4 + [self._piece(), whole])
        return self._joined("done", piece) if self.accumulates else piece

    def _piece(self) -> str:
        rng, char = self.rng, self._char()
        code = f"(str.to_code {char})"
        if self.sort == "Int":
            return rng.choice(["0", "1", "1", "(- 1)", f"(- {code} 48)", f"(str.to_int {char})"])
        shifted = f"(str.from_code (+ {code} {rng.choice(['1', '(- 50)'])}))"
        pieces = [char, char, char, _literal(rng), f"(str.to_lower {char})", shifted]
        return rng.choice([*pieces, f"(str.++ {rng.choice(pieces)} {rng.choice(pieces)})"])

    def _joined(self, first: str, second: str) -> str:
        parts = (second, first) if self.writes_backward else (first, second)
        return f"({'+' if self.sort == 'Int' else 'str.++'} {parts[0]} {parts[1]})"


def relation(rng: Random, name: str) -> str:
    """A transducer in OSTRICH's style, which may give an input no output or several."""

    def transition() -> str:
        code = ord(rng.choice(LETTERS))
        reads = [f"(= (str.head s) {code})", f"(distinct (str.head s) {code})", "true"]
        writes = ["(str.head s)", "(str.head s)", "(+ (str.head s) 1)", str(code)]
        parts, rest = ['(not (= s ""))', rng.choice(reads)], "t"
        for _ in range(rng.choice([0, 1, 1, 1, 2])):
            parts += [f'(not (= {rest} ""))', f"(= (str.head {rest}) {rng.choice(writes)})"]
            rest = f"(str.tail {rest})"
        return f"(and {' '.join(parts)} ({rng.choice(names)} (str.tail s) {rest}))"

    def body() -> str:
        end = rng.choice(['(and (= s "") (= t ""))'] * 3 + ["(= s t)", f"(= t {_literal(rng)})"])
        return f"(or {end} {' '.join(transition() for _ in range(rng.randint(1, 3)))})"

    names = [name, name + "2"]
    headers = " ".join(f"({each} ((s String) (t String)) Bool)" for each in names)
    return f"(define-funs-rec ({headers}) ({body()} {body()}))"


def _counting(rng: Random, name: str, sort: str) -> str:
    """Recursion on an integer, which no automaton follows."""
    again = f"({name} s (- k {rng.choice([1, 1, 2])}))"
    steps = {
        "Bool": [f"(and (not (= (str.at s k) {_literal(rng, 1)})) {again})", f"(not {again})"],
        "Int": [f"(+ k {again})", f"(+ (str.len s) {again} ({name} s (- k 1)))"],
        "String": [f"(str.++ s {again})", f"(str.++ {_literal(rng)} {again} (str.at s k))"],
    }
    base = rng.choice({"Bool": ["true"], "Int": ["0", "1"], "String": ['""', "s"]}[sort])
    body = f"(ite (or (<= k 0) (> k 6)) {base} {rng.choice(steps[sort])})"
    return f"(define-fun-rec {name} ((s String) (k Int)) {sort} {body})"


_LISTS = "(declare-datatype Words ((none) (more (first String) (others Words))))"


def _fold(rng: Random, name: str, sort: str) -> str:
    again = f"({name} (others w))"
    base, step = {
        "Bool": ("true", f"(and (str.in_re (first w) {_regex(rng)}) {again})"),
        "Int": ("0", f"(+ (str.len (first w)) {rng.randint(0, 1)} {again})"),
        "String": ('""', f"(str.++ (first w) {_literal(rng, 1)} {again})"),
    }[sort]
    return f"(define-fun-rec {name} ((w Words)) {sort} (ite ((_ is none) w) {base} {step}))"


def generate(rng: Random) -> str:
    header = ["(declare-const x String) (declare-const y String) (declare-const n Int)"]
    terms: dict[str, list[str]] = {"Bool": [], "Int": ["(str.len x)", "n"], "String": ["x", "y"]}
    calls = []
    for name in ["f", "g"][: rng.randint(1, 2)]:
        sort, kind = rng.choice(_SORTS), rng.random()
        subjects = [rng.choice([*terms["String"], "x", "(str.++ x y)"]) for _ in range(2)]
        if kind < 0.65:
            walker = Walker(rng, name, sort, kind < 0.2)
            if walker.is_irregular:
                subjects = ["x", "y"]  # Nested calls take exponential time.
            header.append(walker.definition())
            new = [walker.call(subject) for subject in subjects]
        elif kind < 0.8:
            header.append(relation(rng, name))
            sort, new = "Bool", [f"({name} {subjects[0]} y)"]
        elif kind < 0.9:
            header.append(_counting(rng, name, sort))
            new = [f"({name} {subject} n)" for subject in subjects]
        else:
            header += [_LISTS] * (_LISTS not in header) + [_fold(rng, name, sort)]
            tail = "(ite (> n 1) (more y (more x none)) none)"
            new = [f"({name} (more {subject} {tail}))" for subject in subjects]
        terms[sort] += new
        calls += [(sort, call) for call in new]
    prelude = "\n".join(header)
    words = ["".join(rng.choices(LETTERS, k=rng.randint(0, 4))) for _ in range(2)]
    hidden = Model({variable(name, "String"): word for name, word in zip("xy", words)})
    hidden.values[variable("n", "Int")] = rng.randint(-1, 4)

    def value_of(term: str) -> str:
        *definitions, equation = parse_assertions(f"{prelude} (assert (= {term} {term}))")
        model = with_definitions(hidden, definitions)
        return print_term(as_term(evaluate([equation.args[0]], model, Budget())[0]))

    formulas = [f"(str.in_re {rng.choice('xy')} {_regex(rng)})"]
    for sort, call in calls:
        options = [f"(= {call} {value_of(call)})", f"(= {call} {rng.choice(terms[sort])})"]
        if sort == "String":
            options += [f"(str.in_re {call} {_regex(rng)})", f"(< (str.len {call}) (str.len x))"]
        if sort == "Int":
            options.append(f"(< {call} {rng.choice(terms[sort])})")
        formulas.append(rng.choice(options))
    is_planted = rng.random() < 0.5
    truths = [value_of(f) == "true" if is_planted else rng.random() < 0.6 for f in formulas]
    lines = [f"(assert {f if truth else f'(not {f})'})" for f, truth in zip(formulas, truths)]
    return "\n".join(["; planted"] * is_planted + [prelude, *lines])

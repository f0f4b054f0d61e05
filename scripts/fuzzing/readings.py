"""Compares the checker's reading of scripts with z3's, cvc5's and the solver's.

    PYTHONPATH=scripts python -m fuzzing.readings FIRST_SEED COUNT

The formulas are easy, so answers differ only where readings do. A peer that has reported an error
has no reading from there on.
"""

from __future__ import annotations

import sys
from collections import Counter
from random import Random

import cvc5
import z3

import strsolve
from strsolve.base.model import Sat, Unsat
from strsolve.session.stack import AssertionStack
from strsolve_check.errors import NotProved, UnusableInput
from strsolve_check.script import read_check

_PLAIN = ["a", "b", "c", "d", "f", "g", "x", "y", "|x|", "|a b|", "|;|", "|5|", '|"|', "||"]
_AWKWARD = """is-a is-b is-c |is-a| is-is-a is-nil nil head tail insert abs rem if implies str.len
    str.rev str.to_lower str.empty RNE select true |-1| |-2| -1x |-1x| |let| |as| |_| é |é| a,b
    |a,b| a:b a#b |a\\| @code x!1 t!0""".split()  # noqa: SIM905
_SORT_NAMES = ["D", "E", "F", "|D|", "List", "Char", "Set", "Real"]
_PIECES = ["a", "A", "0", "\\", "u", "{", "}", '""', ";", "|", "'", ")", "\\u0041", "\\u{5c}"]
_RARE_PIECES = r"\u{ \u{41} \u{} \u{2FFFF} \u{30000} \u{000041} \ud83d \u41 \x41 \n é".split()  # noqa: SIM905
_NOISE = [
    '; " | (assert false)\n',
    "; a\r(assert false)\n",
    "; a\r\n",
    '(set-info :source |" ; é|)',
    '(set-info :source "| ;")',
    "(set-info :source ')(assert false)(set-info :source ')",
    "(set-option :global-declarations true)",
    "(set-option :encoding ascii)",
]
_BASIC = ["Int", "Int", "Bool", "String"]

# A name, the sorts of its arguments, and its own.
Entry = tuple[str, list[str], str]
_THEORY: list[Entry] = [
    *[(name, ["Int", "Int"], "Int") for name in ("+", "+", "-")],
    *[(name, ["Int", "Int"], "Bool") for name in ("<", "<", "=")],
    ("abs", ["Int"], "Int"),
    ("ite", ["Bool", "Int", "Int"], "Int"),
    ("not", ["Bool"], "Bool"),
    ("=", ["String", "String"], "Bool"),
    ("str.++", ["String", "String"], "String"),
    *[("str.len", ["String"], "Int")] * 2,
]
# Operators that only one of the peers has, or that a logic may lack.
_EXTENSIONS: list[Entry] = [
    ("str.rev", ["String"], "String"),
    ("str.to_lower", ["String"], "String"),
    ("str.to.int", ["String"], "Int"),
    ("str.tail", ["String"], "String"),
    ("abs", ["Int"], "Int"),
    ("str.empty", [], "String"),
    ("|-1|", [], "Int"),
]


class ScriptWriter:
    """Writes mostly well-sorted commands, with no regard for which name hides which."""

    def __init__(self, rng: Random) -> None:
        self._rng = rng
        self._unused = rng.sample(_PLAIN, len(_PLAIN)) + [f"n{k}" for k in range(200)]
        self._awkward = rng.sample(_AWKWARD, rng.randrange(3))
        self._used: list[str] = []
        self._entries: list[Entry] = []
        self._datatypes: dict[str, list[Entry]] = {}
        self._levels: list[tuple[list[Entry], dict[str, list[Entry]]]] = []

    def script(self) -> str:
        rng = self._rng
        kinds = [self._declaration, self._definition, self._datatype, self._scope, self._probe]
        commands = [rng.choices(kinds, [3, 3, 2, 3, 1])[0]() for _ in range(rng.randint(1, 7))]
        commands += [self._rival()] if rng.random() < 0.35 else []
        if rng.random() < 0.1:
            commands.insert(rng.randrange(len(commands)), rng.choice(_NOISE))
        start = "(set-option :global-declarations true)" * (rng.random() < 0.1)
        return "\n".join([start, "(set-logic ALL)", *commands, *[self._probe() for _ in range(3)]])

    def _name(self, reuse: float = 0.04) -> str:
        rng, chance = self._rng, self._rng.random()
        if chance < reuse and self._used:
            return rng.choice(["", "", "is-"]) + rng.choice(self._used).strip("|") or "||"
        name = self._awkward.pop() if chance > 0.7 and self._awkward else self._unused.pop(0)
        self._used += [name] if name.strip("|").replace(".", "").isidentifier() else []
        return name

    def _sort(self) -> str:
        return self._rng.choice(_BASIC + list(self._datatypes))

    def _declaration(self) -> str:
        name, sort = self._name(), self._sort()
        domain = [self._sort() for _ in range(self._rng.choice([0, 0, 1]))]
        value = "" if domain else f"(assert (= {name} {self._term(sort, 0, [])}))"
        self._entries.append((name, domain, sort))
        return f"(declare-fun {name} ({' '.join(domain)}) {sort}){value}"

    def _definition(self) -> str:
        name, sort = self._name(), self._sort()
        bound = [(self._name(0.5), [], self._sort()) for _ in range(self._rng.randrange(2))]
        body = self._term(sort, 2, bound)
        self._entries.append((name, [entry[2] for entry in bound], sort))
        if not bound and self._rng.random() < 0.3:
            return f"(assert (= {body} (! {body} :named {name})))"
        parameters = "".join(f"({one} {its})" for one, _, its in bound)
        return f"(define-fun {name} ({parameters}) {sort} {body})"

    def _datatype(self) -> str:
        rng = self._rng
        sort = rng.choice(
            [s for s in _SORT_NAMES[: rng.choice([3, 8])] if s not in self._datatypes] or ["D"]
        )
        cases: list[Entry] = []
        texts = []
        for _ in range(rng.randint(1, 2)):
            name = self._name()
            fields = [(self._name(), rng.choice(_BASIC)) for _ in range(rng.randrange(2))]
            if fields and cases and name.isalnum() and rng.random() < 0.3:
                fields = [("is-" + rng.choice([name, cases[0][0].strip("|") or name]), "Bool")]
            cases.append((name, [its for _, its in fields], sort))
            texts.append(f"({name} {''.join(f'({one} {its})' for one, its in fields)})")
            self._entries += [(one, [sort], its) for one, its in fields]
            tester = f"is-{name}" if name.isalnum() and rng.random() < 0.4 else f"(_ is {name})"
            self._entries += [cases[-1], (tester, [sort], "Bool")]
        self._datatypes[sort] = cases
        return f"(declare-datatype {sort} ({''.join(texts)}))"

    def _rival(self) -> str:
        """Gives a name a second meaning on the same arguments, and then uses it."""
        rng, reset = self._rng, "(reset-assertions)" * (self._rng.random() < 0.4)
        name, domain, sort = rng.choice(rng.choice([self._entries or _EXTENSIONS, _EXTENSIONS]))
        name = name.replace("(_ is ", "is-").removesuffix(")")
        sorts = "".join(domain)
        uses = [f"({name} {self._value(sorts)})" if domain else name for _ in range(2)]
        uses[0] = "-1" if name == "|-1|" else uses[0]
        parameters = f"((p {sorts}))" if domain else "()"
        command = rng.choice(
            [
                f"(declare-fun {name} ({sorts}) {sort})",
                f"(define-fun {name} {parameters} {sort} {self._value(sort)})",
                f"(declare-datatype R (({name} {parameters[1:-1]}) (other)))",
            ]
        )
        if "datatype" not in command:
            uses[1] = self._term(sort, 1, [])
        commands = rng.choice([reset + command, command + reset])
        self._levels = [] if reset else self._levels
        return commands + "".join(
            f"(push 1)(assert ({op} {' '.join(uses)}))(check-sat)(pop 1)"
            for op in ("=", "distinct")
        )

    def _scope(self) -> str:
        rng, chance = self._rng, self._rng.random()
        if chance < 0.35:
            self._levels.append((list(self._entries), dict(self._datatypes)))
            return "(push 1)"
        if chance < 0.7 and self._levels:
            self._entries, self._datatypes = self._levels.pop()
            self._unused[:0] = self._used[-1:]
            return "(pop 1)"
        if self._levels:
            self._entries, self._datatypes = self._levels[0]
            self._levels = []
        if chance > 0.9 or rng.random() < 0.5:
            self._entries, self._datatypes = [], {}
        self._unused[:0] = list(dict.fromkeys(self._used))[: rng.randrange(4)]
        return "(reset)(set-logic ALL)" if chance > 0.9 else "(reset-assertions)"

    def _probe(self) -> str:
        return f"(push 1)(assert {self._term('Bool', 3, [])})(check-sat)(pop 1)"

    def _term(self, sort: str, depth: int, bound: list[Entry]) -> str:
        rng, chance = self._rng, self._rng.random()
        if depth and chance < 0.12:
            entry: Entry = (self._name(0.6), [], self._sort())
            value = self._term(entry[2], depth - 1, bound)
            body = self._term(sort, depth - 1, [*bound, entry])
            if sort == "Bool" and chance < 0.03:
                return f"(exists (({entry[0]} {entry[2]})) {body})"
            return f"(let (({entry[0]} {value})) {body})"
        if depth and chance < 0.2 and self._datatypes:
            return self._match(sort, depth - 1, bound)
        pool = 3 * (self._entries + 2 * bound) + _THEORY
        fitting = [one for one in pool if one[2] == sort and (depth or not one[1])]
        if not fitting or (not depth and chance < 0.3):
            return self._value(sort)
        name, domain, _ = rng.choice(fitting)
        if not domain:
            return f"(as {name} {sort})" if chance > 0.95 else name
        return f"({name} {' '.join(self._term(one, depth - 1, bound) for one in domain)})"

    def _match(self, sort: str, depth: int, bound: list[Entry]) -> str:
        subject = self._rng.choice(list(self._datatypes))
        cases = []
        for name, domain, _ in self._datatypes[subject]:
            fields: list[Entry] = [(self._name(0.5), [], one) for one in domain]
            pattern = f"({name} {fields[0][0]})" if fields else name
            cases.append(f"({pattern} {self._term(sort, depth, bound + fields)})")
        return f"(match {self._term(subject, depth, bound)} ({''.join(cases)}))"

    def _value(self, sort: str) -> str:
        rng = self._rng
        if sort == "String":
            pieces = _PIECES + _RARE_PIECES * (rng.random() < 0.3)
            return '"' + "".join(rng.choices(pieces, k=rng.randrange(4))) + '"'
        if sort in self._datatypes:
            name, domain, _ = rng.choice(self._datatypes[sort])
            return f"({name} {self._value(domain[0])})" if domain else name
        return rng.choice(["true", "false"]) if sort == "Bool" else str(rng.randint(-2, 6))


def _before_errors(output: str) -> list[str]:
    words = output.partition("(error")[0].split()
    return [word for word in words if word in ("sat", "unsat", "unknown")]


def ask_z3(script: str) -> list[str]:
    z3.set_param("timeout", 2000)
    context = z3.Context()
    try:
        return _before_errors(z3.Z3_eval_smtlib2_string(context.ref(), script))
    except z3.Z3Exception as error:
        return _before_errors(error.value.decode(errors="replace"))
    finally:
        z3.reset_params()


def ask_cvc5(script: str) -> list[str]:
    solver = cvc5.Solver(cvc5.TermManager())
    parser, output = cvc5.InputParser(solver), ""
    # A reset forgets the options.
    options = "(set-option :incremental true)(set-option :rlimit-per 50000)"
    text = options + script.replace("(reset)", "(reset)" + options)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "script")
    try:
        while "(error" not in output and not (command := parser.nextCommand()).isNull():
            output += command.invoke(solver, parser.getSymbolManager())
    except (RuntimeError, UnicodeDecodeError):
        pass
    return _before_errors(output)


def ask_checker(script: str, number: int) -> str:
    """The answer for the formulas that the checker reads, or why it reads none."""
    try:
        formulas = read_check(script, number)[0]
    except (NotProved, UnusableInput) as error:
        return "two readings" if "two readings" in str(error) else "unusable"
    answer = AssertionStack().check(formulas, 5)
    return "sat" if isinstance(answer, Sat) else "unsat" if isinstance(answer, Unsat) else "unknown"


def compare(seed: int, counts: Counter[str]) -> list[str]:
    """What is wrong with the readings of one script."""
    script = ScriptWriter(Random(seed)).script()
    output = "\n".join(strsolve.run(script, timeout=5))
    faults = [output] if "internal error" in output else []
    others = {"z3": ask_z3(script), "cvc5": ask_cvc5(script), "solver": _before_errors(output)}
    for place in range(script.count("(check-sat)")):
        ours = ask_checker(script, place + 1)
        answers = {
            who: a[place] for who, a in others.items() if a[place:] and a[place] != "unknown"
        }
        counts.update(["checks", f"checker: {ours}"])
        peers = {answers.get("z3"), answers.get("cvc5")}
        if peers == {"sat", "unsat"}:
            counts[f"the peers differ, checker: {ours}"] += 1
        # As the standard says and the peers do not, the solver ends a comment at a carriage return.
        elif len(answers) == 3 and answers["solver"] not in peers and "\r(" not in script:
            faults.append(f"check {place + 1}: {answers}")
        # The checker passes over an assertion that it cannot read, and may then find a model.
        if ours == "unsat" or (ours == "sat" and others["solver"][place:]):
            counts.update([f"compared with {who}" for who in answers])
            if set(answers.values()) - {ours}:
                faults.append(f"check {place + 1}: checker {ours}, {answers}")
    return [f"seed {seed}: {faults[0]}\n{script}"] if faults else []


def main() -> int:
    first, count = map(int, sys.argv[1:])
    counts: Counter[str] = Counter()
    for seed in range(first, first + count):
        for fault in compare(seed, counts):
            counts["faults"] += 1
            print(fault, flush=True)
    print(*[f"{number:8} {what}" for what, number in sorted(counts.items())], sep="\n")
    return 1 if counts["faults"] else 0


if __name__ == "__main__":
    sys.exit(main())

"""`strsolve-logic`: MSO on finite words, LTL on finite traces, and LTL with regexes."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

from smtlib_frontend.decoding import decode_whole
from smtlib_frontend.operators import BOOL, INT, STRING
from strsolve.base.budget import Budget, OutOfTime, Unsupported
from strsolve.cli.tools import exit_status, seconds
from strsolve.logics.syntax import FormulaError
from strsolve.version import VERSION

if TYPE_CHECKING:
    from smtlib_frontend.terms import Term
    from strsolve.base.model import Answer, Model
    from strsolve.languages.automata.buchi_emptiness import Lasso
    from strsolve.logics.mona_parser import Program
    from strsolve.logics.mso_semantics import Example
    from strsolve.solver.engine import Engine

_ANSWERED, _UNKNOWN = 0, 1

# Parsers and translations recurse on the nesting of a formula.
_RECURSION_LIMIT = 6000

# The question: the answer where there is a witness, and where there is none.
_VERDICTS = {
    "sat": ("sat", "unsat"),
    "valid": ("invalid", "valid"),
    "equivalent": ("different", "equivalent"),
    "system": ("violated", "holds"),
}


class _InputError(Exception):
    pass


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    return exit_status("strsolve-logic", lambda: _answer(options), _InputError)


def _answer(options: argparse.Namespace) -> int:
    decide = _mso if options.logic == "mso" else _temporal
    try:
        print(*decide(options, Budget(seconds=options.timeout)), sep="\n")
        return _ANSWERED
    except FormulaError as error:
        raise _InputError(f"{error}\n{error.excerpt}") from None
    except OutOfTime:
        reason = "timeout"
    except MemoryError:
        reason = "out of memory"
    except RecursionError:
        reason = "the formula is nested too deeply"
    except Unsupported as error:
        reason = str(error)
    print(f"unknown\nreason: {reason}")
    return _UNKNOWN


def _read(path: str) -> str:
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        text = decode_whole(file.read())
    # A lone carriage return must end a comment too.
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def _reading(source: str) -> Iterator[None]:
    """Says which input an error is in."""
    try:
        yield
    except FormulaError as error:
        raise _InputError(f"{source}: {error}\n{error.excerpt}") from None


def _read_program(path: str, beside: Program | None, reading: str | None) -> Program:
    from strsolve.logics.mona_parser import parse_mona

    with _reading(path):
        program = parse_mona(_read(path), beside, reading == "ws1s")
    if not program.has_header and reading is None:
        note = "has no header, so it is read as m2l-str; MONA reads it as with --ws1s"
        print(f"strsolve-logic: {path} {note}", file=sys.stderr)
    return program


def _mso(options: argparse.Namespace, budget: Budget) -> list[str]:
    from strsolve.logics.mso import Decider

    program = _read_program(options.file, None, options.reading)
    if options.equivalent is not None:
        both = _read_program(options.equivalent, program, options.reading)
        if both.is_ws1s != program.is_ws1s:
            raise _InputError("one program is in ws1s, and the other in m2l-str")
        difference = Decider(both, budget).difference(program.formula, both.formula)
        verdict = _VERDICTS["equivalent"][difference is None]
        return [verdict, *_example_lines("counterexample", difference, both)]
    decider = Decider(program, budget)
    example = decider.example(program.formula)
    if example is None:
        return ["unsat"]
    counterexample = decider.counterexample(program.formula)
    return [
        "valid" if counterexample is None else "sat",
        *_example_lines("example", example, program),
        *_example_lines("counterexample", counterexample, program),
    ]


def _example_lines(title: str, example: Example | None, program: Program) -> list[str]:
    if example is None:
        return []
    lines = [f"{title} of length {example.length}"]
    for name, variable in program.free.items():
        value = example.values[variable]
        if isinstance(value, frozenset):
            lines.append(f"  {name} = {{{', '.join(map(str, sorted(value)))}}}")
        else:
            lines.append(f"  {name} = {str(value).lower()}")
    return lines


class OwnTheory:
    """Predicates are decided by strsolve, which is loaded only if there are any."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._engine: Engine | None = None

    def solve(self, formula: Term) -> Answer:
        from strsolve.solver.engine import Engine

        self._engine = self._engine or Engine()
        answer = self._engine.check([formula], self._budget.seconds_left())
        self._budget.check_time()
        return answer

    def holds(self, formula: Term, model: Model) -> bool:
        from strsolve.verify.evaluator.evaluate import evaluate

        return evaluate([formula], model, self._budget)[0] is True


def _temporal(options: argparse.Namespace, budget: Budget) -> list[str]:
    from strsolve.languages.algebra.predicates import Predicates
    from strsolve.languages.automata.dot import sfa_to_dot
    from strsolve.logics import hoa, ltl, temporal_parser
    from strsolve.logics.sequences import Sequences
    from strsolve.logics.vocabulary import Vocabulary

    vocabulary = Vocabulary(_declarations(options.declare))
    algebra = Predicates(OwnTheory(budget), budget)
    sequences, finite = Sequences(algebra, budget), options.logic == "ltlf"
    text = _read("-") if options.formula == "-" else options.formula
    formula = temporal_parser.parse_temporal(text, vocabulary.read_atom, finite)
    if options.write is not None:
        graph = ltl.buchi_automaton(formula, sequences).explored(budget)
        if options.write == "hoa":
            return hoa.write_hoa(graph, algebra).splitlines()
        names = [hoa.atom_name(atom) for atom in algebra.atoms]
        return sfa_to_dot(graph, lambda label: hoa.label_text(label, names, "1")).splitlines()

    question, other = "sat", temporal_parser.FALSE
    if options.valid:
        question, formula = "valid", temporal_parser.connect("not", formula)
    elif options.equivalent is not None:
        with _reading("--equivalent"):
            other = temporal_parser.parse_temporal(options.equivalent, vocabulary.read_atom, finite)
        question = "equivalent"

    witness: Lasso | list[Model] | None
    if finite:
        from strsolve.logics.ltlf import distinguishing_trace

        witness = distinguishing_trace(formula, other, sequences)
    elif options.system is not None:
        with _reading(options.system):
            system = hoa.read_hoa(_read(options.system), algebra, vocabulary.read_atom)
        question, witness = "system", ltl.model_check(system, formula, sequences)
    elif question == "equivalent":
        witness = ltl.distinguishing_lasso(formula, other, sequences)
    else:
        witness = ltl.satisfying_lasso(formula, sequences)
    verdict = _VERDICTS[question][witness is None]
    return [verdict] if witness is None else [verdict, vocabulary.trace_text(witness)]


def _declarations(arguments: list[str]) -> dict[str, str]:
    from strsolve.logics.vocabulary import NAME

    sorts: dict[str, str] = {}
    for declaration in (part for argument in arguments for part in argument.split(",")):
        name, _, sort = (word.strip() for word in declaration.partition(":"))
        if not NAME.fullmatch(name) or sort not in (BOOL, INT, STRING):
            raise _InputError(f"--declare: '{declaration}' is not NAME:Int, :String or :Bool")
        if sorts.setdefault(name, sort) != sort:
            raise _InputError(f"--declare: '{name}' has two sorts")
    return sorts


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="strsolve-logic",
        description="Decide formulas of logics on words. The first line of output is the answer.",
        epilog="Exit status: 0 with an answer, 1 with 'unknown', 2 for bad input.",
    )
    parser.add_argument("--version", action="version", version=f"strsolve-logic {VERSION}")
    logics = parser.add_subparsers(dest="logic", required=True)
    mso = logics.add_parser("mso", help="MSO on finite words, or WS1S: valid, sat or unsat")
    mso.add_argument("file", help="a program in MONA's syntax, or - for standard input")
    for name in ("ws1s", "m2l-str"):
        about = f"read a file without a header as {name}"
        mso.add_argument(f"--{name}", dest="reading", action="store_const", const=name, help=about)
    mso.add_argument("--equivalent", metavar="FILE", help="compare with another program")
    ltlf = logics.add_parser("ltlf", help="LTL on finite traces: sat or unsat")
    ltlf.set_defaults(write=None, system=None)
    ltl = logics.add_parser("ltl", help="LTL and PSL on infinite words: sat or unsat")
    for temporal in (ltlf, ltl):
        temporal.add_argument("formula", help="in Spot's syntax, or - for standard input")
        temporal.add_argument(
            "-d",
            "--declare",
            action="append",
            default=[],
            metavar="NAME:SORT,...",
            help="variables of the quoted SMT-LIB predicates; a sort is Int, String or Bool",
        )
        questions = temporal.add_mutually_exclusive_group()
        questions.add_argument("--valid", action="store_true", help="answer valid or invalid")
        questions.add_argument(
            "--equivalent", metavar="FORMULA", help="answer equivalent or different"
        )
        if temporal is ltl:
            questions.add_argument(
                "--system", metavar="FILE", help="check an HOA automaton: holds or violated"
            )
            for form in ("hoa", "dot"):
                questions.add_argument(
                    f"--{form}",
                    dest="write",
                    action="store_const",
                    const=form,
                    help=f"write the formula's Buchi automaton as {form.upper()}",
                )
    for logic in (mso, ltlf, ltl):
        logic.add_argument("--timeout", type=seconds, metavar="SECONDS", help="then say unknown")
    return parser


if __name__ == "__main__":
    sys.exit(main())

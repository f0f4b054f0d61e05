"""The `strsolve-bench` command."""

from __future__ import annotations

import argparse
import math
import platform
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from strsolve.evaluation import benchmarks, tables
from strsolve.evaluation.campaign import eligible, run_campaign
from strsolve.evaluation.compare import Noise, compare
from strsolve.evaluation.executors import ClusterExecutor, LocalExecutor
from strsolve.evaluation.records import TRACKS, BenchError, Settings, SolverSpec
from strsolve.evaluation.report import write_report
from strsolve.evaluation.results import differences, load, open_journal
from strsolve.evaluation.scores import VIRTUAL_BEST, Scoreboard
from strsolve.evaluation.solvers import is_installed, parse_solver
from strsolve.version import VERSION


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        status: int = options.action(options)
    except (BenchError, OSError) as error:
        print(f"strsolve-bench: {tables.printable(str(error))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nstrsolve-bench: interrupted; the same command resumes", file=sys.stderr)
        return 130
    return status


def _run(options: argparse.Namespace) -> int:
    if platform.system() != "Linux" and not options.scheduler:
        raise BenchError("running solvers needs Linux")
    solvers = [parse_solver(text) for text in options.solver or ["strsolve"]]
    if len({VIRTUAL_BEST, *(solver.name for solver in solvers)}) <= len(solvers):
        raise BenchError("each --solver needs a name of its own")
    files = benchmarks.find(options.paths, options.index)
    files = eligible(benchmarks.select(files, options.family, options.tier), options.track)
    if options.sample:
        files = benchmarks.sample(files, options.sample, options.seed)
    if not files:
        raise BenchError(f"found no file for the {options.track} track")
    seed = options.seed if options.scramble else None
    settings = Settings(options.track, options.timeout, options.cpu_limit, options.memory, seed)
    checkers = _checkers(options)
    executor = (
        ClusterExecutor(options.scheduler) if options.scheduler else LocalExecutor(options.jobs)
    )
    with closing(executor), open_journal(options.out, settings) as journal:
        run_campaign(files, solvers, checkers, executor, journal)
        return _publish(Scoreboard(journal.results), options.out, None)


def _checkers(options: argparse.Namespace) -> tuple[SolverSpec, ...]:
    if options.track != "core":
        return ()
    named = tuple(map(parse_solver, options.checker))
    checkers = named or tuple(filter(is_installed, [SolverSpec("z3"), SolverSpec("cvc5")]))
    if not checkers:
        raise BenchError("the core track needs z3, cvc5 or a --checker")
    return checkers


def _report(options: argparse.Namespace) -> int:
    return _publish(Scoreboard(load(options.folder)), options.folder, options.baseline)


def _publish(board: Scoreboard, folder: Path, baseline: str | None) -> int:
    if not board.solvers:
        raise BenchError(f"{folder} holds no results yet")
    baseline = baseline or board.solvers[0]
    if baseline not in board.solvers:
        raise BenchError(f"no solver {baseline!r} among {', '.join(board.solvers)}")
    write_report(board, folder, baseline)
    print(tables.headline(board), end="\n\n")
    _print(tables.overview(board, baseline))
    print(f"\nReport: {tables.printable(str(folder / 'report.html'))}")
    return 1 if board.wrong or board.disagreements else 0


def _compare(options: argparse.Namespace) -> int:
    old, new = load(options.old), load(options.new)
    comparison = compare(old, new, options.solver, Noise(options.factor, options.min_seconds))
    if changes := differences(old.settings, new.settings):
        print(f"The settings differ: {'; '.join(changes)}.\n")
    _print(comparison.tables)
    return 1 if comparison.has_new_wrong_answer else 0


def _print(shown: Sequence[tables.ReportTable]) -> None:
    print("\n".join(tables.markdown(table, escape=False) for table in shown), end="")


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a positive number, not {text!r}")


def _count(text: str) -> int:
    if text.isdecimal() and int(text):
        return int(text)
    raise argparse.ArgumentTypeError(f"expected a positive whole number, not {text!r}")


def _names(text: str) -> list[str]:
    return text.split(",")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="strsolve-bench",
        description="Run and compare SMT-LIB solvers as SMT-COMP does.",
        epilog="Exit status: 1 for a wrong answer, bad model, bad core or disagreement; "
        "2 if the command could not be carried out.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    _describe_run(commands.add_parser("run", help="run solvers, or resume", allow_abbrev=False))
    _describe_report(commands.add_parser("report", help="write the report", allow_abbrev=False))
    _describe_compare(commands.add_parser("compare", help="compare two runs", allow_abbrev=False))
    return parser


def _describe_run(run: argparse.ArgumentParser) -> None:
    run.set_defaults(action=_run)
    add = run.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="a file, or a folder of *.smt2")
    add("--out", required=True, type=Path, metavar="DIR", help="the results folder")
    add(
        "--solver",
        action="append",
        metavar="NAME[=COMMAND]",
        help="repeatable; strsolve (the default), z3 and cvc5 need no command; "
        "the file goes last, or in place of {file}",
    )
    add("--track", choices=TRACKS, default="single", help="default: single")
    add(
        "--checker",
        action="append",
        default=[],
        metavar="NAME[=COMMAND]",
        help="a solver that checks unsat cores (default: z3 and cvc5, if installed)",
    )
    add("--scramble", action="store_true", help="rename symbols and shuffle assertions")
    add("--seed", type=int, default=0, metavar="N", help="for --sample and --scramble (default 0)")

    add = run.add_argument_group("choosing files").add_argument
    add("--index", type=Path, metavar="CSV", help="default: the nearest index.csv above PATH")
    add("--family", action="extend", type=_names, default=[], metavar="A,B", help="only these")
    add("--tier", action="extend", type=_names, default=[], metavar="A,B", help="only these")
    add("--sample", type=_count, metavar="N", help="only N files, drawn at random")

    add = run.add_argument_group("limits on a solver's whole process tree").add_argument
    add("--timeout", type=_positive, default=10.0, metavar="S", help="wall time (default 10)")
    add("--cpu-limit", type=_positive, metavar="S", help="CPU time (default: none)")
    add("--memory", type=_count, default=8192, metavar="MIB", help="resident memory (default 8192)")

    add = run.add_argument_group("where to run").add_mutually_exclusive_group().add_argument
    add("--jobs", type=_count, default=1, metavar="N", help="solvers at a time (default 1)")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler")


def _describe_report(report: argparse.ArgumentParser) -> None:
    report.set_defaults(action=_report)
    add = report.add_argument
    add("folder", type=Path, metavar="DIR", help="a results folder")
    add("--baseline", metavar="NAME", help="for ratios and scatter plots (default: the first run)")


def _describe_compare(comparison: argparse.ArgumentParser) -> None:
    comparison.set_defaults(action=_compare)
    add = comparison.add_argument
    add("old", type=Path, metavar="OLD", help="a results folder")
    add("new", type=Path, metavar="NEW", help="a results folder")
    add(
        "--solver",
        action="append",
        default=[],
        metavar="NAME[=NEW_NAME]",
        help="repeatable (default: every solver that is in both)",
    )
    add = comparison.add_argument_group("a change of time is listed if it passes both").add_argument
    add("--factor", type=_positive, default=1.5, metavar="X", help="default 1.5")
    add("--min-seconds", type=_positive, default=0.05, metavar="S", help="default 0.05")

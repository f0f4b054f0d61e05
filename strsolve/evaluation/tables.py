"""The tables of a report, and their Markdown form."""

from __future__ import annotations

import html
import re
import shlex
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from strsolve.evaluation.scores import SCHEMES, VIRTUAL_BEST, Scoreboard

_TRACKS = {
    "single": "Single query",
    "incremental": "Incremental",
    "model": "Model validation",
    "core": "Unsat core",
}
_POINTS = {"incremental": "queries answered", "core": "reduction"}
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])")


@dataclass(frozen=True)
class ReportTable:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: range = range(0)  # The columns to align right.
    note: str = ""


def printable(text: str) -> str:
    """Spell out what a terminal would act on, or an encoder refuse."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def html_text(text: str) -> str:
    return html.escape(printable(text))


def markdown(table: ReportTable, escape: bool = True) -> str:
    """A padded pipe table. Unescaped, it is the form for terminals."""

    def text(cell: str) -> str:
        return _MARKUP.sub(r"\\\g<0>", printable(cell)) if escape else printable(cell)

    header, *rows = ([text(cell) for cell in row] for row in (table.header, *table.rows))
    widths = [min(60, max(3, *map(len, column))) for column in zip(header, *rows, strict=True)]
    rule = ["-" * (w - 1) + (":" if i in table.numeric else "-") for i, w in enumerate(widths)]
    lines = [f"## {text(table.title)}", ""]
    for row in (header, rule, *rows):
        cells = (
            c.rjust(widths[i]) if i in table.numeric else c.ljust(widths[i])
            for i, c in enumerate(row)
        )
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join([*lines, *(["", text(table.note)] if table.note else []), ""])


def headline(board: Scoreboard) -> str:
    settings = board.results.settings
    limits = [f"{settings.timeout:g} s of wall time"]
    if settings.cpu_limit is not None:
        limits.append(f"{settings.cpu_limit:g} s of CPU time")
    scrambled = "" if settings.scramble is None else f", scrambled with seed {settings.scramble}"
    return (
        f"{_TRACKS[settings.track]} track: {len(board.by_file)} files{scrambled}; "
        f"{', '.join(limits)} and {settings.memory_mib} MiB each."
    )


def overview(board: Scoreboard, baseline: str) -> list[ReportTable]:
    """What `run` prints."""
    tables = [
        _scores(board),
        _schemes(board),
        _ratios(board, baseline),
        _families(board),
        _verdicts(board),
        _wrong(board),
        _disagreements(board),
    ]
    return [table for table in tables if table.rows]


def particulars(board: Scoreboard) -> list[ReportTable]:
    """What only the written reports hold."""
    tables = [_failures(board), _unique(board), _solvers(board), _machines(board)]
    return [table for table in tables if table.rows]


def _number(value: float | None, digits: int, scale: float = 1) -> str:
    return "-" if value is None else f"{value * scale:.{digits}f}"


def _scores(board: Scoreboard) -> ReportTable:
    points = _POINTS.get(board.results.settings.track)
    header = ["solver", "files", "wrong", *([points] if points else []), "solved", "unique"]
    header += ["wall s", "CPU s", "PAR-2 s", "median ms", "peak MiB"]
    rows = [
        [
            score.solver,
            *map(str, [score.files, score.errors, *([score.points] if points else [])]),
            str(score.solved),
            "-" if score.solver == VIRTUAL_BEST else str(score.unique),
            _number(score.wall, 2),
            _number(score.cpu, 2),
            _number(score.par2, 3),
            _number(score.median, 1, 1000),
            _number(score.peak_memory_mib, 0),
        ]
        for score in board.ranking()
    ]
    note = (
        f"Ranked by wrong answers, then {points or 'files solved'}, then time. PAR-2 is the mean "
        "wall time, with twice the limit for an unsolved file. The median is over solved files."
    )
    if len({len(column) for column in board.columns.values()}) > 1:
        note += " The solvers were not all run on the same files: compare them by the ratios."
    return ReportTable("Scores", header, rows, range(1, len(header)), note)


def _schemes(board: Scoreboard) -> ReportTable:
    rows = []
    for scheme in SCHEMES if board.results.settings.track == "single" else ():
        scores = {name: board.scheme_score(name, scheme) for name in board.solvers}
        ranked = sorted(scores.items(), key=lambda s: (s[1].errors, -s[1].solved, s[1].seconds))
        rows += [[scheme, n, str(s.errors), str(s.solved), f"{s.seconds:.2f}"] for n, s in ranked]
    note = "Sequential counts what took no more CPU time than the wall limit, and sums CPU time."
    if board.results.settings.timeout < 24:
        note += " The limit was below 24 s, so the 24-second score is of that limit."
    header = ["score", "solver", "wrong", "solved", "s"]
    return ReportTable("SMT-COMP's other scores", header, rows, range(2, 5), note)


def _families(board: Scoreboard) -> ReportTable:
    sizes = Counter(next(iter(row.values())).family for row in board.by_file.values())
    solved = [
        Counter(result.family for result in column.values() if result.verdict == "solved")
        for column in board.columns.values()
    ]
    rows = [[family, *(str(c[family]) for c in (sizes, *solved))] for family in sorted(sizes)]
    rows.append(["total", *(str(counts.total()) for counts in (sizes, *solved))])
    header = ["family", "files", *board.columns]
    return ReportTable("Solved by family", header, rows, range(1, len(header)))


def _ratios(board: Scoreboard, baseline: str) -> ReportTable:
    ratios = {name: board.ratio(name, baseline) for name in board.solvers if name != baseline}
    rows = [
        [
            name,
            _number(r.par2, 2),
            str(r.both_solved),
            _number(r.median, 2),
            _number(r.geometric_mean, 2),
        ]
        for name, r in ratios.items()
    ]
    header = ["solver", "PAR-2", "both solved", "median", "geometric mean"]
    note = f"Below 1 is faster than {baseline}. The last two are over the files that both solved."
    return ReportTable(f"Time as a multiple of {baseline}'s", header, rows, range(1, 5), note)


def _verdicts(board: Scoreboard) -> ReportTable:
    counts = Counter((r.solver, r.verdict) for row in board.by_file.values() for r in row.values())
    verdicts = sorted({verdict for _, verdict in counts} - {"solved"})
    rows = [[name, *(str(counts[name, v]) for v in verdicts)] for name in board.solvers]
    return ReportTable("Not solved", ["solver", *verdicts], rows if verdicts else [], range(1, 10))


def _wrong(board: Scoreboard) -> ReportTable:
    rows = [[result.file, result.solver, result.detail] for result in board.wrong]
    return ReportTable("Wrong answers", ["file", "solver", "what"], rows)


def _disagreements(board: Scoreboard) -> ReportTable:
    rows = []
    for file in board.disagreements:
        row = board.by_file[file]
        said = [" ".join(row[name].answers) if name in row else "" for name in board.solvers]
        rows.append([file, *said, "no" if file in board.disputed else "yes"])
    return ReportTable("Disagreements", ["file", *board.solvers, "scored"], rows)


def _failures(board: Scoreboard) -> ReportTable:
    rows = [
        [result.file, result.solver, result.verdict, str(result.exit_code), result.detail]
        for row in board.by_file.values()
        for result in row.values()
        if result.verdict in ("error", "crash", "flood", "unchecked")
    ]
    return ReportTable(
        "Failures", ["file", "solver", "verdict", "exit", "output"], rows, range(3, 4)
    )


def _unique(board: Scoreboard) -> ReportTable:
    rows = [
        [file, solver, _number(row[solver].wall, 3)]
        for file, row in board.by_file.items()
        if (solver := board.sole_solver(file))
    ]
    return ReportTable("Unique solves", ["file", "solver", "wall s"], rows, range(2, 3))


def _solvers(board: Scoreboard) -> ReportTable:
    entrants = (board.results.solvers[name] for name in board.solvers)
    rows = [[e.name, e.version, shlex.join(e.command) or "found by name"] for e in entrants]
    return ReportTable("Solvers", ["solver", "version", "command"], rows)


def _machines(board: Scoreboard) -> ReportTable:
    kinds = Counter((m.processor, m.system, m.cores, m.memory_mib) for m in board.results.machines)
    rows = [[*map(str, kind), str(count)] for kind, count in kinds.items()]
    return ReportTable(
        "Hardware", ["processor", "system", "cores", "MiB", "machines"], rows, range(2, 5)
    )

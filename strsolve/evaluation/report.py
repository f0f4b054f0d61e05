"""Write a results folder's report: Markdown, CSV, SVG and one self-contained HTML page."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import Path

from strsolve.evaluation import plots
from strsolve.evaluation.records import RunResult
from strsolve.evaluation.scores import Score, Scoreboard
from strsolve.evaluation.tables import (
    ReportTable,
    headline,
    html_text,
    markdown,
    overview,
    particulars,
    printable,
)

_LONGEST_OPEN_TABLE = 30
_PAGE_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>strsolve-bench report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }
h2 { font-size: 1.15rem; margin: 2rem 0 .5rem; }
p, summary { color: #555; }
summary { cursor: pointer; }
svg { max-width: 100%; height: auto; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .7rem; text-align: left; vertical-align: top; }
th { border-bottom: 2px solid #999; }
td { border-bottom: 1px solid #e4e4e4; }
tbody tr:hover { background: #f3f6fa; }
.number { text-align: right; white-space: nowrap; }
</style>
<h1>strsolve-bench report</h1>"""


def write_report(board: Scoreboard, folder: Path, baseline: str) -> None:
    first, rest = overview(board, baseline), particulars(board)
    cactus = plots.cactus(board)
    scatters = [plots.scatter(board, baseline, name) for name in board.solvers if name != baseline]
    document = [
        f"# strsolve-bench report\n\n{headline(board)}\n\n![Cactus plot](cactus.svg)\n",
        *map(markdown, [*first, *rest]),
    ]
    page = [_PAGE_HEAD, f"<p>{html_text(headline(board))}</p>", cactus, *map(_html, first)]
    if scatters:
        page += ["<h2>File by file</h2>"]
        page += [f"<p>Above the diagonal, {html_text(baseline)} is faster.</p>", *scatters]
    page += [*map(_html, rest), "</html>\n"]
    (folder / "report.md").write_text("\n".join(document), encoding="utf-8")
    (folder / "report.html").write_text("\n".join(page), encoding="utf-8")
    (folder / "cactus.svg").write_text(cactus, encoding="utf-8")
    results = (result for row in board.by_file.values() for result in row.values())
    _write_csv(folder / "results.csv", RunResult, results)
    _write_csv(folder / "scores.csv", Score, board.ranking())


def _html(table: ReportTable) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        openings = (
            f'{tag} class="number"' if i in table.numeric else tag for i in range(len(cells))
        )
        inside = (f"<{opening}>{html_text(cell)}</{tag}>" for opening, cell in zip(openings, cells))
        return f"<tr>{''.join(inside)}</tr>"

    body = "\n".join(row("td", cells) for cells in table.rows)
    html = (
        f'<div class="scroll"><table><thead>{row("th", table.header)}</thead>\n'
        f"<tbody>{body}</tbody></table></div>"
    )
    if len(table.rows) > _LONGEST_OPEN_TABLE:
        html = f"<details><summary>{len(table.rows)} rows</summary>{html}</details>"
    note = f"<p>{html_text(table.note)}</p>" if table.note else ""
    return f"<h2>{html_text(table.title)}</h2>\n{html}{note}"


def _write_csv(
    path: Path, kind: type[RunResult | Score], records: Iterable[RunResult | Score]
) -> None:
    header = [field.name for field in fields(kind)]
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(header)
        writer.writerows([_csv_cell(getattr(r, name)) for name in header] for r in records)


def _csv_cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from reading text as a formula."""
    if isinstance(value, list):
        value = " ".join(value)
    if isinstance(value, float):
        return round(value, 6)
    if not isinstance(value, str):
        return value
    text = printable(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text

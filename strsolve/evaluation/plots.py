"""Cactus and scatter plots as SVG text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from strsolve.evaluation.records import RunResult
from strsolve.evaluation.scores import VIRTUAL_BEST, Scoreboard
from strsolve.evaluation.tables import html_text

# Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DASHES = ("none", "8 3", "8 3 2 3")
_GREY = "#777777"
_MOST_TOOLTIPS = 5000


@dataclass(frozen=True)
class _Axis:
    """Maps `low`..`high` to the pixels `start`..`end`."""

    low: float
    high: float
    start: float
    end: float
    logarithmic: bool
    title: str

    def pixel(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            share = math.log(value / self.low) / math.log(self.high / self.low)
        else:
            share = (value - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self) -> list[tuple[float, str]]:
        if self.logarithmic:
            powers = range(round(math.log10(self.low)), math.floor(math.log10(self.high)) + 1)
            return [(self.pixel(10**power), f"{10**power:g}") for power in powers]
        steps = (digit * 10**power for power in range(10) for digit in (1, 2, 5))
        step = next(step for step in steps if self.high / step <= 8)
        return [(self.pixel(value), str(value)) for value in range(0, int(self.high) + 1, step)]


def cactus(board: Scoreboard) -> str:
    """For each solver, the time of its n-th fastest solved file against n."""
    curves = {
        score.solver: sorted(_solved_times(board.columns[score.solver].values()))
        for score in board.ranking()
    }
    labels = {name: f"{name} ({len(times)})" for name, times in curves.items()}
    limit = board.results.settings.timeout
    low = _floor([time for times in curves.values() for time in times], limit)
    x = _Axis(0, max(1, len(board.by_file)), 64, 584, False, "files solved")
    y = _Axis(low, limit, 352, 16, True, "wall time per file (s)")
    parts = _frame(x, y)
    for row, (name, times) in enumerate(curves.items()):
        colour, dashes = _style(board, name)
        pen = f'fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"'
        points = dict.fromkeys(f"{x.pixel(n)},{y.pixel(t)}" for n, t in enumerate(times, 1))
        parts.append(f'<polyline points="{" ".join(points)}" {pen}/>')
        if times:
            parts.append(_dot(x.pixel(len(times)), y.pixel(times[-1]), colour, labels[name]))
        parts.append(f'<path d="M600 {28 + 20 * row}h24" {pen}/>')
        parts.append(_text(630, 32 + 20 * row, labels[name], "start"))
    width = 640 + 8 * max(map(len, labels.values()))
    return _svg(width, max(400, 40 + 20 * len(curves)), "Cactus plot", parts)


def scatter(board: Scoreboard, baseline: str, solver: str) -> str:
    """A dot a file. A file that a solver did not solve lies on that solver's outer line."""
    across, up = board.columns[baseline], board.columns[solver]
    pairs = [(result, up[file]) for file, result in across.items() if file in up]
    limit = board.results.settings.timeout
    low = _floor(_solved_times(result for pair in pairs for result in pair), limit)
    x = _Axis(low, limit, 64, 384, True, f"{baseline} (s)")
    y = _Axis(low, limit, 368, 48, True, f"{solver} (s)")
    right, top = x.end + 16, y.end - 16
    parts = _frame(x, y)
    parts.append(
        f'<path d="M{x.start} {y.start}L{x.end} {y.end}M{x.start} {top}H{right}V{y.start}" '
        f'fill="none" stroke="{_GREY}" stroke-dasharray="3 3"/>'
    )
    parts.append(_text(x.start - 6, top + 4, "unsolved", "end"))
    parts.append(_text(right + 16, y.start, "unsolved", "start", upright=True))
    colours = {"sat": _COLOURS[0], "unsat": _COLOURS[1], "other": _GREY}
    dots: dict[str, None] = {}  # Without tooltips, many coincide.
    for a, b in pairs:
        answers = {answer for r in (a, b) if r.verdict == "solved" for answer in r.answers}
        tooltip = f"{a.file}: {_summary(a)}, {_summary(b)}" if len(pairs) <= _MOST_TOOLTIPS else ""
        dot = _dot(
            x.pixel(a.wall) if a.verdict == "solved" else right,
            y.pixel(b.wall) if b.verdict == "solved" else top,
            colours[answers.pop() if len(answers) == 1 else "other"],
            tooltip,
        )
        dots[dot] = None
    parts += ['<g fill-opacity="0.55">', *dots, "</g>"]
    for column, (label, colour) in enumerate(colours.items()):
        parts.append(_dot(150 + 64 * column, 12, colour, ""))
        parts.append(_text(158 + 64 * column, 16, label, "start"))
    return _svg(428, 416, f"{solver} against {baseline}", parts)


def _solved_times(results: Iterable[RunResult]) -> list[float]:
    return [result.wall for result in results if result.verdict == "solved"]


def _summary(result: RunResult) -> str:
    outcome = f"{result.wall:.3f} s" if result.verdict == "solved" else result.verdict
    return f"{result.solver} {outcome}"


def _floor(times: Sequence[float], limit: float) -> float:
    """The power of ten at which a time axis starts."""
    return 10.0 ** math.floor(math.log10(min([limit / 10, *times])))


def _style(board: Scoreboard, name: str) -> tuple[str, str]:
    if name == VIRTUAL_BEST:
        return _GREY, "2 3"
    cycle, colour = divmod(board.solvers.index(name), len(_COLOURS))
    return _COLOURS[colour], _DASHES[cycle % len(_DASHES)]


def _frame(x: _Axis, y: _Axis) -> list[str]:
    parts = []
    for pixel, label in x.ticks():
        parts.append(f'<path d="M{pixel} {y.start}V{y.end}" stroke="#e4e4e4"/>')
        parts.append(_text(pixel, y.start + 16, label, "middle"))
    for pixel, label in y.ticks():
        parts.append(f'<path d="M{x.start} {pixel}H{x.end}" stroke="#e4e4e4"/>')
        parts.append(_text(x.start - 6, pixel + 4, label, "end"))
    return [
        *parts,
        f'<path d="M{x.start} {y.end}V{y.start}H{x.end}V{y.end}z" fill="none" stroke="#999999"/>',
        _text((x.start + x.end) / 2, y.start + 38, x.title, "middle"),
        _text(16, (y.start + y.end) / 2, y.title, "middle", upright=True),
    ]


def _text(x: float, y: float, text: str, anchor: str, upright: bool = False) -> str:
    turn = f' transform="rotate(-90 {x} {y})"' if upright else ""
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}"{turn}>{html_text(text)}</text>'


def _dot(x: float, y: float, colour: str, tooltip: str) -> str:
    title = f"<title>{html_text(tooltip)}</title>" if tooltip else ""
    return f'<circle cx="{x}" cy="{y}" r="3" fill="{colour}">{title}</circle>'


def _svg(width: int, height: int, label: str, parts: Sequence[str]) -> str:
    """It has its own white ground, so that it also reads on a dark page."""
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="#222222" '
        f'role="img" aria-label="{html_text(label)}">'
    )
    ground = f'<rect width="{width}" height="{height}" fill="#ffffff"/>'
    return "\n".join([opening, ground, *parts, "</svg>\n"])

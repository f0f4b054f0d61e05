"""Read an `index.csv`, however an editor or a spreadsheet saved it."""

from __future__ import annotations

import csv
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from smtlib_frontend.decoding import decode_whole
from strsolve.evaluation.records import DECISIVE, BenchError, Benchmark

_COLUMNS = ("file", "family", "tier", "expected")


def nearest_index(folder: Path) -> Path | None:
    """Passes over a table that has nothing to do with benchmarks."""
    for candidate in (parent / "index.csv" for parent in (folder, *folder.parents)):
        if candidate.is_file():
            text = decode_whole(candidate.read_bytes())
            if re.search(r"(?i)\.smt2|\b(un)?sat\b", text) or _header(text) or not text.strip():
                return candidate
    return None


def read_index(index: Path) -> dict[Path, Benchmark]:
    labelled: dict[Path, Benchmark] = {}
    absent, unread = [], []
    for line, row, cells in _rows(index):
        where, expected = f"{index}, line {line}", row["expected"].lower()
        matches = list(_files_named(row["file"], index.parent))
        if expected not in (*DECISIVE, "unknown", ""):
            raise BenchError(f"{where}: {row['expected']!r} is not sat, unsat or unknown")
        if not matches:
            absent.append(f"{where}: there is no file {row['file']!r}")
        if not expected and any(cell.lower() in DECISIVE for cell in cells):
            unread.append(f"{where}: an answer outside the column 'expected' is not used")
        for path, name in matches:
            earlier = labelled[path].expected if path in labelled else None
            answer = expected if expected in DECISIVE else earlier
            if earlier and answer != earlier:
                raise BenchError(f"{where}: an earlier line expects {earlier} of {name}")
            family = row["family"] or path.parent.name
            labelled[path] = Benchmark(path, name, family, row["tier"], answer)
    if not labelled:
        example = f" ({absent[0]}; a path starts at the index)" if absent else ""
        raise BenchError(f"no row of {index} names a file{example}")
    for notes in filter(None, (absent, unread)):
        print(f"strsolve-bench: {notes[0]} (rows like this: {len(notes)})", file=sys.stderr)
    return labelled


def _header(text: str) -> tuple[int, str, list[str]] | None:
    """The line, separator and names of the first row that has the most of our columns."""
    found, most = None, 0
    for number, line in enumerate(io.StringIO(text, newline=""), 1):
        for separator in ",;\t|" if "file" in line.lower() and len(line) < 10_000 else "":
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            names = [_trimmed(cell).lower() for cell in cells]
            known = len(set(names) & set(_COLUMNS))
            if "file" in names and known > most:
                found, most = (number, separator, names), known
    return found


def _rows(index: Path) -> Iterator[tuple[int, dict[str, str], list[str]]]:
    """Each row's line, its cells in our columns, and all its cells."""
    text = decode_whole(index.read_bytes())
    header = _header(text)
    if header is None:
        raise BenchError(f"{index} has no column named 'file'")
    start, separator, names = header
    for column in _COLUMNS:
        if names.count(column) > 1:
            raise BenchError(f"{index}, line {start}: two columns are named {column!r}")
    lines = io.StringIO(text, newline="").readlines()[start:]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for raw in reader:
            line, cells = start + reader.line_num, [_trimmed(cell) for cell in raw]
            if any(re.search(r"[\r\n].*\.smt2", cell) for cell in cells):
                raise BenchError(f"{index}, line {line}: an unclosed quote hides the rows above")
            if any(cells) and [cell.lower() for cell in cells] != names:
                yield line, dict.fromkeys(_COLUMNS, "") | dict(zip(names, cells)), cells
    except csv.Error as error:
        raise BenchError(f"{index}, line {start + reader.line_num}: {error}") from None


def _trimmed(cell: str) -> str:
    return cell.replace("\ufeff", "").replace("\u200b", "").strip()


def _files_named(name: str, folder: Path) -> Iterator[tuple[Path, str]]:
    """The files that a cell names, each with the first spelling that finds one."""
    portable = name.replace("\\", "/")
    spellings = [name, portable, *(unicodedata.normalize(f, portable) for f in ("NFC", "NFD"))]
    spellings += [os.fsdecode(portable.encode(code, "replace")) for code in ("utf-8", "cp1252")]
    for spelling in dict.fromkeys(spellings):
        paths = [base / spelling for base in (folder, folder / "files")]
        if found := [path for path in paths if os.path.isfile(path)]:
            # As the search finds it, and as it is reached through a link to a folder.
            for path in found:
                yield from ((each, spelling) for each in (path, path.parent.resolve() / path.name))
            return

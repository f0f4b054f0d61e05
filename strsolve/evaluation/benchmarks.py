"""Find benchmark files, label them from an `index.csv`, filter and sample them."""

from __future__ import annotations

import hashlib
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from strsolve.evaluation.index import nearest_index, read_index
from strsolve.evaluation.records import BenchError, Benchmark


def find(paths: Sequence[Path], index: Path | None = None) -> list[Benchmark]:
    """Every given file and every `*.smt2` under a given folder, once each, sorted by name."""
    indexes: dict[Path, dict[Path, Benchmark]] = {}
    found: dict[Path, Benchmark] = {}
    for given in paths:
        root = _absolute(given)
        if not root.exists():
            raise BenchError(f"{given}: no such file or folder")
        folder = root if root.is_dir() else root.parent
        listing = index or nearest_index(folder)
        if listing and listing not in indexes:
            indexes[listing] = read_index(_absolute(listing))
        labelled = indexes[listing] if listing else {}
        for path in filter(Path.is_file, root.rglob("*.smt2")) if root.is_dir() else [root]:
            found.setdefault(path, labelled.get(path) or _unlabelled(path, folder))
    uses = Counter(benchmark.name for benchmark in found.values())
    named = (b if uses[b.name] == 1 else replace(b, name=str(b.path)) for b in found.values())
    return sorted(named, key=lambda benchmark: benchmark.name)


def select(
    benchmarks: Sequence[Benchmark], families: Sequence[str], tiers: Sequence[str]
) -> list[Benchmark]:
    """Keep the given families and tiers. A name that no file has is taken for a typo."""
    _require_known("family", families, {b.family for b in benchmarks})
    _require_known("tier", tiers, {b.tier for b in benchmarks})
    return [
        b
        for b in benchmarks
        if (not families or b.family in families) and (not tiers or b.tier in tiers)
    ]


def sample(benchmarks: Sequence[Benchmark], count: int, seed: int) -> list[Benchmark]:
    """Draw by a hash of each name, so that a larger sample contains a smaller one."""

    def ticket(benchmark: Benchmark) -> bytes:
        return hashlib.sha256(os.fsencode(f"{seed}:{benchmark.name}")).digest()

    return sorted(sorted(benchmarks, key=ticket)[:count], key=lambda benchmark: benchmark.name)


def _absolute(path: Path) -> Path:
    """Resolve folders only: a link to a file keeps its own name and family."""
    return path.resolve() if path.is_dir() else path.parent.resolve() / path.name


def _require_known(what: str, wanted: Sequence[str], known: set[str]) -> None:
    for name in wanted:
        if name not in known:
            choices = ", ".join(sorted(known - {""})) or "none"
            raise BenchError(f"no file has the {what} {name!r} (found: {choices})")


def _unlabelled(path: Path, folder: Path) -> Benchmark:
    inside = path.relative_to(folder)
    family = inside.parts[0] if len(inside.parts) > 1 else folder.name
    return Benchmark(path, str(folder.name / inside), family)

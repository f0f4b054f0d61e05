#!/usr/bin/env python3
"""Build an sdist and a portable compiled wheel, and try each in an empty environment.

The wheel is built from the sdist, which shows that the sdist is whole. On Linux, auditwheel checks
what the wheel links to and gives it its manylinux tag.
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="default: dist")
    out = parser.parse_args().out
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        try:
            sdist, wheel = build(scratch)
            # The wheel has shown that the sdist compiles, so this tries its other way to install.
            try_out(sdist, scratch / "from sdist", "pure Python", {"STRSOLVE_PURE": "1"})
            try_out(wheel, scratch / "from wheel", "compiled", {})
        except subprocess.CalledProcessError as error:
            sys.exit(f"{error}\n{error.stdout}{error.stderr}")
        out.mkdir(parents=True, exist_ok=True)
        for path in (sdist, wheel):
            print(shutil.copy(path, out))


def build(scratch: Path) -> tuple[Path, Path]:
    is_linux = sys.platform == "linux"
    tools = new_environment(scratch / "tools")
    run([tools / "pip", "install", "build", *(["auditwheel", "patchelf"] if is_linux else [])])
    built = scratch / "built"
    run([tools / "python", "-m", "build", "--outdir", built, ROOT], {"STRSOLVE_PORTABLE": "1"})
    (sdist,), (wheel,) = built.glob("*.tar.gz"), built.glob("*.whl")
    if is_linux:
        path = {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
        run([tools / "auditwheel", "repair", "--wheel-dir", scratch / "repaired", wheel], path)
        (wheel,) = (scratch / "repaired").glob("*.whl")
    return sdist, wheel


def try_out(package: Path, home: Path, build: str, settings: dict[str, str]) -> None:
    commands = new_environment(home)
    run([commands / "python", "-m", "pip", "install", package], settings)
    print(run([commands / "python", "-I", ROOT / "scripts" / "try_installed.py", build]), end="")


def new_environment(home: Path) -> Path:
    """The folder of its commands."""
    venv.create(home, with_pip=True)
    return home / ("Scripts" if os.name == "nt" else "bin")


def run(command: list[str | Path], settings: dict[str, str] | None = None) -> str:
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment = inherited | (settings or {})
    return subprocess.run(
        command, env=environment, capture_output=True, text=True, check=True
    ).stdout


if __name__ == "__main__":
    main()

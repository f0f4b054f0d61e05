#!/usr/bin/env python3
"""Build an SMT-COMP submission: strsolve, its dependencies and this Python, in one archive.

The machine that runs it needs only Linux on the same architecture, with a C library no older
than this machine's.
"""

from __future__ import annotations

import argparse
import compileall
import hashlib
import py_compile
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parent
UNUSED_STANDARD_LIBRARY = (
    *("__pycache__", "site-packages", "dist-packages", "config-*", "test", "ensurepip", "venv"),
    *("idlelib", "tkinter", "turtledemo", "lib2to3", "pydoc_data", "sqlite3", "curses", "dbm"),
    *("_test*", "_tkinter*", "_sqlite3*", "_curses*", "_dbm*", "_gdbm*", "readline*", "nis.*"),
    *("_ssl*", "_hashlib*", "_crypt*", "sitecustomize.py"),
)
# These belong to the C library and must match the loader of the machine that runs them.
SYSTEM_LIBRARY = re.compile(r"(ld-|lib(c|m|dl|rt|util|pthread|resolv)\.so)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path, help="the .tar.gz file to write")
    parser.add_argument(
        "--source",
        default=f"git+{SCRIPTS.parent.as_uri()}",
        help="what pip installs, such as a wheel (default: this checkout's last commit)",
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch, "strsolve")
        try:
            install_solver(options.source, root / "packages")
            copy_python(root / "python")
            copy_shared_libraries(root)
            precompile(root)
            shutil.copy(SCRIPTS / "smtcomp_run.sh", root / "run")
            (root / "run").chmod(0o755)
            # Moved first, so that nothing can depend on where it was put together.
            root = root.rename(Path(scratch, "moved"))
            print(run_in_empty_environment(root, "--version"), end="")
            try_out(root)
        except subprocess.CalledProcessError as error:
            sys.exit(f"{error}\n{error.stderr or ''}")
        options.archive.parent.mkdir(parents=True, exist_ok=True)
        with tarfile.open(options.archive, "w:gz", compresslevel=6) as archive:
            archive.add(root, "strsolve", filter=without_owner)
    print(f"{options.archive}: sha256 {hashlib.sha256(options.archive.read_bytes()).hexdigest()}")


def install_solver(source: str, packages: Path) -> None:
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile"]
    subprocess.run([*pip, "--target", str(packages), source], check=True)
    shutil.rmtree(packages / "bin", ignore_errors=True)  # They name this machine's Python.
    for origin in packages.glob("*.dist-info/direct_url.json"):
        origin.unlink()


def copy_python(home: Path) -> None:
    library = home / sys.platlibdir / f"python{sysconfig.get_python_version()}"
    unused = shutil.ignore_patterns(*UNUSED_STANDARD_LIBRARY)
    shutil.copytree(
        sysconfig.get_path("stdlib"), library, ignore=unused, ignore_dangling_symlinks=True
    )
    (home / "bin").mkdir()
    shutil.copy(interpreter(), home / "bin" / "python")


def interpreter() -> Path:
    return Path(sys.executable).resolve()


def copy_shared_libraries(root: Path) -> None:
    """Add what the interpreter and the extension modules load from outside the archive."""
    binaries = [str(path) for path in (interpreter(), *root.rglob("*.so"))]
    listing = subprocess.run(["ldd", *binaries], capture_output=True, text=True).stdout
    libraries = root / "python" / "lib"
    libraries.mkdir(exist_ok=True)
    for name, path in set(re.findall(r"(\S+) => (/.*) \(0x", listing)):
        if not SYSTEM_LIBRARY.match(Path(name).name) and not Path(path).is_relative_to(root):
            shutil.copy(path, libraries / Path(name).name)


def precompile(root: Path) -> None:
    """The competition's folders are read-only, and unpacking may change file times."""
    mode = py_compile.PycInvalidationMode.UNCHECKED_HASH
    compileall.compile_dir(root, quiet=2, stripdir=str(root), invalidation_mode=mode)


def try_out(root: Path) -> None:
    """Both queries need arithmetic, so they load the bundled z3 library."""
    script = (
        "(set-logic QF_SLIA)(declare-const x String)(declare-const y String)(declare-const n Int)"
        '(assert (str.in_re x (re.* (str.to_re "ab"))))(assert (> (str.len y) n 3))'
        "(assert (= (str.len x) (+ (* 2 n) (str.len y))))(check-sat)"
        "(assert (= (mod (str.len y) 2) 1))(check-sat)\n"
    )
    answers = run_in_empty_environment(root, script=script).split()
    if answers != ["sat", "unsat"]:
        sys.exit(f"the packaged solver answered {answers}, not sat and unsat")


def run_in_empty_environment(root: Path, *arguments: str, script: str = "") -> str:
    with tempfile.TemporaryDirectory() as empty:
        command = [str(root / "run"), *arguments]
        return subprocess.run(
            command, input=script, cwd=empty, env={}, capture_output=True, text=True, check=True
        ).stdout


def without_owner(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = ""
    return entry


if __name__ == "__main__":
    main()

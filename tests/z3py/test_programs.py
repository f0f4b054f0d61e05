"""Programs in the manner of z3's guide print the same on z3 and on strsolve."""

import contextlib
import io
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.dialogue import ENVIRONMENT

PROGRAMS = sorted((Path(__file__).parent / "programs").glob("*.py"))


def printed(path, module):
    """A context of its own keeps one run's declarations from the next."""
    import z3

    source = path.read_text(encoding="utf-8").replace("from z3 import", f"from {module} import")
    earlier, z3.z3._main_ctx = z3.z3._main_ctx, None
    try:
        with contextlib.redirect_stdout(io.StringIO()) as output:
            exec(compile(source, path, "exec"), {})
    finally:
        z3.z3._main_ctx = earlier
    return output.getvalue()


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_the_output_is_z3_s(path):
    ours = printed(path, "strsolve.z3")
    assert ours == printed(path, "z3")
    assert "unknown" not in ours and "failed" not in ours


def run(*arguments, folder):
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=ENVIRONMENT, cwd=folder)
    return done.returncode, done.stdout, done.stderr


LIBRARY = """
import sys, z3
from z3 import Solver, String
def main():
    s = String("s")
    solver = Solver()
    solver.add(s + s == sys.argv[1])
    print(solver.check(), solver.model()[s], z3.z3.Solver.__module__, type(solver).__module__)
    z3.prove(z3.Length(s) >= 0)
    sys.exit(3)
if __name__ == "__main__":
    main()
"""
EXPECTED = (3, 'sat "ab" strsolve.z3.solver strsolve.z3.solver\nproved\n', "")


def test_a_script_runs_unchanged_with_its_arguments_and_neighbours(tmp_path):
    (tmp_path / "program").mkdir()
    (tmp_path / "program" / "library.py").write_text(LIBRARY)
    (tmp_path / "program" / "script.py").write_text("import library\nlibrary.main()")
    assert run("-m", "strsolve.z3", "program/script.py", "abab", folder=tmp_path) == EXPECTED


def test_a_module_runs_unchanged(tmp_path):
    (tmp_path / "library.py").write_text(LIBRARY)
    assert run("-m", "strsolve.z3", "-m", "library", "abab", folder=tmp_path) == EXPECTED


def test_install_serves_a_library(tmp_path):
    (tmp_path / "library.py").write_text(LIBRARY)
    program = "import strsolve.z3 as s; s.install(); s.install(); import library; library.main()"
    assert run("-c", program, "abab", folder=tmp_path) == EXPECTED


def test_a_missing_script_is_reported(tmp_path):
    expected = (2, "", "strsolve.z3: no such file: absent.py\n")
    assert run("-m", "strsolve.z3", "absent.py", folder=tmp_path) == expected


@pytest.mark.parametrize("name", ["absent", "absent.part", "package", ".relative"])
def test_a_module_that_cannot_be_run_is_reported(name, tmp_path):
    (tmp_path / "package").mkdir()
    status, _, message = run("-m", "strsolve.z3", "-m", name, folder=tmp_path)
    assert status == 2 and message.startswith("strsolve.z3: ") and message.count("\n") == 1


def test_a_failed_import_of_the_program_keeps_its_traceback(tmp_path):
    (tmp_path / "library.py").write_text("import absent")
    status, _, message = run("-m", "strsolve.z3", "-m", "library", folder=tmp_path)
    assert status == 1 and 'library.py", line 1' in message

import ast
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from strsolve.cli.arguments import Arguments, UsageError
from strsolve.cli.packages import EMPTY_PACKAGES
from tests.support.dialogue import COMMAND, ENDLESS, ENVIRONMENT, dialogue, run_command

SCRIPT = '(declare-const x String)\n(assert (= x "é"))\n(assert (= (str.len x) 1))\n(check-sat)\n'


def test_version_and_help():
    assert run_command("--version")[1].endswith(("(compiled)\n", "(pure Python)\n"))
    status, output, _ = run_command("--help")
    assert status == 0
    assert "-T:SEC" in output


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows(tmp_path, encoding):
    path = tmp_path / "a=b.smt2"
    path.write_text(SCRIPT, encoding, newline="\r\n")
    status, output, errors = run_command("-model", path)
    assert (status, output) == (0, 'sat\n(\n  (define-fun x () String "\\u{e9}")\n)\n')
    assert ("Windows-1252" in errors) == (encoding == "cp1252")


def test_after_an_error_a_file_gets_unknown_and_a_dialogue_goes_on(tmp_path):
    path = tmp_path / "bad.smt2"
    path.write_text("(assert y)(check-sat)")
    error = "(error \"line 1 column 9: unknown symbol 'y'\")\n"
    assert run_command(path) == (1, error + "unknown\n", "")
    assert run_command("-", stdin=path.read_bytes()) == (1, error + "sat\n", "")


def test_an_unusable_file_is_named(tmp_path):
    for path in (tmp_path / "missing.smt2", tmp_path):
        status, output, errors = run_command(path)
        assert (status, output) == (2, "")
        assert errors.startswith(f"strsolve: {path}: ")


@pytest.mark.parametrize(
    "words",
    ["--nonsense", "-x", "-T:soon", "-t:-1", "--timeout", "--timeout nan", "--lang sygus", "a b"],
)
def test_a_bad_command_line(words):
    with pytest.raises(UsageError):
        Arguments(words.split())


@pytest.mark.parametrize(
    "words", ["--timeout 1.5", "--timeout=1.5", "-t:1500", "--tlimit-per 1500", "timeout=1500"]
)
def test_spellings_of_the_limit_for_a_check(words):
    arguments = Arguments([*words.split(), "--seed", "3", "--no-strings-exp", "--", "-file"])
    assert (arguments.options.seconds_for_a_check(), arguments.path) == (1.5, "-file")


def test_the_solver_is_usable_after_a_check_runs_out_of_time():
    with dialogue("--timeout 0.1") as solver:
        assert solver.ask(f"(push){ENDLESS}(check-sat)") == "unknown"
        assert solver.ask("(get-info :reason-unknown)") == '(:reason-unknown "timeout")'
        assert solver.ask("(pop)(set-option :timeout 0)" + SCRIPT) == "sat"


@pytest.mark.parametrize("text", ["", ENDLESS + "(check-sat)"], ids=["waiting", "solving"])
def test_the_limit_for_the_whole_run(text):
    with dialogue("-T:0.4") as solver:
        assert solver.ask(text) == "timeout"
        assert solver.finish() == (0, b"")


@pytest.mark.parametrize("text", ["", ENDLESS + "(check-sat)"], ids=["waiting", "solving"])
def test_an_interrupt_ends_it_quietly(text):
    with dialogue() as solver:
        assert solver.ask('(echo "ready")' + text) == "ready"
        time.sleep(2 if text else 0)  # By then, it is nearly always inside z3.
        solver.process.send_signal(signal.SIGINT)
        assert solver.finish() in [(-signal.SIGINT, b""), (130, b"")]


def test_a_closed_pipe_ends_it_quietly():
    with dialogue() as solver:
        solver.process.stdout.close()
        solver.tell("(check-sat)")
        assert solver.process.wait(60) == 0
        assert solver.process.stderr.read() == b""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_running_out_of_memory_is_an_error(tmp_path):
    path = tmp_path / "large.smt2"
    path.write_text("(assert (and " + "true " * 2_000_000 + "))(check-sat)")
    assert run_command("-memory:50", path) == (1, '(error "out of memory")\n', "")


def test_responses_can_go_to_a_file(tmp_path):
    script = f'(set-option :regular-output-channel "{tmp_path / "out"}")(check-sat)'
    assert run_command(stdin=script.encode()) == (0, "", "")
    assert (tmp_path / "out").read_text() == "sat\n"


def test_a_regex_problem_imports_nothing_slow():
    program = (
        "import sys; print(*sys.modules, flush=True); from strsolve.cli.main import main; main()"
    )
    script = '(declare-const x String)(assert (str.in_re x (re.+ (re.range "a" "z"))))(check-sat)'
    command = [sys.executable, "-X", "importtime", "-c", program]
    done = subprocess.run(command, input=script, capture_output=True, text=True, env=ENVIRONMENT)
    at_start, answer = done.stdout.splitlines()
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    slow = {"argparse", "collections", "ctypes", "_ctypes", "enum", "re", "typing", "z3"}
    assert answer == "sat"
    assert "strsolve.cli.main" in imported
    assert not (imported - set(at_start.split())) & slow


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize("arguments", [["--help"], []])
def test_a_full_disk_is_reported(arguments):
    with open("/dev/full", "wb") as full:
        done = subprocess.run(
            [*COMMAND, *arguments], input=b"(check-sat)", stdout=full, stderr=subprocess.PIPE
        )
    assert done.returncode == 2
    assert done.stderr == b"strsolve: input or output: No space left on device\n"


def test_the_packages_that_start_up_skips_have_nothing_to_run():
    for name in EMPTY_PACKAGES:
        source = Path(__file__).parents[2].joinpath(*name.split("."), "__init__.py")
        module = ast.parse(source.read_text())
        assert ast.get_docstring(module) and len(module.body) == 1, name

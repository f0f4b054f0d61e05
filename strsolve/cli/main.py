"""The entry point. Start-up is most of a typical run, so everything is imported when needed."""

from __future__ import annotations

import os
import sys

from smtlib_frontend.hints import TYPE_CHECKING, Final, NoReturn
from strsolve.cli.packages import enter_empty_packages
from strsolve.cli.process import prepare, set_limits

if TYPE_CHECKING:
    from strsolve.cli.arguments import Arguments

_ERROR: Final = 1
_UNUSABLE: Final = 2
_INTERRUPTED: Final = 130


def main() -> NoReturn:
    prepare()
    enter_empty_packages()
    try:
        status = _run(sys.argv[1:])
        if sys.stdout is not None:
            sys.stdout.flush()
    except KeyboardInterrupt:
        status = _INTERRUPTED
    except BrokenPipeError:
        status = 0
    except OSError as error:
        status = _complain(f"{error.filename or 'input or output'}: {error.strerror}")
    os._exit(status)


def _run(words: list[str]) -> int:
    from strsolve.cli.arguments import HELP, Arguments, UsageError

    try:
        arguments = Arguments(words)
    except UsageError as mistake:
        return _complain(f"{mistake} (see strsolve --help)")
    if arguments.wants_help or arguments.wants_version:
        print(HELP if arguments.wants_help else _version())
        return 0
    return _solve(arguments)


def _solve(arguments: Arguments) -> NoReturn:
    from strsolve.cli.output import Output
    from strsolve.cli.script import open_session, run_commands

    output = Output(arguments.options)
    if arguments.seconds_in_all:
        output.stop_at(arguments.options.started + arguments.seconds_in_all)
    session, source = open_session(arguments)
    if arguments.proof_path is not None:
        from strsolve.cli.proof import start_proof_file

        start_proof_file(arguments.proof_path, source)
    if not set_limits(arguments.megabytes):
        _complain("this system cannot limit memory, so -memory has no effect")
    try:
        run_commands(session, source, output, arguments.proof_path is not None)
        if arguments.proof_path is not None:
            from strsolve.cli.proof import finish_proof_file

            finish_proof_file(arguments.proof_path, session)
        if arguments.wants_statistics:
            output.write(session.statistics())
    except MemoryError:
        os.write(1, b'(error "out of memory")\n')
        os._exit(_ERROR)
    # Returning would free every term, one by one.
    os._exit(_ERROR if session.has_failed else 0)


def _version() -> str:
    from smtlib_frontend import terms
    from strsolve.version import VERSION

    build = "pure Python" if str(terms.__file__).endswith(".py") else "compiled"
    return f"strsolve {VERSION} ({build})"


def _complain(message: str) -> int:
    print(f"strsolve: {message}", file=sys.stderr, flush=True)
    return _UNUSABLE

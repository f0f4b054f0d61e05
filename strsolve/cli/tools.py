"""What `strsolve-regex` and `strsolve-logic` share."""

from __future__ import annotations

import io
import os
import sys
from argparse import ArgumentTypeError
from collections.abc import Callable

_ERROR, _INTERRUPTED = 2, 130


def exit_status(name: str, run: Callable[[], int], refusal: type[Exception]) -> int:
    """Runs a command. A `refusal`, or an error of input or output, becomes a message."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = run()
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # Python flushes again at exit, which must not fail.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (OSError, MemoryError, refusal) as error:
        print(f"{name}: {str(error) or 'out of memory'}", file=sys.stderr)
    except KeyboardInterrupt:
        return _INTERRUPTED
    return _ERROR


def seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"'{text}' is not a positive number of seconds")

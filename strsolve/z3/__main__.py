"""`python -m strsolve.z3 script.py ARGS...` runs a z3py program on strsolve."""

import os
import runpy
import sys
from traceback import walk_tb

from strsolve.z3 import install

_USAGE = "usage: python -m strsolve.z3 (SCRIPT | -m MODULE) [ARGUMENT]..."


def main() -> int:
    words = sys.argv[1:]
    if words[:1] in (["-h"], ["--help"]):
        print(_USAGE)
        return 0
    if words[:1] == ["-m"] and len(words) > 1:
        install()
        sys.argv = words[1:]
        try:
            runpy.run_module(words[1], run_name="__main__", alter_sys=True)
        except ImportError as error:
            # An import that fails inside the program is the program's to report.
            frames = [frame for frame, _ in walk_tb(error.__traceback__)]
            if any(frame.f_globals is not vars(runpy) for frame in frames[1:]):
                raise
            print(f"strsolve.z3: {error}", file=sys.stderr)
            return 2
    elif words and os.path.exists(words[0]):
        install()
        sys.argv = words
        if not sys.flags.safe_path:  # As `python SCRIPT` does, in place of the current folder.
            sys.path[0] = os.path.dirname(os.path.realpath(words[0]))
        runpy.run_path(words[0], run_name="__main__")
    else:
        is_path = words and not words[0].startswith("-")
        print(f"strsolve.z3: no such file: {words[0]}" if is_path else _USAGE, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())

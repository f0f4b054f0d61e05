"""Each module's share of the uncompiled solver's time, which says what `setup.py` should compile.

    PYTHONPATH=. python benchmarks/module_profile.py FILE...

A file's samples are weighed by its whole time, start-up included, so a share is roughly how much
the module adds to the geometric mean. Time inside z3 is left out of the shares.
"""

import argparse
import importlib
import json
import os
import pkgutil
import signal
import time
from collections import Counter
from pathlib import Path

import strsolve

ROOT = Path(strsolve.__file__).parents[1]
START_UP_SECONDS = 0.025
INTERVAL = 0.001


def sample(path, seconds):
    """Seconds by module, and in all."""
    by_module = Counter()
    started = last = time.process_time()

    def note(number, frame):
        nonlocal last
        now = time.process_time()
        # A signal that comes during a call of z3 waits until the call returns.
        if now - last < 8 * INTERVAL and frame.f_code.co_filename.startswith(str(ROOT)):
            by_module[os.path.relpath(frame.f_code.co_filename, ROOT)] += now - last
        last = now
        if now - started > seconds:
            raise KeyboardInterrupt

    signal.signal(signal.SIGPROF, note)
    signal.setitimer(signal.ITIMER_PROF, INTERVAL, INTERVAL)
    try:
        strsolve.run(path.read_bytes())
    except KeyboardInterrupt:
        pass
    signal.setitimer(signal.ITIMER_PROF, 0)
    return by_module, time.process_time() - started


def in_child(path, seconds):
    reader, writer = os.pipe()
    if os.fork() == 0:
        try:
            os.write(writer, json.dumps(sample(path, seconds)).encode())
        finally:
            os._exit(0)
    os.close(writer)
    with open(reader) as pipe:
        text = pipe.read()
    os.wait()
    return json.loads(text) if text else ({}, 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=2, help="CPU time a file (default: 2)")
    options = parser.parse_args()
    for module in pkgutil.walk_packages(strsolve.__path__, "strsolve."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
    shares = Counter()
    for path in options.files:
        by_module, total = in_child(path, options.seconds)
        for module, spent in by_module.items():
            shares[module] += 100 * spent / (total + START_UP_SECONDS) / len(options.files)
    for module, share in shares.most_common():
        lines = (ROOT / module).read_text().count("\n")
        print(f"{share:6.2f}% {lines:5} lines  {module}")


if __name__ == "__main__":
    main()

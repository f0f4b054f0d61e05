"""MONA and Spot as oracles. Neither is needed to import this."""

import re
import subprocess


def mona_verdict(text, directory, timeout=20, optimise=False):
    """("valid", "sat" or "unsat"; the least length of an example; and of a counterexample)."""
    path = directory / "formula.mona"
    path.write_text(text)
    # Optimised, MONA sometimes contradicts its plain self on formulas with set differences.
    command = ["mona", "-q", "-o1" if optimise else "-o0", str(path)]
    output = subprocess.run(
        command, capture_output=True, text=True, timeout=timeout, check=True
    ).stdout
    lengths = []
    for kind in ("satisfying example", "counter-example"):
        found = re.search(rf"{kind} of least length \((\d+)\)", output)
        lengths.append(None if found is None else int(found.group(1)))
    verdict = "unsat" if lengths[0] is None else "valid" if lengths[1] is None else "sat"
    return verdict, *lengths


def spot_automaton(text):
    """In HOA, with Büchi acceptance."""
    return _spot("ltl2tgba", "--buchi", "--low", "-f", text)


def spot_selects(automaton, *conditions):
    """Whether an automaton in HOA meets the conditions, which are options of `autfilt`."""
    return _spot("autfilt", "--count", *conditions, given=automaton) == "1\n"


def _spot(*command, given=""):
    done = subprocess.run(command, input=given, capture_output=True, text=True, timeout=60)
    assert done.returncode in (0, 1) and not done.stderr, done.stderr  # 1: nothing was selected.
    return done.stdout

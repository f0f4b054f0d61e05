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


def spot_automaton(spot, text):
    """Translated with the least effort, which is enough for emptiness and quickest."""
    return spot.translate(text, "low", "any")


def spot_accepts(spot, automaton, word_text):
    return automaton.intersects(spot.parse_word(word_text, automaton.get_dict()).as_automaton())

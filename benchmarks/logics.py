"""strsolve's logics against MONA and Spot: agreement, solved counts and CPU time.

    python benchmarks/logics.py [mso] [ltlf] [ltl] [psl] [families] [--count N] [--timeout S]

Each tool decides whether a formula is satisfiable and whether it is valid, in a process of its
own, one at a time. Times leave out the start of Python. Exits with 1 on any disagreement.
"""

import argparse
import multiprocessing
import random
import resource
import signal
import statistics
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from subprocess import CalledProcessError, TimeoutExpired

import spot

from strsolve.base.budget import Budget
from strsolve.logics import ltl, ltlf
from strsolve.logics.mona_parser import parse_mona
from strsolve.logics.mso import Decider
from strsolve.logics.mso_semantics import holds_of_example

# Last on the path, so that the installed build is the one measured.
sys.path.append(str(Path(__file__).parents[1]))
from tests.support import logic_formulas as formulas
from tests.support.logic_oracles import mona_verdict
from tests.support.temporal import Temporal

TIMEOUT = 5.0


def cpu_seconds(function):
    """MONA is charged for its own process only, not for the Python that starts it."""
    if function is not mona:
        return time.process_time()
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return children.ru_utime + children.ru_stime


def measure(function, *arguments):
    """(result, CPU seconds), or None past the time limit. A crash of ours stops the run."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def work():
        # A limit on CPU time would make the CPU clock coarse, so the wall clock ends a run.
        signal.alarm(int(3 * TIMEOUT) + 2)
        start = cpu_seconds(function)
        try:
            result = function(*arguments)
        except (CalledProcessError, TimeoutExpired, MemoryError):
            return
        sender.send((result, cpu_seconds(function) - start))

    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    sender.close()
    try:
        outcome = receiver.recv()
    except EOFError:
        outcome = None
    child.join()
    if child.exitcode > 0:
        sys.exit(f"{function.__name__} failed on {arguments}")
    return outcome if outcome is not None and outcome[1] <= TIMEOUT else None


def verdict(example, counterexample):
    return "unsat" if example is None else "valid" if counterexample is None else "sat"


def our_mso(text):
    program = parse_mona(text)
    decider = Decider(program, Budget())
    found = decider.example(program.formula), decider.counterexample(program.formula)
    return verdict(*found), *[example and example.length for example in found]


def mso_examples_hold(text):
    """The decider's own check gives up on long examples; this one does not."""
    program = parse_mona(text)
    decider = Decider(program, Budget())
    found = decider.example(program.formula), decider.counterexample(program.formula)
    return all(
        example is None or holds_of_example(program.formula, example, Budget()) == expected
        for example, expected in zip(found, (True, False))
    )


def our_temporal(text, finite):
    """Both procedures check each witness with the direct evaluator."""
    logic = Temporal(finite)
    find = ltlf.satisfying_trace if finite else ltl.satisfying_lasso
    found = [find(logic.parse(side), logic.sequences) for side in (text, f"!({text})")]
    return verdict(*found), *[trace and logic.vocabulary.trace_text(trace) for trace in found]


def mona(text, optimise=True):
    with tempfile.TemporaryDirectory() as directory:
        return mona_verdict(text, Path(directory), 3 * TIMEOUT, optimise)


def spot_automaton(text):
    """Translated with the least effort, which is enough for emptiness and quickest."""
    return spot.translate(text, "low", "any")


def spot_accepts(automaton, word_text):
    return automaton.intersects(spot.parse_word(word_text, automaton.get_dict()).as_automaton())


def spot_verdict(text):
    automata = [spot_automaton(side) for side in (text, f"!({text})")]
    return (verdict(*[None if automaton.is_empty() else automaton for automaton in automata]),)


def spot_accepts_witnesses(text, words):
    return all(
        word is None or spot_accepts(spot_automaton(side), word)
        for side, word in zip((text, f"!({text})"), words)
    )


def compare_with_mona(ours, text, fields):
    theirs = measure(mona, text)
    if ours is None or theirs is None or ours[0][:fields] == theirs[0][:fields]:
        return theirs, []
    plain = measure(mona, text, False)
    agrees = plain is not None and plain[0][:fields] == ours[0][:fields]
    return theirs, ["MONA agrees only with -o0" if agrees else "DISAGREEMENT"]


def run_mso(text):
    ours = measure(our_mso, text)
    theirs, notes = compare_with_mona(ours, text, fields=3)
    if ours is not None:
        check = measure(mso_examples_hold, text)
        notes += ["example not checked"] if check is None else [] if check[0] else ["DISAGREEMENT"]
    return ours, theirs, notes


def run_ltlf(text):
    ours = measure(our_temporal, text, True)
    program, _ = measure(ltlf_for_mona, text)
    return ours, *compare_with_mona(ours, program, fields=1)


def ltlf_for_mona(text):
    return formulas.ltlf_in_mona(Temporal(finite=True).parse(text))


def run_ltl(text):
    ours, theirs = measure(our_temporal, text, False), measure(spot_verdict, text)
    if ours is None or theirs is None:
        return ours, theirs, []
    check = measure(spot_accepts_witnesses, text, ours[0][1:])
    agrees = ours[0][0] == theirs[0][0] and (check is None or check[0])
    return ours, theirs, [] if agrees else ["DISAGREEMENT"]


def temporal(rng, **options):
    """Conjunctions, because a single random formula is nearly always satisfiable."""
    parts = [formulas.random_temporal(rng, rng.randint(3, 10), **options) for _ in range(3)]
    return " & ".join(f"({part})" for part in parts[: rng.randint(1, 3)])


SUITES = {
    "mso": ("MONA", run_mso, lambda rng: formulas.random_mso(rng, rng.randint(3, 20))),
    "ltlf": ("MONA", run_ltlf, lambda rng: temporal(rng, finite=True)),
    "ltl": ("Spot", run_ltl, temporal),
    "psl": ("Spot", run_ltl, lambda rng: temporal(rng, regexes=True)),
}


def random_suite(name, count):
    peer, run, generate = SUITES[name]
    rows, notes = [], Counter()
    for seed in range(count):
        text = generate(random.Random(seed))
        ours, theirs, remarks = run(text)
        rows.append((ours, theirs))
        notes.update(remarks)
        if remarks or ours is None:
            print(f"{name} {seed}: {remarks} {ours} {theirs}\n  {text}", file=sys.stderr)
    both = [(ours[1], theirs[1]) for ours, theirs in rows if ours and theirs]
    solved = [sum(outcome is not None for outcome in column) for column in zip(*rows)]
    medians = [1000 * statistics.median(column) for column in zip(*both)]
    totals = [sum(column) for column in zip(*both)]
    ratio = statistics.geometric_mean(ours / theirs for ours, theirs in both)
    answers = Counter(ours[0][0] for ours, _ in rows if ours)
    print(
        f"{name}: strsolve solved {solved[0]} and {peer} {solved[1]} of {count}; {dict(answers)}\n"
        f"  on those that both solved: median {medians[0]:.1f} / {medians[1]:.1f} ms, "
        f"total {totals[0]:.1f} / {totals[1]:.1f} s, geometric mean ratio {ratio:.2f}\n"
        f"  disagreements: {notes['DISAGREEMENT']}; remarks: {dict(notes)}",
        flush=True,
    )
    return notes["DISAGREEMENT"]


def families():
    disagreements = 0
    for n in (3, 10, 20):
        for name, text in [
            ("mso", formulas.distribution_mso(n)),
            ("ltlf", formulas.distribution_ltl(n)),
            ("ltl", formulas.distribution_ltl(n)),
        ]:
            peer, run, _ = SUITES[name]
            ours, theirs, remarks = run(text)
            cells = [o and f"{o[0][0]} in {1000 * o[1]:.1f} ms" for o in (ours, theirs)]
            print(
                f"distribution, n = {n}, {name}: strsolve {cells[0]}, {peer} {cells[1]}", flush=True
            )
            disagreements += remarks.count("DISAGREEMENT")
    return disagreements


def main():
    global TIMEOUT
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("suites", nargs="*", default=[*SUITES, "families"])
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--timeout", type=float, default=TIMEOUT, help="CPU seconds a formula")
    options = parser.parse_args()
    TIMEOUT = options.timeout
    # Spot sets itself up on first use, which is no more part of its time than Python's start.
    spot_verdict("G F a")
    results = [
        families() if s == "families" else random_suite(s, options.count) for s in options.suites
    ]
    return int(any(results))


if __name__ == "__main__":
    sys.exit(main())

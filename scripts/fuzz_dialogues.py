#!/usr/bin/env python3
"""Fuzzing of push, pop, assumptions and cores, with checks that are cut short in five ways.

Exits with 1 on a wrong answer or a crash, after printing each dialogue that shows one.
"""

from __future__ import annotations

import argparse
import os
import sys
import traceback
from collections import Counter

from fuzzing.dialogues import RandomDialogue
from fuzzing.peers import PEER_NAMES, Peer

_PEER_SECONDS = 0.5


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100, help="how many dialogues (100)")
    parser.add_argument("--seed", type=int, default=0, help="that of the first dialogue (0)")
    parser.add_argument("--peer", choices=PEER_NAMES, help="also ask it about every unsat")
    options = parser.parse_args()

    os.environ["STRSOLVE_STRICT"] = "1"
    peer = Peer(options.peer, _PEER_SECONDS) if options.peer else None
    counts: Counter[str] = Counter(defects=0)
    try:
        for seed in range(options.seed, options.seed + options.count):
            try:
                RandomDialogue(seed, counts, peer).run()
            except Exception:
                counts["defects"] += 1
                print(f"seed {seed}: {traceback.format_exc(limit=-6)}", flush=True)
    finally:
        if peer is not None:
            peer.close()
    print("\n".join(f"{count:8} {name}" for name, count in sorted(counts.items())))
    return 1 if counts["defects"] else 0


if __name__ == "__main__":
    sys.exit(main())

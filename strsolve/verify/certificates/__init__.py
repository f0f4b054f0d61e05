"""Certificates for `unsat`, built anew from the original assertions. `prover` is the way in.

Nothing here is trusted: `strsolve_check` checks what comes out. The prover borrows the checker's
rules and its query, so that it keeps only lemmas that will be accepted, and knows when they are
enough.
"""

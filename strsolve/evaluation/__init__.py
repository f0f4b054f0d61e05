"""`strsolve-bench`: competition-style evaluation of any SMT-LIB solver.

The command and its results file are public (docs/bench.md); these modules are not.
"""

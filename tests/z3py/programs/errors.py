"""Mistakes raise z3's exception."""

from z3 import *

s = String("s")
solver = Solver()
solver.add(Length(s) < 0)
print(solver.check())
for mistake in (solver.model, solver.pop, lambda: solver.add(s), lambda: solver.from_string("(a")):
    try:
        mistake()
        print("no error")
    except Z3Exception:
        print("Z3Exception")
print(isinstance(solver.statistics(), Statistics), len(solver.statistics().keys()) > 0)

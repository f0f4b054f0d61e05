"""Which rules conflict?"""

from z3 import *

name = String("name")
solver = Solver()
solver.set(unsat_core=True)
solver.assert_and_track(Length(name) <= 3, "short")
solver.assert_and_track(Int("age") > 3, "old")
solver.assert_and_track(PrefixOf("admin", name), "privileged")
print(solver.check(), sorted(map(str, solver.unsat_core())))

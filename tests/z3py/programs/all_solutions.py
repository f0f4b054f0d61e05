"""Enumerate every model by blocking each one."""

from z3 import *

code = String("code")
solver = Solver()
solver.add(InRe(code, Loop(Range("0", "2"), 1, 2)))
found = []
while solver.check() == sat:
    value = solver.model()[code]
    found.append(value.as_string())
    solver.add(code != value)
print(sorted(found))

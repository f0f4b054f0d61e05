"""The paths of a small parser, as a symbolic executor takes them."""

from z3 import *

line = String("line")
solver = Solver()
solver.add(Length(line) == 4, Contains(line, "="))
for branch in (PrefixOf("#", line), line == "abcd", IndexOf(line, "=", 0) == 3):
    solver.push()
    solver.add(branch)
    print(solver.num_scopes(), solver.check())
    solver.pop()
print(solver.num_scopes(), len(solver.assertions()), solver.check())
solver.reset()
print(len(solver.assertions()), solver.check())

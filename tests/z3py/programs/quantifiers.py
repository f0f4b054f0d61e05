"""Every character of a string."""

from z3 import *

s, i = String("s"), Int("i")
solver = Solver()
solver.add(Length(s) == 3, ForAll(i, Implies(And(i >= 0, i < 3), s.at(i) == "x")))
print(solver.check(), solver.model()[s])
t = String("t")
prove(Implies(s == "ab", Exists(t, Concat(t, "b") == s)))

"""Lexicographic order."""

from z3 import *

a, b = Strings("a b")
solver = SolverFor("QF_SLIA")
solver.add(a < b, b <= StringVal("ab"), StringVal("aa") <= a, Length(a) == 2, Length(b) == 2)
print(solver.check(), solver.model()[a], solver.model()[b])

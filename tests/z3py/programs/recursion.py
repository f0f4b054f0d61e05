"""A recursive function that repeats a string."""

from z3 import *

repeat = RecFunction("repeat", StringSort(), IntSort(), StringSort())
s, n = String("s"), Int("n")
RecAddDefinition(repeat, [s, n], If(n <= 0, StringVal(""), Concat(s, repeat(s, n - 1))))
solver = Solver()
solver.add(repeat(s, 3) == "ababab")
print(solver.check(), solver.model()[s], solver.model().eval(repeat(s, 2)))

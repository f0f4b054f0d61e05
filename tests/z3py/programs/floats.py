"""A float beside a string."""

from z3 import *

unit, size = String("unit"), FP("size", Float32())
solver = Solver()
solver.add(unit + "B" == "kB", size == If(unit == "k", FPVal(1.5, Float32()), fpNaN(Float32())))
print(solver.check(), solver.model()[size], solver.model().eval(size + size))

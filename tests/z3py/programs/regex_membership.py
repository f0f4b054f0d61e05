"""A licence plate that matches a format."""

from z3 import *

plate = String("plate")
letters, digits = Loop(Range("A", "Z"), 2, 2), Loop(Range("0", "9"), 3, 3)
solver = Solver()
solver.add(InRe(plate, Concat(letters, Re("-"), digits)))
solver.add(PrefixOf("XY", plate), SuffixOf("042", plate))
print(solver.check(), solver.model()[plate].as_string())

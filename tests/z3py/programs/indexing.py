"""Characters by index."""

from z3 import *

s = String("s")
solver = Solver()
solver.add(Length(s) == 3, s[0] == CharVal("z"), s.at(1) == "3")
solver.add(CharToInt(s[2]) == CharToInt(s[1]) + 1)
print(solver.check(), solver.model()[s], solver.model().eval(s[2]))

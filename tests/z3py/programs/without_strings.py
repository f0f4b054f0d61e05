"""Problems without strings are z3's."""

from z3 import *

x, y = Ints("x y")
solver = Solver()
solver.add(x + y == 10, x - y == 2)
print(solver.check(), solver.model()[x], solver.model().eval(IntToStr(x)))
solver.push()
solver.add(Length(String("s")) == y - x)
print(solver.check())
solver.pop()
print(solver.check(), solver.model()[y])
optimiser = Optimize()
optimiser.add(x < 5)
print(optimiser.check(), end=" ")
highest = optimiser.maximize(x)
print(optimiser.check(), highest.value())

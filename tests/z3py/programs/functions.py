"""An uninterpreted function on strings."""

from z3 import *

owner = Function("owner", StringSort(), StringSort())
path = String("path")
solver = Solver()
solver.add(owner(StringVal("/etc")) == "root", owner(path) == "guest", PrefixOf("/etc", path))
print(solver.check())
model = solver.model()
print(model.eval(owner(path)), model.eval(owner(StringVal("/etc"))), model[owner].arity())
solver.add(Length(path) == 4)
print(solver.check())

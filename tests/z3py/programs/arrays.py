"""A map from header names to values."""

from z3 import *

headers = Array("headers", StringSort(), StringSort())
key = String("key")
updated = Store(K(StringSort(), StringVal("")), StringVal("Host"), StringVal("example"))
solver = Solver()
solver.add(headers == updated, Length(headers[key]) > 0)
print(solver.check(), solver.model()[key], solver.model().eval(headers[key]))

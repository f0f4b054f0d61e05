"""Everything that a model offers."""

from z3 import *

s, unused, n = String("s"), String("unused"), Int("n")
solver = Solver()
solver.add(s + s == "abab", n == Length(s))
print(solver.check())
model = solver.model()
print(isinstance(model, ModelRef), len(model), sorted(d.name() for d in model.decls()))
print(sorted((d.name(), str(model[d])) for d in model), model[unused])
print(model.eval(Concat(s, "c")), model.evaluate(n + 1), model.eval(unused))
print(model.eval(Int("other") + Length(s), model_completion=True))
print(is_true(model.eval(Contains(s, "b"))), is_string_value(model[s]))
model.update_value(s, StringVal("xyz"))
print(model.eval(Length(s)))

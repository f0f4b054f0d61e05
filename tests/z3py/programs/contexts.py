"""Solvers in a context of their own, and copies."""

import copy

from z3 import *

context = Context()
s = String("s", context)
solver = Solver(ctx=context)
solver.add(Concat(s, s) == StringVal("gogo", context))
print(solver.check(), solver.model()[s])
moved = solver.translate(main_ctx())
print(moved.check(), moved.model()[String("s")])
print(solver.model().translate(main_ctx()).eval(Length(String("s"))))
twin = copy.deepcopy(solver)
twin.add(Length(s) == 1)
print(twin.check(), solver.check())

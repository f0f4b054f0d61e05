"""Checks under assumptions leave the solver as it was."""

from z3 import *

url = String("url")
secure, local, plain = Bools("secure local plain")
solver = Solver()
solver.add(Implies(secure, PrefixOf("https:", url)), Implies(plain, PrefixOf("http:", url)))
solver.add(Implies(local, Contains(url, "localhost")))
print(solver.check(secure, local), solver.check([secure, plain]))
print(sorted(map(str, solver.unsat_core())), solver.check())

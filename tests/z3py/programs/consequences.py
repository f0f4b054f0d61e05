"""What follows from a choice of protocol?"""

from z3 import *

url = String("url")
secure, long = Bools("secure long")
solver = Solver()
solver.add(secure == PrefixOf("https", url), Implies(secure, long))
print(solver.consequences([secure], [long]))

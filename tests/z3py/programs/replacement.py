"""Does one replacement remove every tag?"""

from z3 import *

page = String("page")
solver = SimpleSolver()
solver.add(Contains(Replace(page, "<b>", ""), "<b>"), Length(page) <= 6)
print(solver.check(), len(solver.model()[page].as_string()))

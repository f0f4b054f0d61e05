"""How many rules does a password meet?"""

from z3 import *

password = String("password")
rules = [Length(password) >= 3, Contains(password, "!"), PrefixOf("a", password)]
for bound in (PbEq([(rule, 1) for rule in rules], 2), AtMost(*rules, 1), AtLeast(*rules, 3)):
    solver = Solver()
    solver.add(bound, password == "a!")
    print(solver.check())
solver = Solver()
solver.add(Length(password) ** 2 == 4, InRe(password, Star(Re("x"))))
print(solver.check(), solver.model()[password])

"""Users with names."""

from z3 import *

User = DeclareSort("User")
name = Function("name", User, StringSort())
alice, bob = Consts("alice bob", User)
solver = Solver()
solver.add(name(alice) == "alice", PrefixOf("b", name(bob)))
print(solver.check())
model = solver.model()
print(model.eval(alice == bob), model.sorts(), len(model.get_universe(User)))

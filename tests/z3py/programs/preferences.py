"""Soft constraints with weights."""

from z3 import *

colour = String("colour")
optimiser = Optimize()
wishes = optimiser.add_soft(colour == "red", 2)
optimiser.add_soft(colour == "blue", 3)
optimiser.add_soft(Length(colour) == 3, 2)
print(optimiser.check(), optimiser.model()[colour], wishes.value())

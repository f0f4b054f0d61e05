"""The shortest string that meets some rules."""

from z3 import *

s = String("s")
optimiser = Optimize()
optimiser.add(InRe(s, Concat(Plus(Re("ab")), Star(Re("c")))), Length(s) >= 3, Length(s) <= 9)
size = optimiser.minimize(Length(s))
print(optimiser.check(), size.value(), optimiser.lower(size), optimiser.upper(size))
print(optimiser.model()[s], len(optimiser.objectives()))
optimiser.push()
optimiser.add(Length(s) > 9)
print(optimiser.check())
optimiser.pop()
print(optimiser.check())

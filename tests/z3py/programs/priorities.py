"""Independent objectives, and a Pareto front."""

from z3 import *

a, b = Strings("a b")
for priority in ("box", "pareto"):
    optimiser = Optimize()
    optimiser.set(priority=priority)
    optimiser.add(Length(a) + Length(b) <= 2)
    first, second = optimiser.maximize(Length(a)), optimiser.maximize(Length(b))
    front = []
    while len(front) < (1 if priority == "box" else 9) and optimiser.check() == sat:
        front.append((first.value().as_long(), second.value().as_long()))
    print(sorted(front))

"""Running a loop of the graph many times in one step, to reach long solutions."""

from __future__ import annotations

from strsolve.budget import MAX_WITNESS_LENGTH, Budget
from strsolve.procedures.equations.rows import count_row, length_row, value_at
from strsolve.procedures.equations.system import System
from strsolve.procedures.equations.words import Substitution


def pumped(system: System, loop: list[Substitution], budget: Budget) -> list[System]:
    """The system after as many turns of the loop as its lower bounds ask for, if that is several.

    Precondition: the loop leads from a system of this shape to this one.
    """
    images: dict[str, str] = {}
    for variable, image in loop:
        budget.spend(2 + len(images))
        images.setdefault(variable, variable)
        images = {name: word.replace(variable, image) for name, word in images.items()}
        if sum([len(word) for word in images.values()]) > 10_000:
            return []
    # x -> u x v repeats to x -> u...u x v...v only if u and v stay as they are.
    for variable, image in images.items():
        if [symbol for symbol in image if symbol in images] != [variable]:
            return []
    least = {name: length for name, length in system.low.items() if name not in images}
    growth = {
        variable: max(1, value_at(length_row(count_row(image, variable)), least))
        for variable, image in images.items()
    }
    turns = 0
    for row in system.inequalities:
        gain = sum([row.get(variable, 0) * amount for variable, amount in growth.items()])
        if gain > 0:
            turns = max(turns, -value_at(row, least) // gain)
    if turns < 2 or turns * max(growth.values()) > MAX_WITNESS_LENGTH:
        return []
    child = system.copy()
    for variable, image in images.items():
        before, after = image.split(variable)
        child.assign_in_side_conditions(variable, before * turns + variable + after * turns, budget)
    return [child]

"""Loop acceleration: many turns of a loop of the graph in one step, to reach long solutions."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import MAX_WITNESS_LENGTH, STEPS_TO_VISIT, Budget
from strsolve.base.trace import TRACE
from strsolve.solver.procedures.equations.counting import length_difference
from strsolve.solver.procedures.equations.system import WordSystem
from strsolve.solver.procedures.equations.words import Substitution

_LONGEST_IMAGES: Final = 10_000


def accelerated(system: WordSystem, loop: list[Substitution], budget: Budget) -> list[WordSystem]:
    """The system after as many turns of the loop as its lower bounds ask for, if that is several.

    Precondition: the loop leads from a system with the same `word_part` to this one.
    """
    images: dict[str, str] = {}
    for variable, image in loop:
        budget.spend(STEPS_TO_VISIT + len(images))
        images.setdefault(variable, variable)
        images = {name: word.replace(variable, image) for name, word in images.items()}
        if sum([len(word) for word in images.values()]) > _LONGEST_IMAGES:
            return []
    # x -> u x v repeats to x -> u...u x v...v only if u and v stay as they are.
    for variable, image in images.items():
        if [symbol for symbol in image if symbol in images] != [variable]:
            return []
    least = {name: length for name, length in system.low.items() if name not in images}
    growth = {
        variable: max(1, length_difference(image, variable).value_at(least))
        for variable, image in images.items()
    }
    turns = 0
    for form in system.inequalities:
        gain = form.value_at(growth) - form.constant
        if gain > 0:
            turns = max(turns, -form.value_at(least) // gain)
    if turns < 2 or turns * max(growth.values()) > MAX_WITNESS_LENGTH:
        return []
    TRACE.inference("accelerate", f"{turns} turns of a loop")
    child = system.copy()
    for variable, image in images.items():
        before, after = image.split(variable)
        child.assign_in_side_conditions(variable, before * turns + variable + after * turns, budget)
    return [child]

"""Cost-enriched automata: automata whose edges add numbers to integer registers.

Chen, Hague, He, Hu, Lin, Rümmer, Wu, "A Decision Procedure for Path Feasibility of String
Manipulating Programs with Integer Data Type", 2020. Here one is a transducer whose outputs are
read as costs, so its pre-image under another transducer is a composition.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.base.budget import STEPS_TO_BUILD, Budget, Unsupported
from strsolve.languages.automata.sft import (
    COPY,
    SFT,
    Output,
    compose,
    evaluate_output,
    in_parallel,
    reversed_transducer,
)

# An output packs a register's number above a signed amount. `COPY` lies below all of them.
_REGISTER_STRIDE: Final = 1 << 50
_MAX_REGISTERS: Final = 1000


def add_to(register: int, amount: int) -> int:
    """The output that adds to a register. Precondition: the amount is not negative."""
    return _REGISTER_STRIDE * register + amount


def add_code_to(register: int, offset: int) -> int:
    """The output that adds the code of the character read, plus `offset`, to a register."""
    return COPY + _REGISTER_STRIDE * register + offset


def decode_cost(output: int) -> tuple[int, int]:
    """The register and the amount of a constant output."""
    register = (output + _REGISTER_STRIDE // 2) // _REGISTER_STRIDE
    return register, output - _REGISTER_STRIDE * register


class CostAutomaton:
    """A word must have a run of `machine`, whose costs in register i add up to `registers[i]`."""

    def __init__(self, registers: list[Term], machine: SFT) -> None:
        self.registers = registers
        self.machine = machine

    def with_machine(self, machine: SFT) -> CostAutomaton:
        return CostAutomaton(self.registers, machine)

    def preimage(self, transducer: SFT, budget: Budget) -> CostAutomaton:
        """Gives a word the costs that this one gives the transducer's output for it."""
        machine = compose(transducer, self.machine, budget)
        edges = [[(label, _summed(costs), to) for label, costs, to in row] for row in machine.edges]
        final = {state: [_summed(end) for end in ends] for state, ends in machine.final.items()}
        return self.with_machine(SFT(edges, machine.initial, final))

    def reversed(self) -> CostAutomaton:
        return self.with_machine(reversed_transducer(self.machine))

    def product(self, other: CostAutomaton, budget: Budget) -> CostAutomaton:
        """Runs both on one word. The registers of this one come first."""
        if len(self.registers) + len(other.registers) > _MAX_REGISTERS:
            raise Unsupported("too many integers depend on one string")
        offset = add_to(len(self.registers), 0)

        def joined(ours: Output, theirs: Output) -> Output:
            return ours + tuple([cost + offset for cost in theirs])

        machine = in_parallel(self.machine, other.machine, joined, budget)
        return CostAutomaton(self.registers + other.registers, machine)

    def costs_of(self, text: str, budget: Budget) -> list[tuple[int, ...]]:
        """The values of the registers after each accepting run on a text."""
        machine = self.machine
        runs = {(state, (0,) * len(self.registers)) for state in machine.initial}
        for char in text:
            budget.spend(STEPS_TO_BUILD * len(runs))
            runs = {
                (target, with_costs(values, costs, ord(char)))
                for state, values in runs
                for label, costs, target in machine.edges[state]
                if ord(char) in label
            }
        ends = [(values, end) for state, values in runs for end in machine.final.get(state, [])]
        return sorted({with_costs(values, end, 0) for values, end in ends})


def with_costs(values: tuple[int, ...], costs: Output, code: int) -> tuple[int, ...]:
    sums = list(values)
    for cost in costs:
        register, amount = decode_cost(evaluate_output(cost, code))
        sums[register] += amount
    return tuple(sums)


def _summed(costs: Output) -> Output:
    """The same costs with one constant for each register, so that more edges merge."""
    sums: dict[int, int] = {}
    for cost in costs:
        if cost >= 0:
            register, amount = decode_cost(cost)
            sums[register] = sums.get(register, 0) + amount
    constants = [add_to(register, sums[register]) for register in sorted(sums) if sums[register]]
    return tuple(constants + [cost for cost in costs if cost < 0])

"""Terms that apply a machine given by its table. The solver makes them; no script can.

| op            | value                                                                  |
| str.transduce | the output of a total, functional transducer on the argument           |
| str.cost      | register 0 less register 1 of a total, functional cost automaton on it |

A term's `number` says which machine it is, and its `text` names it in the trace.
"""

from __future__ import annotations

from itertools import count

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, operation
from strsolve.base.budget import Budget
from strsolve.languages.automata.cost_automata import with_costs
from strsolve.languages.automata.sft import SFT

# Like terms, equal tables are one. They stay for as long as the process.
_serials: Final = count()
_numbers: Final[dict[object, int]] = {}
_machines: Final[dict[int, SFT]] = {}


def transduced(name: str, transducer: SFT, subject: Term) -> Term:
    return operation("str.transduce", STRING, [subject], name, _number_of(transducer))


def cost_of(name: str, machine: SFT, subject: Term) -> Term:
    return operation("str.cost", INT, [subject], name, _number_of(machine))


def machine_of(term: Term) -> SFT:
    return _machines[term.number]


def cost_value(term: Term, text: str, budget: Budget) -> int:
    """The value of a `str.cost` term whose argument is `text`."""
    registers: tuple[int, ...] = (0, 0)
    for costs, code in machine_of(term).run(text, budget):
        registers = with_costs(registers, costs, code)
    return registers[0] - registers[1]


def _number_of(machine: SFT) -> int:
    edges = tuple([tuple(row) for row in machine.edges])
    final = tuple([(state, tuple(ends)) for state, ends in machine.final.items()])
    number = _numbers.setdefault((edges, tuple(machine.initial), final), next(_serials))
    _machines.setdefault(number, machine)
    return number

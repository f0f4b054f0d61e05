"""Whether a Büchi automaton accepts a lasso, by solving the acceptance game."""

from dataclasses import replace
from functools import cache

from strsolve.languages.algebra.base import set_bits


def remembering(automaton):
    return replace(automaton, successors=cache(lambda state: list(automaton.successors(state))))


def _wins(starts, choices, is_accepting):
    """`choices(node)` lists the sets of nodes that may be entered together."""
    options, pending = {}, [node for start in starts for node in start]
    while pending:
        node = pending.pop()
        if node not in options:
            options[node] = choices(node)
            pending += [target for option in options[node] for target in option]
    winning = set(options)
    while True:
        reaching, size = set(), -1
        while size != len(reaching):
            size = len(reaching)
            for node, found in options.items():
                goal = winning if is_accepting(node[0]) else reaching
                if any(goal.issuperset(option) for option in found):
                    reaching.add(node)
        if reaching == winning:
            return any(winning.issuperset(start) for start in starts)
        winning = reaching


def _accepts(automaton, starts, moves, lasso):
    letters = lasso.prefix + lasso.cycle

    def choices(node):
        state, at = node
        after = at + 1 if at + 1 < len(letters) else len(lasso.prefix)
        return [
            [(target, after) for target in targets]
            for guard, targets in moves(state)
            if automaton.algebra.contains(guard, letters[at])
        ]

    return _wins([[(q, 0) for q in start] for start in starts], choices, automaton.is_accepting)


def alternating_accepts(automaton, lasso):
    def moves(state):
        return [(guard, set_bits(mask)) for mask, guard in automaton.transitions(state).items()]

    return _accepts(automaton, [set_bits(mask) for mask in automaton.initial], moves, lasso)


def accepts(automaton, lasso):
    def moves(state):
        return [(guard, [target]) for guard, target in automaton.successors(state)]

    return _accepts(automaton, [[state] for state in automaton.initial], moves, lasso)

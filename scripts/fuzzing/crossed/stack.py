"""The commands in scope. `(planted k c)` is no SMT-LIB: it makes `c` a line of planted model k."""

from __future__ import annotations

from fuzzing.crossed.evaluator import Model
from fuzzing.crossed.syntax import Expression

PLANTED_MODELS = ("0", "1", "2")


class Stack:
    def __init__(self) -> None:
        self.commands: list[Expression] = []
        self._starts: list[int] = []

    def take(self, command: Expression) -> None:
        if command[0] == "push":
            self._starts.append(len(self.commands))
        elif command[0] == "pop":
            del self.commands[self._starts.pop() :]
        elif command[0] == "reset-assertions":
            self.commands, self._starts = [], []
        elif not command[0].startswith(("check-", "get-")):
            self.commands.append(command)

    def planted(self, number: str) -> Model:
        lines = [c[2] for c in self.commands if c[:2] == ("planted", number)]
        return Model(self.commands + lines, is_planted=True)

    def assertions(self) -> list[Expression]:
        return [command[1] for command in self.commands if command[0] == "assert"]

    def objectives(self) -> list[tuple[int, Expression]]:
        """In their order, each with the sign under which less is better."""
        found: dict[object, tuple[int, Expression]] = {}
        for place, command in enumerate(self.commands):
            match command:
                case ("minimize" | "maximize" as goal, term):
                    found[place] = (1 if goal == "minimize" else -1, term)
                case ("assert-soft", formula, ":weight", weight, ":id", group):
                    so_far = found.get(group, (1, "0"))[1]
                    found[group] = (1, ("+", so_far, ("ite", formula, "0", weight)))
        return list(found.values())

"""Everything that follows from a system without a case split.

Each step keeps the solutions, up to the substitutions that it records, and brings in no variable.
"""

from __future__ import annotations

from itertools import accumulate

from smtlib_frontend.hints import Final
from strsolve.budget import Budget
from strsolve.procedures.equations.domains import Domain, Domains
from strsolve.procedures.equations.rows import (
    CONSTANT,
    Bounds,
    Echelon,
    Row,
    can_vanish,
    count_row,
    length_row,
    negated,
    tightened,
    value_at,
)
from strsolve.procedures.equations.system import ANYWHERE, AT_END, AT_START, System
from strsolve.procedures.equations.words import (
    Equation,
    cut_at_equal_lengths,
    decomposed,
    has_letter,
    is_unary,
    is_variable,
    only_letter,
    variables_of,
    without_common_prefix,
)
from strsolve.regex.node import UNBOUNDED

# Powers can be exponentially long, so a long one stays a variable.
_LONGEST_SPELLED_POWER: Final = 32


class _Contradiction(Exception):
    pass


def simplify(system: System, automata: Domains | None, budget: Budget) -> bool:
    """Simplify in place. False if the system has no solution."""
    try:
        _Simplifier(system, automata, budget).run()
    except _Contradiction:
        return False
    return True


def _require(condition: bool) -> None:
    if not condition:
        raise _Contradiction


class _Simplifier:
    """A step that returns True has changed something, and everything starts again."""

    def __init__(self, system: System, automata: Domains | None, budget: Budget) -> None:
        self._system = system
        self._automata = automata
        self._budget = budget
        self._domains: dict[str, Domain] = {}
        self._lengths = Echelon(budget)
        self._weights: dict[str, int] = {}
        self._unit = 1

    def run(self) -> None:
        changed = True
        while changed:
            self._budget.spend(8)
            self._decompose()
            changed = (
                self._solve_equations()
                or self._read_memberships()
                or self._measure()
                or self._cut_equations()
            )
        self._tidy_inequalities()
        self._tidy_disequations()
        self._tidy_exclusions()

    def _parts(self, left: str, right: str) -> list[Equation] | None:
        powers = self._system.powers
        self._budget.spend(3 + (len(left) + len(right)) // (3 if powers else 64))
        return decomposed(left, right, powers)

    def _decompose(self) -> None:
        equations: set[Equation] = set()
        for left, right in _shortened_by_transitivity(self._system.equations):
            parts = self._parts(left, right)
            if parts is None:
                raise _Contradiction
            equations.update(parts)
        self._system.equations = sorted(equations)

    def _solve_equations(self) -> bool:
        for left, right in self._system.equations:
            if self._solve(left, right) or self._solve(right, left):
                return True
        return False

    def _solve(self, side: str, other: str) -> bool:
        system = self._system
        if not side:
            _require(not has_letter(other))
            return self._erase(variables_of(other))
        if len(side) == 1 and is_variable(side) and self._is_definition(side, other):
            system.assign(side, other, self._budget)
            return True
        letter = only_letter(side, system.powers)
        return letter != "" and self._confine(other, letter)

    def _is_definition(self, variable: str, word: str) -> bool:
        powers = self._system.powers
        if variable in word or ord(variable) not in powers:
            return variable not in word
        is_short = len(word) <= (1 if variables_of(word) else _LONGEST_SPELLED_POWER)
        return is_short and is_unary((variable, word), powers)

    def _erase(self, variables: list[str]) -> bool:
        for variable in variables:
            self._system.assign(variable, "", self._budget)
        return len(variables) > 0

    def _confine(self, word: str, letter: str) -> bool:
        """Use the fact that a word holds no other letter."""
        system = self._system
        changed = False
        for symbol in sorted(set(word)):
            own = symbol.translate(system.powers)
            if own != letter:
                _require(is_variable(symbol))
                changed = True
                if own == symbol:
                    system.confine(symbol, letter)
                else:
                    self._erase([symbol])
        return changed

    def _read_memberships(self) -> bool:
        system, automata = self._system, self._automata
        if automata is None:
            return False
        memberships = automata.simplified(system.memberships)
        if memberships is None:
            raise _Contradiction
        system.memberships = memberships
        domains = automata.of_variables(memberships, system.powers)
        if domains is None:
            raise _Contradiction
        self._domains = domains
        for variable, domain in domains.items():
            if len(domain.letters) == 1 and self._confine(variable, chr(domain.letters.first())):
                return True
        return False

    def _measure(self) -> bool:
        """Count letters, then bound the lengths and solve for those that the others determine."""
        system = self._system
        equalities = [length_row(row) for row in self._count_letters()]
        rows = equalities + [negated(row) for row in equalities] + system.inequalities
        lengths = self._lengths = Echelon(self._budget)
        for row in equalities + _tight_pairs(system.inequalities):
            _require(lengths.add(row))
        if system.inequalities:
            for row in lengths.rows.values():
                coefficients = [value for symbol, value in row.items() if symbol]
                _require(can_vanish(coefficients, row.get(CONSTANT, 0)))
                rows += [row, negated(row)]
            rows += [lengths.reduced(row) for row in system.inequalities]
        bounds = Bounds()
        for variable, domain in self._domains.items():
            bounds.low[variable] = domain.shortest
            if domain.longest != UNBOUNDED:
                bounds.high[variable] = domain.longest
        _require(bounds.propagate(rows, self._budget))
        system.low, system.high = bounds.low, bounds.high
        changed = False
        for variable, length in bounds.high.items():
            if length == bounds.low.get(variable, 0):
                letter = system.powers.get(ord(variable), "")
                if length == 0 or (letter and length <= _LONGEST_SPELLED_POWER):
                    system.assign(variable, letter * length, self._budget)
                    changed = True
                else:
                    _require(lengths.add({variable: 1, CONSTANT: -length}))
        return changed

    def _count_letters(self) -> list[Row]:
        """Rows that hold of the occurrences of each letter, and so of the lengths too."""
        rows = []
        echelon = Echelon(self._budget)
        for left, right in self._system.equations:
            row = count_row(left, right)
            self._budget.spend(4 + len(row) + (len(left) + len(right)) * (8 + len(row)) // 256)
            self._check_counts(row)
            _require(echelon.add(row))
            rows.append(row)
        if len(rows) > 1:
            for row in echelon.rows.values():
                self._check_counts(row)
                rows.append(row)
        return rows

    def _check_counts(self, row: Row) -> None:
        variables = [symbol for symbol in row if is_variable(symbol)]
        self._budget.spend(len(variables) * (len(row) - len(variables)) // 4)
        for symbol, excess in row.items():
            if not is_variable(symbol):
                holders = [row[name] for name in variables if self._can_hold(name, symbol)]
                _require(can_vanish(holders, excess))

    def _can_hold(self, variable: str, letter: str) -> bool:
        domain = self._domains.get(variable)
        if domain is not None:
            return ord(letter) in domain.letters
        return self._system.powers.get(ord(variable), letter) == letter

    def _cut_equations(self) -> bool:
        system = self._system
        text = system.equation_text() + system.negative_text()
        self._budget.spend(3 + len(text) // 4)
        measured = "".join(["".join(row) for row in self._lengths.rows.values()])
        variables = variables_of(text + measured)
        self._weights, self._unit = self._lengths.weights(variables, len(text) + 1)
        parts: list[Equation] = []
        for equation in system.equations:
            if is_unary(equation, system.powers):
                parts.append(equation)
            else:
                parts += cut_at_equal_lengths(equation, self._weights, self._unit)
        if len(parts) == len(system.equations):
            return False
        system.equations = parts
        return True

    def _tidy_inequalities(self) -> None:
        """Keep the tightest of parallel rows, and none that the bounds on one variable imply."""
        tightest: dict[object, Row] = {}
        for row in self._system.inequalities:
            row = tightened(row)
            direction = tuple(sorted([entry for entry in row.items() if entry[0]]))
            rival = tightest.get(direction)
            if rival is None or row.get(CONSTANT, 0) < rival.get(CONSTANT, 0):
                tightest[direction] = row
        low = {max(row): -row[CONSTANT] for row in tightest.values() if _is_lower_bound(row)}
        self._system.inequalities = [
            row
            for row in tightest.values()
            if _is_lower_bound(row)
            or value_at(row, low) < 0
            or any(value < 0 for symbol, value in row.items() if symbol)
        ]

    def _tidy_disequations(self) -> None:
        groups = set()
        for group in self._system.disequations:
            undecided = self._undecided(group)
            if undecided is not None:
                _require(len(undecided) > 0)
                groups.add(tuple(sorted(set(undecided))))
        self._system.disequations = sorted(groups)

    def _undecided(self, group: tuple[Equation, ...]) -> list[Equation] | None:
        """The parts of some equations that are not known to hold. None if one is false."""
        system = self._system
        undecided = []
        pending = list(group)
        while pending:
            left, right = pending.pop()
            parts = self._parts(left, right)
            if parts is None:
                return None
            for part in parts:
                if part in system.equations:
                    continue
                self._budget.spend(2 + (len(part[0]) + len(part[1])) // 4)
                excess = self._weight(part[0]) - self._weight(part[1])
                if excess == 0 and is_unary(part, system.powers):
                    continue
                if not part[0] and self._is_nonempty(part[1]):
                    return None
                pieces = cut_at_equal_lengths(part, self._weights, self._unit)
                if len(pieces) > 1:
                    pending += pieces
                else:
                    undecided.append(part)
        return undecided

    def _weight(self, word: str) -> int:
        return sum([self._weights.get(symbol, self._unit) for symbol in word])

    def _is_nonempty(self, word: str) -> bool:
        return has_letter(word) or any(self._system.low.get(symbol, 0) for symbol in word)

    def _tidy_exclusions(self) -> None:
        system = self._system
        kept = set()
        for text, pattern, place in system.exclusions:
            self._budget.spend(3 + len(text) // 4)
            if place != ANYWHERE:
                text, pattern = without_common_prefix(text[::place], pattern[::place])
                if has_letter(text[:1]) and has_letter(pattern[:1]):
                    continue
                text, pattern = text[::place], pattern[::place]
            _require(not self._surely_occurs(text, pattern, place))
            if variables_of(text + pattern):
                kept.add((text, pattern, place))
        system.exclusions = sorted(kept)

    def _surely_occurs(self, text: str, pattern: str, place: int) -> bool:
        if not pattern or (place == ANYWHERE and pattern in text):
            return True
        weight = self._weight(pattern)
        for direction in (AT_START, AT_END) if place == ANYWHERE else (place,):
            sums = accumulate([self._weights.get(name, self._unit) for name in text[::direction]])
            size = {total: index + 1 for index, total in enumerate(sums)}.get(weight, 0)
            end = text[:size] if direction == AT_START else text[len(text) - size :]
            if size and self._undecided(((end, pattern),)) == []:
                return True
        return False


def _shortened_by_transitivity(equations: list[Equation]) -> list[Equation]:
    """Next to u = v, u = w becomes v = w if that is shorter once common ends are cancelled."""
    partners: dict[str, str] = {}
    result = []
    for left, right in equations:
        options = [(left, right)]
        for shared, own in [(left, right), (right, left)]:
            other = partners.get(shared, "")
            if other and (other[0] == own[:1] or other[-1] == own[-1:]):
                options.append((other, own))
        if len(options) > 1:
            left, right = min(options, key=_uncommon_length)
        result.append((left, right))
        partners.setdefault(left, right)
        partners.setdefault(right, left)
    return result


def _uncommon_length(equation: Equation) -> int:
    left, right = without_common_prefix(equation[0], equation[1])
    left, right = without_common_prefix(left[::-1], right[::-1])
    return len(left) + len(right)


def _is_lower_bound(row: Row) -> bool:
    return len(row) == 2 and row.get(CONSTANT, 0) < 0 and row[max(row)] == 1


def _tight_pairs(inequalities: list[Row]) -> list[Row]:
    """The rows whose negations are there too, so that they equal 0."""
    present = {tuple(sorted(row.items())) for row in inequalities}
    return [row for row in inequalities if tuple(sorted(negated(row).items())) in present]

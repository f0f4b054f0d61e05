"""Everything that follows from a system without a case split.

Each step keeps the solutions, up to the substitutions that it records, and brings in no variable.
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import CHARACTERS_PER_STEP, ITEMS_PER_STEP, STEPS_TO_BUILD, Budget
from strsolve.base.linear.bounds import BoundPropagation, can_vanish
from strsolve.base.linear.echelon import EchelonForm
from strsolve.base.linear.forms import LinearForm, unit_form
from strsolve.base.trace import TRACE
from strsolve.languages.regex.node import UNBOUNDED
from strsolve.solver.procedures.equations.counting import (
    SymbolWeights,
    count_difference,
    length_of_counts,
)
from strsolve.solver.procedures.equations.memberships import RegularConstraints, VariableDomain
from strsolve.solver.procedures.equations.negations import NegationSimplifier
from strsolve.solver.procedures.equations.system import WordSystem
from strsolve.solver.procedures.equations.words import (
    Equation,
    has_letter,
    is_unary,
    is_variable,
    only_letter,
    variables_of,
    without_common_prefix,
)

# Powers can be exponentially long, so a long one stays a variable.
_LONGEST_WRITTEN_POWER: Final = 32
# Finding the symbols of a word costs as much as counting this many of them.
_SCANS_PER_COUNT: Final = 8


class _Contradiction(Exception):
    """Its argument names the inference that found it."""


def simplify(system: WordSystem, regular: RegularConstraints, budget: Budget) -> bool:
    """Simplify in place. False if the system has no solution."""
    try:
        _SystemSimplifier(system, regular, budget).run()
    except _Contradiction as contradiction:
        if TRACE.is_on:
            from strsolve.solver.procedures.equations.printing import show_system

            TRACE.inference(str(contradiction), f"refutes {show_system(system)}")
        return False
    return True


def _require(inference: str, condition: bool) -> None:
    if not condition:
        raise _Contradiction(inference)


class _SystemSimplifier:
    """A step that returns True has changed something, and everything starts again."""

    def __init__(self, system: WordSystem, regular: RegularConstraints, budget: Budget) -> None:
        self._system = system
        self._regular = regular
        self._budget = budget
        self._domains: dict[str, VariableDomain] = {}
        self._lengths = EchelonForm(is_variable, budget)

    def run(self) -> None:
        while True:
            self._budget.spend(2 * STEPS_TO_BUILD)
            self._decompose()
            if self._solve_equations() or self._read_memberships() or self._reason_on_lengths():
                continue
            weights = self._symbol_weights()
            if not self._split_equations(weights):
                break
        self._drop_redundant_inequalities()
        negations = NegationSimplifier(self._system, weights, self._budget)
        _require("equal-sides", negations.simplify_disequations())
        _require("pattern-occurs", negations.simplify_non_containments())

    def _decompose(self) -> None:
        equations: set[Equation] = set()
        for equation in _shortened_by_transitivity(self._system.equations):
            parts = self._system.parts_of(equation, self._budget)
            if parts is None:
                raise _Contradiction("different-letters")
            equations.update(parts)
        self._system.equations = sorted(equations)

    def _solve_equations(self) -> bool:
        equations = self._system.equations
        return any(self._solve(one, two) or self._solve(two, one) for one, two in equations)

    def _solve(self, side: str, other: str) -> bool:
        system = self._system
        if not side:
            _require("letter-in-empty-word", not has_letter(other))
            return self._erase(variables_of(other))
        if len(side) == 1 and is_variable(side) and self._is_definition(side, other):
            TRACE.inference("substitute")
            system.assign(side, other, self._budget)
            return True
        letter = only_letter(side, system.powers)
        return letter != "" and self._make_powers(other, letter)

    def _is_definition(self, variable: str, word: str) -> bool:
        powers = self._system.powers
        if variable in word or ord(variable) not in powers:
            return variable not in word
        is_short = len(word) <= (1 if variables_of(word) else _LONGEST_WRITTEN_POWER)
        return is_short and is_unary((variable, word), powers)

    def _erase(self, variables: list[str]) -> bool:
        for variable in variables:
            TRACE.inference("empty-variable")
            self._system.assign(variable, "", self._budget)
        return len(variables) > 0

    def _make_powers(self, word: str, letter: str) -> bool:
        """Use the fact that a word holds no other letter."""
        system = self._system
        changed = False
        for symbol in sorted(set(word)):
            own = symbol.translate(system.powers)
            if own != letter:
                _require("letter-in-power", is_variable(symbol))
                changed = True
                if own == symbol:
                    TRACE.inference("one-letter")
                    system.make_power(symbol, letter)
                else:
                    self._erase([symbol])
        return changed

    def _read_memberships(self) -> bool:
        system, regular = self._system, self._regular
        memberships = regular.simplified(system.memberships)
        if memberships is None:
            raise _Contradiction("no-run")
        system.memberships = memberships
        domains = regular.domains(system)
        if domains is None:
            raise _Contradiction("empty-domain")
        self._domains = domains
        for variable, domain in domains.items():
            letter = chr(domain.letters.first()) if len(domain.letters) == 1 else ""
            if has_letter(letter) and self._make_powers(variable, letter):
                return True
        return False

    def _reason_on_lengths(self) -> bool:
        """Count letters, then bound the lengths and solve for those that the others determine."""
        system = self._system
        bounds = BoundPropagation()
        for variable, domain in self._domains.items():
            bounds.low[variable] = domain.shortest
            if domain.longest != UNBOUNDED:
                bounds.high[variable] = domain.longest
        _require("length-bounds", bounds.propagate(self._length_inequalities(), self._budget))
        system.low, system.high = bounds.low, bounds.high
        changed = False
        for variable, length in system.high.items():
            if length == system.low.get(variable, 0):
                letter = system.powers.get(ord(variable), "")
                if length == 0 or (letter and length <= _LONGEST_WRITTEN_POWER):
                    TRACE.inference("fixed-length")
                    system.assign(variable, letter * length, self._budget)
                    changed = True
                else:
                    is_fixed = unit_form(variable).shifted(-length)
                    _require("length-equations", self._lengths.add(is_fixed))
        return changed

    def _length_inequalities(self) -> list[LinearForm]:
        """Forms that are at least 0. Puts those that equal 0 in `_lengths`."""
        inequalities = self._system.inequalities
        equalities = [length_of_counts(counts) for counts in self._count_letters()]
        forms = equalities + [-form for form in equalities] + inequalities
        lengths = self._lengths = EchelonForm(is_variable, self._budget)
        for form in equalities + _tight_pairs(inequalities):
            _require("length-equations", lengths.add(form))
        if inequalities:
            for row in lengths.rows.values():
                coefficients = list(row.coefficients.values())
                _require("length-divisibility", can_vanish(coefficients, row.constant))
                forms += [row, -row]
            forms += [lengths.reduced(form) for form in inequalities]
        return forms

    def _count_letters(self) -> list[LinearForm]:
        """Forms that are 0 on the occurrences of each letter, and so on the lengths too."""
        forms = []
        echelon = EchelonForm(is_variable, self._budget)
        for left, right in self._system.equations:
            counts = count_difference(left, right)
            symbols = len(counts.coefficients)
            scanned = (len(left) + len(right)) * (_SCANS_PER_COUNT + symbols)
            self._budget.spend(STEPS_TO_BUILD + symbols + scanned // CHARACTERS_PER_STEP)
            self._check_counts(counts)
            _require("letter-counts", echelon.add(counts))
            forms.append(counts)
        if len(forms) > 1:
            for row in echelon.rows.values():
                self._check_counts(row)
                forms.append(row)
        return forms

    def _check_counts(self, form: LinearForm) -> None:
        counts = form.coefficients
        variables = [symbol for symbol in counts if is_variable(symbol)]
        self._budget.spend(len(variables) * (len(counts) - len(variables)) // ITEMS_PER_STEP)
        for symbol, excess in counts.items():
            if not is_variable(symbol):
                holders = [counts[name] for name in variables if self._can_hold(name, symbol)]
                _require("letter-counts", can_vanish(holders, excess))

    def _can_hold(self, variable: str, letter: str) -> bool:
        domain = self._domains.get(variable)
        if domain is not None:
            return ord(letter) in domain.letters
        return self._system.powers.get(ord(variable), letter) == letter

    def _symbol_weights(self) -> SymbolWeights:
        text = self._system.equation_text() + self._system.negative_text()
        self._budget.spend(STEPS_TO_BUILD + len(text) // ITEMS_PER_STEP)
        measured = "".join(["".join(row.coefficients) for row in self._lengths.rows.values()])
        return SymbolWeights(self._lengths, variables_of(text + measured), len(text) + 1)

    def _split_equations(self, weights: SymbolWeights) -> bool:
        system = self._system
        parts: list[Equation] = []
        for equation in system.equations:
            parts += [equation] if is_unary(equation, system.powers) else weights.split(equation)
        if len(parts) == len(system.equations):
            return False
        TRACE.inference("split-at-equal-lengths")
        system.equations = parts
        return True

    def _drop_redundant_inequalities(self) -> None:
        """Keep the tightest of parallel ones, and none that the bounds on one variable imply."""
        tightest: dict[LinearForm, LinearForm] = {}
        for form in self._system.inequalities:
            form = form.divided(form.content() or 1)
            direction = form.shifted(-form.constant)
            rival = tightest.get(direction)
            if rival is None or form.constant < rival.constant:
                tightest[direction] = form
        forms = list(tightest.values())
        low = {max(form.coefficients): -form.constant for form in forms if _is_lower_bound(form)}
        self._system.inequalities = [
            form
            for form in forms
            if _is_lower_bound(form)
            or form.value_at(low) < 0
            or any(factor < 0 for factor in form.coefficients.values())
        ]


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
            TRACE.inference("transitivity")
            left, right = min(options, key=_uncommon_length)
        result.append((left, right))
        partners.setdefault(left, right)
        partners.setdefault(right, left)
    return result


def _uncommon_length(equation: Equation) -> int:
    left, right = without_common_prefix(equation[0], equation[1])
    left, right = without_common_prefix(left[::-1], right[::-1])
    return len(left) + len(right)


def _is_lower_bound(form: LinearForm) -> bool:
    return form.constant < 0 and list(form.coefficients.values()) == [1]


def _tight_pairs(inequalities: list[LinearForm]) -> list[LinearForm]:
    """The forms whose negations are there too, so that they equal 0."""
    present = set(inequalities)
    return [form for form in inequalities if -form in present]

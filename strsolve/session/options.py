"""The options of a session, from the command line and from `set-option`."""

from __future__ import annotations

from time import monotonic

from smtlib_frontend.hints import Final
from smtlib_frontend.spelling import is_numeral

# The standard's options, and those of z3 and cvc5 that have an effect or are often set.
_DEFAULTS: Final = {
    "diagnostic-output-channel": '"stderr"',
    "dump-models": "false",
    "global-declarations": "false",
    "incremental": "true",
    "interactive-mode": "true",
    "print-success": "false",
    "produce-assertions": "true",
    "produce-assignments": "true",
    "produce-models": "true",
    "produce-proofs": "false",
    "produce-unsat-assumptions": "true",
    "produce-unsat-cores": "true",
    "random-seed": "0",
    "regular-output-channel": '"stdout"',
    "reproducible-resource-limit": "0",
    "smtlib2-compliant": "false",
    "timeout": "0",
    "tlimit": "0",
    "verbosity": "0",
}

_OTHER_NAMES: Final = {"tlimit-per": "timeout", "global-decls": "global-declarations"}

# Any other value would change what an answer means, so it cannot be passed over.
_FIXED: Final = {"encoding": "unicode", "opt.priority": "lex", "strings-alpha-card": "196608"}

# As in z3, these outlast `reset`: a client must still get its replies.
_LASTING: Final = ("print-success", "regular-output-channel", "smtlib2-compliant")

# A greater number of steps is no limit.
_MOST_DIGITS: Final = 15
# z3 writes "no limit" as the greatest 32-bit number.
_NO_LIMIT_MILLISECONDS: Final = 2**32 - 1


class Options:
    """Values are SMT-LIB text, under names without the colon."""

    def __init__(self) -> None:
        self.started = monotonic()
        # cvc5 and the standard echo a literal; z3 echoes what it stands for.
        self.echoes_quotes = False
        self.stands_in_for_cvc = False
        # Only a flag: a script that could set it would mean something else to `strsolve-check`.
        self.has_hex_escapes = False
        self._values = dict(_DEFAULTS)
        self._initial = self._values

    def get(self, name: str) -> str | None:
        return self._values.get(_canonical(name))

    def is_on(self, name: str) -> bool:
        return self._values[name] == "true"

    def set(self, name: str, value: str) -> bool:
        """Whether the option is known. Raises `ValueError` for a value of the wrong kind."""
        key = _canonical(name)
        if key in _FIXED and value.strip('"') != _FIXED[key]:
            raise ValueError(f"the only supported value of {name} is {_FIXED[key]}")
        if key in _DEFAULTS:
            _check_kind(name, value, _DEFAULTS[key])
        else:
            from strsolve.session.peer_options import is_peer_option

            if not is_peer_option(name):
                return False
        self._values[key] = value
        if key == "smtlib2-compliant" and value == "true":
            self._values["print-success"] = "true"
            self.echoes_quotes = True
        return True

    def keep_as_initial(self) -> None:
        self._initial = dict(self._values)

    def reset(self) -> None:
        self._values = self._initial | {name: self._values[name] for name in _LASTING}

    def seconds_for_a_check(self) -> float | None:
        each, in_all = self._seconds("timeout"), self._seconds("tlimit")
        if in_all is None:
            return each
        left = max(0.0, self.started + in_all - monotonic())
        return left if each is None else min(each, left)

    def steps_for_a_check(self) -> int | None:
        digits = self._values["reproducible-resource-limit"]
        return (int(digits) or None) if len(digits) <= _MOST_DIGITS else None

    def _seconds(self, name: str) -> float | None:
        milliseconds = float(self._values[name])
        return milliseconds / 1000 if 0 < milliseconds < _NO_LIMIT_MILLISECONDS else None


def _canonical(name: str) -> str:
    name = name.replace("_", "-")
    return _OTHER_NAMES.get(name, name)


def _check_kind(name: str, value: str, default: str) -> None:
    if default.isdigit():
        if not is_numeral(value) or (value[0] == "-" and name != "verbosity"):
            raise ValueError(f"the value of {name} must be a numeral")
    elif default[0] == '"':
        if not value.startswith('"') or not value.isprintable():
            raise ValueError(f"the value of {name} must be a file name in a string literal")
    elif value != "true" and value != "false":
        raise ValueError(f"the value of {name} must be true or false")

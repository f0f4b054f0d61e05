"""The command line: strsolve's own flags, z3's and cvc5's."""

from __future__ import annotations

import os

from smtlib_frontend.hints import Final
from strsolve.base.trace import TRACE
from strsolve.session.options import Options

HELP: Final = """\
usage: strsolve [OPTION]... [FILE]

Runs an SMT-LIB 2.6 script over strings and regular expressions, alone or with other theories.
With no FILE, with - or with -in, reads standard input and answers each command at once.

  -model, --dump-models     print the model after each sat
  --timeout SEC             answer unknown when a check has taken SEC seconds
  -t:MS, --tlimit-per=MS    the same, in milliseconds
  --tlimit=MS               answer unknown once the whole run has taken MS milliseconds
  -T:SEC                    print timeout and stop once the whole run has taken SEC seconds
  -memory:MB                use at most MB megabytes
  --proof=FILE              write a certificate for the last unsat, for strsolve-check
  --hex-escapes             read and write \\x0a in string literals, as Why3 does
  -st, --stats              print statistics at the end
  --trace                   print the solver's reasoning to standard error
  --version                 print the version, and whether this build is compiled
  -h, --help                print this message

The other options of z3 and cvc5, such as -smt2, --incremental and smt.random_seed=1, are accepted.

Exit status: 0, or 1 if a command gave an error, or 2 if the command line or FILE is unusable.

Example:
  echo '(declare-const x String) (assert (= (str.++ x "b") "ab")) (check-sat)' | strsolve -model

See also strsolve-check, strsolve-regex, strsolve-logic and strsolve-bench."""

_WITHOUT_EFFECT: Final = ("-smt2", "-nw", "-q", "-m", "-i", "-v", "--incremental", "--quiet")
_LANGUAGE_FLAGS: Final = ("lang", "input-language", "output-lang", "output-language")


class UsageError(Exception):
    pass


class Arguments:
    def __init__(self, words: list[str]) -> None:
        self.options = Options()
        self.path: str | None = None
        self.proof_path: str | None = None
        self.wants_help = False
        self.wants_version = False
        self.wants_statistics = False
        self.seconds_in_all = 0.0
        self.megabytes = 0.0
        self._unread = words[::-1]
        while self._unread:
            self._read(self._unread.pop())
        self._refuse_conflicts()

    def _refuse_conflicts(self) -> None:
        """Not in the constructor, throughout which mypyc takes `proof_path` for None."""
        if self.proof_path is not None and self.options.has_hex_escapes:
            raise UsageError("--proof cannot go with --hex-escapes, which strsolve-check lacks")

    def _read(self, word: str) -> None:
        if word in ("-h", "-?", "-help", "--help"):
            self.wants_help = True
        elif word in ("-V", "-version", "--version"):
            self.wants_version = True
        elif word in ("-st", "--stats"):
            self.wants_statistics = True
        elif word == "--hex-escapes":
            self.options.has_hex_escapes = True
        elif word == "--trace":
            TRACE.is_on = True
        elif word == "--proof" or word.startswith("--proof="):
            self.proof_path = word.partition("=")[2]
            if not self.proof_path:
                raise UsageError("--proof takes a file after an equals sign, as in --proof=FILE")
        elif word in ("-model", "--model"):
            self._set("dump-models", "true")
        elif word in ("-", "-in") or word in _WITHOUT_EFFECT or word.startswith("-v:"):
            pass
        elif word == "--":
            while self._unread:
                self._set_path(self._unread.pop())
        elif word.startswith("--"):
            self._read_long(word)
        elif word.startswith("-L"):
            self._read_long("--lang=" + (word[2:] or self._value_after(word)))
        elif word.startswith("-"):
            self._read_with_colon(word)
        elif "=" in word and not os.path.exists(word) and not word.endswith(".smt2"):
            name, _, value = word.partition("=")
            self._set(name, value)
        else:
            self._set_path(word)

    def _read_with_colon(self, word: str) -> None:
        flag, colon, value = word.partition(":")
        if not colon and flag in ("-T", "-t", "-memory", "-file"):
            raise UsageError(f"{flag} takes its value after a colon, as in {flag}:VALUE")
        if flag == "-T":
            self.seconds_in_all = _amount(flag, value)
        elif flag == "-t":
            self._set_timeout(_amount(flag, value))
        elif flag == "-memory":
            self.megabytes = _amount(flag, value)
        elif flag == "-file":
            self._set_path(value)
        else:
            raise UsageError(f"unknown option {word}")

    def _read_long(self, word: str) -> None:
        from strsolve.session.peer_options import CVC5_SETTINGS, CVC5_SWITCHES

        name, equals, value = word[2:].partition("=")
        if name in CVC5_SWITCHES:
            value = value if equals else "true"
        elif name == "timeout" or name in CVC5_SETTINGS:
            value = value if equals else self._value_after(word)
        elif name.removeprefix("no-") in CVC5_SWITCHES:
            name, value = name.removeprefix("no-"), "false"
        else:
            raise UsageError(f"unknown option --{name}")
        if name == "timeout":
            self._set_timeout(1000 * _amount("--timeout", value))
        elif name in _LANGUAGE_FLAGS:
            if not value.startswith("smt") and value != "auto":
                raise UsageError(f"the only language is smt2, not {value}")
            self.options.echoes_quotes = self.options.stands_in_for_cvc = True
        else:
            self._set(name, f'"{value}"' if name.endswith("-channel") else value)

    def _value_after(self, flag: str) -> str:
        if not self._unread:
            raise UsageError(f"{flag} needs a value")
        return self._unread.pop()

    def _set(self, name: str, value: str) -> None:
        try:
            self.options.set(name, value)
        except ValueError as error:
            raise UsageError(str(error)) from None

    def _set_timeout(self, milliseconds: float) -> None:
        self._set("timeout", str(max(1, round(milliseconds)) if milliseconds else 0))

    def _set_path(self, path: str) -> None:
        if self.path is not None:
            raise UsageError(f"one file at a time, not both {self.path} and {path}")
        self.path = path


def _amount(flag: str, text: str) -> float:
    try:
        amount = float(text)
    except ValueError:
        amount = -1.0
    if not 0 <= amount < 1e12:
        raise UsageError(f"{flag} needs a number that is not negative, not '{text}'")
    return amount

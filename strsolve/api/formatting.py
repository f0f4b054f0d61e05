"""A term's text, and the warning for a constant that was made from it.

`f"<{term}>"` must give a plain `str`, and the very text that `print` shows, so nothing in the
result can tell where it came from. Each text that is asked for is remembered instead, with the line
that asked, and constants are searched for those texts.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from functools import lru_cache
from threading import RLock
from types import CodeType, FrameType
from typing import Any, Final, NamedTuple
from warnings import warn_explicit
from weakref import WeakKeyDictionary

from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import Term, make, make_from, string
from smtlib_frontend.walk import postorder, transformed

_MOST_TEXTS: Final = 1000
# A name this short is in many a word by chance.
_SHORT_NAME: Final = 2
# These packages show a value to somebody, and give nothing back to the program.
_SHOWING: Final = ("logging", "pprint", "reprlib", "traceback", "bdb", "pdb", "_pytest", "IPython")
_ECHOES: Final = ("PRINT_EXPR", "CALL_INTRINSIC_1")


class FormattedTermWarning(UserWarning):
    """A constant holds the text of a term, where the term's value was probably meant."""


class _Origin(NamedTuple):
    text: str
    file: str
    line: int
    # Whether that line may join the text to other text.
    is_joined: bool


_origins: Final[dict[str, _Origin]] = {}
_suspects: Final[WeakKeyDictionary[Term, _Origin]] = WeakKeyDictionary()
_lock: Final = RLock()
# Lets the filters of `warnings` show a message only once.
_shown: Final[dict[Any, Any]] = {}


def remembered(text: str) -> str:
    """The text that a `__repr__` gives to the user's code."""
    frames = _user_frames()
    if frames and _package(frames[0]) not in _SHOWING:
        is_printed, is_joined = _use_at(frames[0].f_code, frames[0].f_lasti)
        if not is_printed:
            own = next((f for f in frames if _package(f) not in sys.stdlib_module_names), frames[0])
            with _lock:
                _origins.pop(text, None)
                _origins[text] = _Origin(text, own.f_code.co_filename, own.f_lineno, is_joined)
                if len(_origins) > _MOST_TEXTS:
                    del _origins[next(iter(_origins))]
    # A variable's name is one of the user's literals. This copies even a single character.
    return text.swapcase().swapcase() if text.isascii() else "".join(list(text))


def constant(text: str) -> Term:
    """The term of the user's string, which is a suspect if it holds a remembered text."""
    term = string(text[:])
    with _lock:
        found = [origin for origin in _origins.values() if _holds(text, origin)]
    if found:
        frames = _user_frames()
        lines = {(frame.f_code.co_filename, frame.f_lineno) for frame in frames}
        # Most ways to make a single character give the very object of its literal.
        found_here = [one for one in found if len(text) == 1 and (one.file, one.line) in lines]
        if found_here or not any(_is_among(text, frame.f_code.co_consts) for frame in frames):
            _suspects[term] = max(found[::-1], key=lambda origin: len(origin.text))
    return term


def warn_of_suspects(terms: list[Term]) -> None:
    for term in postorder(terms) if _suspects else ():
        origin = _suspects.get(term)
        if origin is not None:
            message = (
                f"{origin.file}, line {origin.line}, turns the term {origin.text:.60} into text,"
                f" and the constant {term.text!r:.80} holds that text, not the term's value:"
                " join terms with +"
            )
            warn_explicit(message, FormattedTermWarning, origin.file, origin.line, registry=_shown)


def spelled_out(literal: Term) -> str:
    """The text of a constant that goes into a pattern or a table, where no check can see it."""
    warn_of_suspects([literal])
    return literal.text


def _holds(text: str, origin: _Origin) -> bool:
    if origin.text not in text or origin.is_joined or len(origin.text) > _SHORT_NAME:
        return origin.text in text
    return re.search(rf"(?<!\w){re.escape(origin.text)}(?!\w)", text) is not None


def _is_among(text: str, literals: Iterable[object]) -> bool:
    return any(
        _is_among(text, each) if isinstance(each, tuple | frozenset) else each is text
        for each in literals
    )


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def _user_frames() -> list[FrameType]:
    """The innermost first."""
    frames = []
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        if _package(frame) != "strsolve":
            frames.append(frame)
        frame = frame.f_back
    return frames


@lru_cache(maxsize=_MOST_TEXTS)
def _use_at(code: CodeType, offset: int) -> tuple[bool, bool]:
    """Whether an instruction's result goes straight to `print`, and whether it may be joined."""
    from dis import get_instructions

    steps = []
    for step in get_instructions(code):
        line, end_line, column, end_column = [number or 0 for number in step.positions or [0] * 4]
        steps.append((step, (line, column), (end_line, end_column)))
    here, start, end = [each for each in steps if each[0].offset <= offset][-1]
    is_call = "CALL" in here.opname
    prints = {at for step, at, _ in steps if "LOAD_" in step.opname and step.argval == "print"}
    # The calls around it start further and further left.
    calls = {at for step, at, to in steps if "CALL" in step.opname and at <= start <= end <= to}
    is_printed = end[1] > 0 and not prints.isdisjoint(sorted(calls)[-1 - is_call :])
    literals = [
        step.argval for step, at, _ in steps if "CONST" in step.opname and at[0] == start[0]
    ]
    return is_printed or here.opname in _ECHOES, not is_call or str in map(type, literals)


def text_of(root: Term) -> str:
    """In SMT-LIB, whose classes of characters end where its alphabet does."""
    return print_term(transformed([root], _within_smtlib)[0])


def _within_smtlib(regex: Term) -> Term:
    """A term of another sort stays as it is."""
    args, nothing = regex.args, make("re.none")
    if regex.op == "re.union":
        kept = [arg for arg in args if arg is not nothing] or [nothing]
        return kept[0] if len(kept) == 1 else make_from("re.union", kept)
    if regex.op not in ("str.to_re", "re.range") or max(args[-1].text + " ") <= chr(MAX_CHAR):
        return regex
    if regex.op == "str.to_re" or args[0].text > chr(MAX_CHAR):
        return nothing
    return make("re.range", args[0], string(chr(MAX_CHAR)))

"""Python's `re` on symbolic strings. docs/sanitizers.md is its manual."""

from re import (
    ASCII,
    DOTALL,
    IGNORECASE,
    MULTILINE,
    UNICODE,
    VERBOSE,
    A,
    I,
    M,
    S,
    U,
    X,
    error,
    escape,
)

from strsolve.api.regexes import (
    CompiledPattern,
    Match,
    TupleList,
    compile,
    findall,
    fullmatch,
    match,
    search,
    split,
    sub,
    subn,
)

__all__ = [
    "A", "ASCII", "DOTALL", "I", "IGNORECASE", "M", "MULTILINE", "S", "U", "UNICODE", "VERBOSE",
    "X", "CompiledPattern", "Match", "TupleList",
    "compile", "error", "escape", "findall", "fullmatch", "match", "search", "split", "sub", "subn",
]  # fmt: skip

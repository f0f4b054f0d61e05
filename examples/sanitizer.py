"""Prove an HTML sanitizer safe, or get the input that breaks it."""

from collections.abc import Callable

from strsolve import Solver, String


def strip_script_tags(text: String) -> String:
    return text.replace_all("<script>", "")


def escape_markup(text: String) -> String:
    return text.replace_all("&", "&amp;").replace_all("<", "&lt;").replace_all(">", "&gt;")


def breaking_input(sanitize: Callable[[String], String]) -> str | None:
    """An input after whose sanitizing a script tag remains, or None if there is none."""
    text = String("text")
    solver = Solver()
    solver.add(sanitize(text).contains("<script>"))
    result = solver.check(timeout=60)
    return result.model[text] if result else None


if __name__ == "__main__":
    for sanitizer in (strip_script_tags, escape_markup):
        attack = breaking_input(sanitizer)
        print(f"{sanitizer.__name__}:", "safe" if attack is None else f"broken by {attack!r}")

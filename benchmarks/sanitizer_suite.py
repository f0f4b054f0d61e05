"""Sanitizers and validators of the kinds in web frameworks, each flawed and then mended.

A function takes the module `re` or `strsolve.re` and a text, so the same code runs for real and
on a symbolic string. The helpers stand where Python's `if`, `and`, `in` and `not` cannot.
"""

import html
from collections.abc import Callable
from dataclasses import dataclass


def found(match):
    return match is not None and getattr(match, "found", True)


def negation(truth):
    return not truth if isinstance(truth, bool) else ~truth


def join(separator, items):
    if isinstance(items, list):
        return separator.join(items)
    from strsolve import String

    return String.literal(separator).join(items)


@dataclass(frozen=True)
class Claim:
    """`is_violated(re, text)` should hold for no text."""

    name: str
    is_flawed: bool
    is_violated: Callable


CLAIMS: list[Claim] = []


def claim(is_flawed, is_violated):
    def register(function):
        CLAIMS.append(
            Claim(function.__name__, is_flawed, lambda re, s: is_violated(re, function, s))
        )
        return function

    return register


def never_writes(pattern):
    return lambda re, clean, text: found(re.search(pattern, clean(re, text)))


def accepts_only(pattern):
    return lambda re, test, text: test(re, text) & negation(found(re.fullmatch(pattern, text)))


def is_idempotent(re, clean, text):
    return clean(re, clean(re, text)) != clean(re, text)


def is_undone_by(inverse):
    return lambda re, encode, text: inverse(re, encode(re, text)) != text


FLAWED, SOUND = True, False

# Markup

NO_SCRIPT = never_writes(r"(?i)<script")


@claim(FLAWED, NO_SCRIPT)
def strip_script_elements(re, text):
    return re.sub(r"<script\b.*?</script\s*>|<script", "", text, flags=re.I | re.S)


@claim(FLAWED, NO_SCRIPT)
def strip_tags(re, text):
    return re.sub(r"<[^>]*>", "", text.strip().lower())


@claim(SOUND, NO_SCRIPT)
def strip_tags_and_open_ends(re, text):
    return re.sub(r"<[^>]*(>|\Z)", "", text.strip().lower())


NO_ESCAPE_FROM_ATTRIBUTE = never_writes(r"""[<>"']|&(?!amp;|lt;|gt;|quot;|#x27;)""")


@claim(FLAWED, NO_ESCAPE_FROM_ATTRIBUTE)
def escape_text_for_attribute(re, text):
    return html.escape(text, quote=False).replace('"', "&quot;")


@claim(SOUND, NO_ESCAPE_FROM_ATTRIBUTE)
def escape_attribute(re, text):
    return html.escape(text)


ONLY_BOLD = never_writes(r"<(?!/?b>)")


@claim(FLAWED, ONLY_BOLD)
def restore_bold_with_attributes(re, text):
    return re.sub(r"&lt;(/?b[^&]*)&gt;", r"<\1>", html.escape(text))


@claim(SOUND, ONLY_BOLD)
def render_bold(re, text):
    return re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", html.escape(text))


# Slugs

WELL_FORMED_SLUG = never_writes(r"\A-|--|-\Z|[^a-z0-9-]")


@claim(FLAWED, WELL_FORMED_SLUG)
def slug_cut_last(re, text):
    return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")[:20]


@claim(SOUND, WELL_FORMED_SLUG)
def slug_stripped_last(re, text):
    return re.sub(r"[^a-z0-9]+", "-", text.lower())[:20].strip("-")


@claim(FLAWED, is_idempotent)
def slug_punctuation_last(re, text):
    return re.sub(r"[^a-z0-9-]", "", re.sub(r"[-\s]+", "-", text))


@claim(SOUND, is_idempotent)
def slug_punctuation_first(re, text):
    return re.sub(r"[-\s]+", "-", re.sub(r"[^a-z0-9\s-]", "", text)).strip("-")


# Paths

NO_TRAVERSAL = never_writes(r"(\A|/)\.\.(/|\Z)|\A/")


@claim(FLAWED, NO_TRAVERSAL)
def remove_parent_steps(re, path):
    return re.sub(r"\.\.(/|\Z)", "", path).lstrip("/")


@claim(SOUND, NO_TRAVERSAL)
def remove_dot_segments(re, path):
    return re.sub(r"(?<![^/])\.+(/|\Z)", "", path.replace("\\", "/")).lstrip("/")


PLAIN_FILE_NAME = never_writes(r"[/\\]|\A\.")


@claim(FLAWED, PLAIN_FILE_NAME)
def file_name_trimmed_last(re, name):
    return name.replace("\\", "/").rsplit("/", 1)[-1].lstrip(".").strip()


@claim(SOUND, PLAIN_FILE_NAME)
def file_name_of_safe_characters(re, name):
    words = join("_", name.replace("/", " ").split())
    return re.sub(r"[^A-Za-z0-9_.-]", "", words).strip("._")


# URLs

OUR_HOST = accepts_only(r"(?s)https://([^/?#\\]*@)?([^/?#\\@:]*\.)?example\.com(:\d*)?([/?#\\].*)?")


@claim(FLAWED, OUR_HOST)
def host_by_splitting(re, url):
    host = url.removeprefix("https://").split("/")[0].partition(":")[0]
    return url.startswith("https://") & host.endswith(".example.com")


@claim(SOUND, OUR_HOST)
def host_by_pattern(re, url):
    return found(re.match(r"https://(?:[a-z0-9-]+\.)*example\.com(?::\d+)?(?:[/?#]|\Z)", url))


def stays_on_site(re, test, url):
    """Browsers drop tabs and line ends, and read a backslash as a slash."""
    as_read = url.translate(str.maketrans("\\", "/", "\t\r\n"))
    return test(re, url) & as_read.startswith("//")


@claim(FLAWED, stays_on_site)
def redirect_without_two_slashes(re, url):
    return url.startswith("/") & negation(url.startswith(("//", "/\\")))


@claim(SOUND, stays_on_site)
def redirect_to_printable_path(re, url):
    return found(re.match(r"/(?![/\\])", url)) & url.isprintable()


# Quoting

ONE_SQL_LITERAL = never_writes(r"(?s)\A(?!'(?:[^'\\]|\\.|'')*'\Z)")


@claim(FLAWED, ONE_SQL_LITERAL)
def quote_sql_by_backslash(re, text):
    return "'" + text.replace("'", "\\'") + "'"


@claim(SOUND, ONE_SQL_LITERAL)
def quote_sql_with_backslashes(re, text):
    return "'" + re.sub(r"(['\\])", r"\\\1", text) + "'"


@claim(FLAWED, is_undone_by(lambda re, text: text.replace("%25", "%").replace("%2F", "/")))
def percent_decoded_in_the_same_order(re, text):
    return text.replace("%", "%25").replace("/", "%2F")


@claim(SOUND, is_undone_by(lambda re, text: re.sub(r"(?s)\\(.)", r"\1", text)))
def backslashes_removed_in_one_pass(re, text):
    return re.sub(r'["\\]', r"\\\g<0>", text)


# Fields

ONE_LINE_NAME = accepts_only(r"[ -~]+")


@claim(FLAWED, ONE_LINE_NAME)
def user_name_up_to_dollar(re, name):
    return found(re.match(r"^[a-z][a-z0-9_]{2,15}$", name))


@claim(SOUND, ONE_LINE_NAME)
def user_name_in_ascii(re, name):
    return name.isascii() & name.replace("_", "").isalnum()


NO_FORMULA = never_writes(r"\A\s*[-+=@]")


@claim(FLAWED, NO_FORMULA)
def csv_cell_without_signs(re, cell):
    return cell.strip().lstrip("=+-@")


@claim(SOUND, NO_FORMULA)
def csv_cell_with_apostrophe(re, cell):
    return re.sub(r"\A(?=[-+=@])", "'", cell.strip())


NO_ADDRESS = never_writes(r"\b[a-z]+@[a-z]+\.[a-z]+\b")


@claim(FLAWED, NO_ADDRESS)
def address_turned_round(re, text):
    return re.sub(r"([a-z]+)@([a-z.]+)", r"\2/\1", text)


@claim(SOUND, NO_ADDRESS)
def address_spelled_out(re, text):
    return re.sub(r"([a-z]*)@([a-z.]*)", r"\2/\1", text)

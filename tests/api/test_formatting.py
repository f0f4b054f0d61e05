"""Code that treats a term as a `str` must not lead to a proof in silence."""

import contextlib
import copy
import logging
import pprint
import re as real_re
import warnings
from fractions import Fraction
from string import Template

import pytest

from strsolve import FormattedTermWarning, Int, Regex, Solver, String, re
from strsolve.api import formatting

url, label = String("url"), String("label")


@pytest.fixture(autouse=True)
def _no_earlier_texts():
    formatting._origins.clear()
    formatting._suspects.clear()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield
    formatting._origins.clear()


@pytest.mark.parametrize(
    "source",
    [
        "f'<a href={url}>'",
        "f'{url}'",
        "f'id{url!r}'",
        "f'<{url.lower()}>'",
        "f'<{url.length()}>'",
        "f'<{url.split()}>'",
        "f'<{re.search(\"a\", url)}>'",
        "'<%s>' % url",
        "'%(a)s' % {'a': url}",
        "'id{}'.format(url)",
        "format(url)",
        "str(url)",
        "'id' + str(url)",
        "str([url])",
        "''.join(map(str, ['<', url]))",
        "Template('<$a>').substitute(a=url)",
    ],
)
@pytest.mark.parametrize("name", ["url", "u"])
def test_a_check_warns_and_names_the_line(source, name):
    scope = {"url": String(name), "label": label, "re": re, "Template": Template}
    exec(compile(f"\n\npage = ({source}) + label[:0]", "page.py", "exec"), scope)
    solver = Solver()
    solver.add(scope["page"].contains("<script"))
    with pytest.warns(FormattedTermWarning, match="page.py, line 3") as caught:
        assert solver.check() == "unsat"
    assert (caught[0].filename, caught[0].lineno) == ("page.py", 3)
    with pytest.warns(FormattedTermWarning):
        solver.models()


@pytest.mark.parametrize(
    "use",
    [
        lambda text: re.sub("a", text, label),
        lambda text: re.sub("a", lambda match: text, label),
        lambda text: re.sub(text, "", label),
        lambda text: label.translate({97: text}),
        lambda text: label.replace("a", text),
        lambda text: label.replace("a", text, 2),
        lambda text: label.removeprefix(text),
        lambda text: label.partition(text)[0],
        lambda text: label.split(text)[0],
        lambda text: label.count(text).to_string(),
        lambda text: label.replace_all(Regex(text), ""),
        lambda text: String.literal("-").join([text, "a", label]),
    ],
)
def test_every_way_into_a_term(use):
    with pytest.warns(FormattedTermWarning, match="test_formatting.py"):
        Solver().check(use(f"<{url}>") == "")


def test_a_name_of_one_letter_is_told_from_its_literal():
    def escape(value):
        return str(value).replace("<", "&lt;")

    escaped = escape(String("s"))
    assert Solver().check(label == "s")
    with pytest.warns(FormattedTermWarning):
        Solver().check(label == escaped)


def test_a_check_inside_print_warns():
    with pytest.warns(FormattedTermWarning):
        print(Solver().check(f"<{url}>" == label))


def test_showing_a_term_is_silent(capsys, caplog):
    print(url, f"<{url}>", str(url), "%s" % (url + "a"))  # noqa: UP031
    logging.getLogger("test").warning("%s", url)
    pprint.pprint(url)
    assert capsys.readouterr().out == 'url <url> url (str.++ url "a")\nurl\n'
    assert caplog.messages == ["url"]
    assert Solver().check(label == "<" + "URL".lower() + ">")


def test_only_a_check_that_rests_on_the_constant_warns():
    solver, short = Solver(), Int("a")
    names = [str(url), str(short)]
    with solver.scope():
        solver.add(label == f"<{url}>")
    assert names == ["url", "a"]
    assert solver.check(label != "url", label != "curl", label != "a" * len(names))


@pytest.mark.parametrize(
    "read",
    [
        *[lambda m, name=name: getattr(m, name) for name in ("string", "pos", "endpos", "regs")],
        lambda m: m.start() > 5,
        lambda m: m.end(0) > 5,
        lambda m: m.span()[0] > 5,
        lambda m: copy.copy(m).string,
        lambda m: "9" in repr(m),
    ],
)
def test_a_callback_cannot_see_where_its_match_is(read):
    def quietly(match):
        with contextlib.suppress(Exception):
            read(match)
        return "&"

    for function in (lambda match: "&" if read(match) else "&amp;", quietly):
        for substitute in (re.sub, re.subn):
            with pytest.raises(ValueError, match="character alone"):
                substitute("<", function, url)


def test_a_callback_sees_the_rest_of_its_match():
    def function(m):
        assert isinstance(m, real_re.Match) and m
        parts = m[0], m.group("c"), m.groups(), m.groupdict(), m.lastindex, m.lastgroup, m.re
        return m.expand(r"[\1]") + repr(parts)

    model = Solver().check(url == "a<b>").model
    assert model[re.sub("(?P<c>[<>])", function, url)] == real_re.sub(
        "(?P<c>[<>])", function, "a<b>"
    )


def test_a_table_has_every_key_that_equals_a_code():
    table = {Fraction(97): "<", 98.0: ">", "c": "&"}
    assert Solver().check(url == "abc").model[url.translate(table)] == "abc".translate(table)

"""`--hex-escapes`, without Why3."""

import subprocess

from tests.support.dialogue import COMMAND, ENVIRONMENT


def run(script, *flags):
    command = [*COMMAND, *flags]
    return subprocess.run(command, input=script, capture_output=True, text=True, env=ENVIRONMENT)


def test_only_the_flag_gives_the_escapes_a_meaning():
    script = r'(check-sat)(eval "\x0A\x5Cx41\x4\xg1\u{100}\u{a}")'
    assert (
        run(script, "--hex-escapes").stdout.split()[1] == r'"\x0a\x5cx41\x5cx4\x5cxg1\u{100}\x0a"'
    )
    assert run(r'(check-sat)(eval (str.len "\x0A"))').stdout.split() == ["sat", "4"]


def test_an_error_keeps_its_column():
    assert "column 19" in run(r'(assert (= "\x0A" y))', "--hex-escapes").stdout


def test_no_certificate_is_written_for_a_reading_that_the_checker_lacks(tmp_path):
    assert run("", "--hex-escapes", f"--proof={tmp_path / 'proof'}").returncode == 2

import random

import pytest

from strsolve.evaluation import script
from strsolve.evaluation.responses import Conversation
from strsolve.evaluation.scramble import scramble


def test_only_real_status_commands_are_read_and_removed():
    decoys = (
        b"; (set-info :status sat)\n(set-info :source |(set-info :status sat)|)"
        b'(assert (= x "a""(set-info :status sat)\xff"))'
    )
    text = decoys + b"( set-info ; why\n :status\tunsat )(check-sat)"
    assert script.first_status(text) == "unsat"
    assert script.remove_status(text) == decoys + b"(check-sat)"


def test_a_status_belongs_to_the_next_query_only():
    text = b"(check-sat)(set-info :status sat)(check-sat-assuming (p))(check-sat)(exit)(check-sat)"
    assert script.statuses(script.commands(text)) == ["unknown", "sat", "unknown"]
    assert script.first_status(text) == "unknown"


def test_queries_hold_nothing_that_prints():
    text = b'(set-option :print-success true)(assert ")")(echo "sat")( check-sat\n)(get-model)'
    [query] = script.queries(script.commands(text))
    assert script.join(query) == b'(assert ")")\n(check-sat)\n'


def test_a_query_is_held_back_until_a_whole_answer_has_come():
    conversation = Conversation([b"one", b"two"])
    outputs = [b"", b"success\n", b"success\nsat", b"success\nsat\n", b"success\nsat\nunsat\n"]
    assert [conversation(bytearray(o)) for o in outputs] == [b"one", b"", b"", b"two", None]


def test_scrambling_hides_names_and_keeps_literals():
    text = (
        b"; secret\n(set-info :source |secret|)(declare-const |secret a| String)"
        b"(define-fun secret_f ((secret_p String)) Bool (= secret_p |secret a|))"
        b'(assert (let ((secret_l "x0 "" ; |")) (! (secret_f secret_l) :named secret_n)))'
    )
    scrambled = scramble(text, 1)
    assert b"secret" not in scrambled
    assert b'"x0 "" ; |"' in scrambled


def test_scrambling_shuffles_by_seed():
    text = b"".join(b"(assert (> %d 0))\n" % number for number in range(10))
    assert scramble(text, 1) == scramble(text, 1) != scramble(text, 2)
    assert sorted(scramble(text, 1).splitlines()) == text.splitlines()


def random_script(generator):
    lines, names, depths = ["(declare-const x0 Int)"], ["x0"], []
    for number in range(25):
        a, b, k = generator.choice(names), generator.choice(names), generator.randint(-1, 1) + 1
        step = generator.randrange(8)
        if step == 0:
            lines.append(f"(declare-const |v{number}| Int)")
            names.append(f"v{number}")
        elif step == 1:
            lines.append(f"(define-fun d{number} () Int (let ((abs {a})) (+ abs {k})))")
            names.append(f"d{number}")
        elif step == 2:
            lines.append("(push 1)")
            depths.append(len(names))
        elif step == 3 and depths:
            lines.append("(pop 1)")
            del names[depths.pop() :]
        elif step == 4:
            lines.append(f"(assert (! (>= (abs {a}) {k}) :named n{number}))(assert n{number})")
        elif step == 5:
            lines.append(f"(assert (let (({a} (+ {b} 1))) (< {a} (+ x0 {k}))))")
        else:
            lines.append("(check-sat)")
    return "\n".join(lines)


def test_scrambling_keeps_z3s_answers():
    z3 = pytest.importorskip("z3")
    context = z3.Context()

    def answers(text):
        return z3.Z3_eval_smtlib2_string(context.ref(), f"(push 1){text}(reset)").split()

    seen = set()
    for seed in range(25):
        text = random_script(random.Random(seed))
        expected = answers(text)
        assert answers(scramble(text.encode(), seed).decode()) == expected, seed
        seen.update(expected)
    assert seen == {"sat", "unsat"}

"""Memberships of concatenations and replacements, with a few lengths."""

from __future__ import annotations

from random import Random


def generate(rng: Random) -> str:
    names = ["x", "y", "z"][: rng.randint(1, 3)]

    def literal() -> str:
        return '"' + "".join(rng.choices("ab", k=rng.choice([0, 1, 1, 1, 2, 2]))) + '"'

    def regex(depth: int) -> str:
        if depth == 0 or rng.random() < 0.15:
            constants = ["re.allchar", "re.all", '(re.range "a" "b")']
            return rng.choice(constants) if rng.random() < 0.2 else f"(str.to_re {literal()})"
        if rng.random() < 0.5:
            op = rng.choice(
                ["re.++", "re.++", "re.++", "re.union", "re.union", "re.inter", "re.diff"]
            )
            return f"({op} {regex(depth - 1)} {regex(depth - 1)})"
        op = rng.choice(["re.*", "re.*", "re.+", "re.opt", "re.comp", "(_ re.loop 2 3)"])
        return f"({op} {regex(depth - 1)})"

    def text(depth: int) -> str:
        if depth == 0 or rng.random() < 0.3:
            return rng.choice(names) if rng.random() < 0.8 else literal()
        op = rng.choice(["++"] * 4 + ["replace", "replace_all", "replace_re", "replace_re_all"])
        if op == "++":
            return f"(str.++ {text(depth - 1)} {text(depth - 1)})"
        return f"(str.{op} {text(depth - 1)} {regex(2) if '_re' in op else literal()} {literal()})"

    def atom() -> str:
        choice = rng.random()
        if choice < 0.55:
            return f"(str.in_re {text(2)} {regex(3)})"
        if choice < 0.7:
            return f"(str.contains {text(2)} {literal()})"
        if choice < 0.85:
            return f"(= {rng.choice(names)} {text(2)})"
        return f"({rng.choice(['=', '<', '>'])} (str.len {text(1)}) {rng.randint(0, 4)})"

    lines = [f"(declare-fun {name} () String)" for name in names]
    lines += [f"(assert (str.in_re {name} {regex(2)}))" for name in names if rng.random() < 0.7]
    for _ in range(rng.randint(1, 2)):
        lines.append(f"(assert {atom()})" if rng.random() < 0.7 else f"(assert (not {atom()}))")
    return "\n".join(lines) + "\n"

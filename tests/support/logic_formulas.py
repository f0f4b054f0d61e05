"""Seeded random formulas of MSO, LTL and PSL as text, and LTLf in MONA's syntax."""

from itertools import count

PROPOSITIONS = ("a", "b", "c")


def random_mso(rng, size):
    """An m2l-str program over x, A and B."""
    names = count()

    def position(scope, depth=2):
        roll = rng.random()
        if depth and roll < 0.25:
            inner = position(scope, depth - 1)
            # MONA rejects a constant below zero.
            sign = rng.choice("++-") if any(char.isalpha() for char in inner) else "+"
            return f"({inner} {sign} {rng.randint(1, 2)})"
        if depth and roll < 0.29:
            return f"({rng.choice(['min', 'max'])} {members(scope, 0)})"
        return rng.choice(scope[1][-3:]) if scope[1] and roll < 0.92 else str(rng.randint(0, 2))

    def members(scope, depth=1):
        roll = rng.random()
        if depth and roll < 0.15:
            operator = rng.choice(["union", "inter", "\\"])
            return f"({members(scope, depth - 1)} {operator} {members(scope, depth)})"
        if depth and roll < 0.2:
            return f"({members(scope, depth - 1)} {rng.choice('+-')} 1)"
        if depth and roll < 0.25:
            return f"{{{position(scope, 1)}}}"
        return rng.choice(scope[2][-3:]) if roll < 0.93 else rng.choice(["$", "empty"])

    def atom(scope):
        roll = rng.random()
        if roll < 0.4:
            return f"{position(scope)} {rng.choice(['in', 'notin'])} {members(scope)}"
        if roll < 0.72:
            relation = rng.choice(["<", "<", "<=", ">", ">=", "=", "~="])
            return f"{position(scope)} {relation} {position(scope)}"
        # MONA's answer can depend on the order of calls if a `pred` is passed a sum.
        if roll < 0.77 and scope[1]:
            return f"covers({rng.choice(scope[1])}, {rng.choice(scope[2])})"
        if roll < 0.82:
            return f"follows({position(scope)}, {members(scope)})"
        if roll < 0.88 and scope[0]:
            return rng.choice(scope[0])
        return f"{members(scope)} {rng.choice(['sub', '=', '~='])} {members(scope)}"

    def formula(size, scope):
        roll = rng.random()
        if size <= 1:
            return atom(scope)
        if roll < 0.1:
            return f"~({formula(size - 1, scope)})"
        if roll < 0.45:
            order, name = rng.choice([0, 1, 1, 1, 1, 1, 2, 2]), f"v{next(names)}"
            inner = {**scope, order: [*scope[order], name]}
            return f"({rng.choice(['ex', 'all'])}{order} {name}: {formula(size - 1, inner)})"
        left = rng.randint(1, size - 1)
        operator = rng.choice(["&", "&", "|", "=>", "<=>"])
        text = f"{formula(left, scope)} {operator} {formula(size - left, scope)}"
        return f"({text})" if rng.random() < 0.8 else text

    free = ["x"] if rng.random() < 0.5 else []
    return (
        f"m2l-str;\n{'var1 x; ' if free else ''}var2 A, B;\n"
        "pred covers(var1 p, var2 P) = all1 q: p <= q => q in P;\n"
        "macro follows(var1 p, var2 P) = ex1 q: q < p & q in P;\n"
        f"{formula(size, {0: [], 1: free, 2: ['A', 'B']})};\n"
    )


def random_boolean(rng, atoms=PROPOSITIONS):
    if rng.random() < 0.2:
        return f"({rng.choice(atoms)} {rng.choice('&|')} {random_boolean(rng, atoms)})"
    return rng.choice(["", "", "!"]) + rng.choice([*atoms, *atoms, *atoms, "1"])


def random_sere(rng, size, atoms=PROPOSITIONS):
    roll = rng.random()
    if size <= 1:
        repetition = rng.choice(["", "", "", "", "[*]", "[+]", "[->]", "[->1..2]", "[=2]"])
        return random_boolean(rng, atoms) + repetition
    if roll < 0.25:
        repetition = rng.choice(["[*]", "[+]", "[*0..2]", "[*2]", "[:+]", "[:*]", "[:*1..2]"])
        return f"{{{random_sere(rng, size - 1, atoms)}}}{repetition}"
    if roll < 0.3:
        return f"first_match({random_sere(rng, size - 1, atoms)})"
    left = rng.randint(1, size - 1)
    operator = rng.choice([";", ";", ";", "|", "|", "&&", "&", ":", "##2", "##[0:1]"])
    text = f"{random_sere(rng, left, atoms)} {operator} {random_sere(rng, size - left, atoms)}"
    return f"{{{text}}}" if rng.random() < 0.8 else text


def random_temporal(rng, size, regexes=False, finite=False, atoms=PROPOSITIONS):
    """Some parentheses are left out, so that precedence is compared too."""

    def formula(size):
        roll = rng.random()
        if size <= 1:
            return random_boolean(rng, atoms)
        if regexes and roll < 0.3:
            regex = f"{{{random_sere(rng, rng.randint(1, min(4, size)), atoms)}}}"
            if rng.random() < 0.35:
                return f"({regex}{rng.choice(['', '', '!'])})"
            operator = rng.choice(["<>->", "[]->", "<>=>", "[]=>"])
            return f"({regex}{operator} {formula(size - 2)})"
        if rng.random() < 0.42:
            operator = rng.choice([*"!XFGGFGX", "F[1:2]", "G[0:2]", "WX" if finite else "X[2]"])
            return f"{operator}({formula(size - 1)})"
        left = rng.randint(1, size - 1)
        operator = rng.choice([*"&&&&|URWM", "->", "<->", "xor"])
        text = f"{formula(left)} {operator} {formula(size - left)}"
        return f"({text})" if rng.random() < 0.8 else text

    return formula(size)


def ltlf_in_mona(tree):
    """De Giacomo and Vardi's translation of a parsed formula. Proposition p is the set `at_p`."""
    names, sets = count(), {}

    def until(meanwhile, goal, now):
        then, between = f"t{next(names)}", f"t{next(names)}"
        before = (
            f"(all1 {between}: {now} <= {between} & {between} < {then} => {meanwhile(between)})"
        )
        return f"(ex1 {then}: {now} <= {then} & {goal(then)} & {before})"

    def at(tree, now):
        op = tree.op
        parts = [lambda time, arg=arg: at(arg, time) for arg in tree.args]
        negated = [lambda time, part=part: f"~{part(time)}" for part in parts]
        if op in ("true", "false"):
            return op
        if op == "atom":
            name = f"at_{tree.value.text}"
            sets[name] = f"var2 {name}; "
            return f"({now} in {name})"
        if op == "not":
            return f"({negated[0](now)})"
        if op == "xor":
            return f"({parts[0](now)} <=> {negated[1](now)})"
        if op in ("F", "G"):
            then, (low, high) = f"t{next(names)}", tree.value
            window = f"{now} + {low} <= {then}" + f" & {then} <= {now} + {high}" * (high >= 0)
            quantifier, connective = ("ex1", "&") if op == "F" else ("all1", "=>")
            return f"({quantifier} {then}: {window} {connective} {parts[0](then)})"
        if op == "U":
            return until(*parts, now)
        if op == "R":
            return f"(~{until(*negated, now)})"
        if op in ("W", "M"):
            left, right = negated if op == "W" else parts
            released = until(right, lambda time: f"{left(time)} & {right(time)}", now)
            return f"(~{released})" if op == "W" else released
        connective = {"and": " & ", "or": " | ", "implies": " => ", "iff": " <=> "}[op]
        return f"({connective.join(part(now) for part in parts)})"

    body = at(tree, "0")
    # The free position keeps the trace from being empty.
    return f"m2l-str;\n{''.join(sets.values())}var1 somewhere;\n{body};\n"


def distribution_ltl(n):
    """G(p1 -> ... -> pn) -> G p1 -> ... -> G pn: Figure 3 of Traytel and Nipkow."""
    names = [f"p{i}" for i in range(1, n + 1)]
    return f"G({' -> '.join(names)}) -> {' -> '.join(f'G {name}' for name in names)}"


def distribution_mso(n):
    sets = [f"P{i}" for i in range(1, n + 1)]

    def always(claim):
        return f"(all1 u: t <= u => {claim})"

    premise = always("(" + " => ".join(f"u in {name}" for name in sets) + ")")
    conclusion = " => ".join(always(f"u in {name}") for name in sets)
    return f"m2l-str;\nvar2 {', '.join(sets)};\nall1 t: {premise} => {conclusion};\n"

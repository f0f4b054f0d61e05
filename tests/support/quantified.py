"""Random SMT-LIB formulas over the positions of s, each with a Python function for its truth."""

from itertools import count

# Far beyond what any formula here can tell apart, for strings of three characters at most.
_INTEGERS = range(-15, 19)


def _numeral(n):
    return str(n) if n >= 0 else f"(- {-n})"


def _substr(text, start, width):
    return text[start : start + width] if start >= 0 else ""


_TESTS = [
    ('(= {} "a")', lambda w: w == "a"),
    ('(distinct "b" {})', lambda w: w != "b"),
    ('(= {} "")', lambda w: w == ""),
    ('(str.<= {} "ab")', lambda w: w <= "ab"),
    ('(= (ite (= {} "0") 1 0) 0)', lambda w: w != "0"),
    ("(str.is_digit {})", lambda w: w == "0"),
    ("(> (str.to_code {}) 97)", lambda w: w == "b"),
    ('(str.in_re {} (re.+ (re.range "a" "z")))', str.isalpha),
]
_RELATIONS = [("<", int.__lt__), ("<=", int.__le__), (">", int.__gt__), ("=", int.__eq__)]
_CONNECTIVES = [
    ("and", bool.__and__),
    ("and", bool.__and__),
    ("or", bool.__or__),
    ("=>", bool.__le__),
    ("xor", bool.__xor__),
    ("=", bool.__eq__),
]


def random_quantified(rng, free=(), depth=2):
    """(text, truth). `truth` takes a dict with s, the Boolean p, and the free integers."""
    names = count()

    def integer(scope, newest=False):
        point = scope[-1] if newest else rng.choice([*scope, *scope, *free, "0", "(str.len s)"])
        offset = rng.choice([0, 0, 0, 1, -1])
        text = f"(+ {point} {_numeral(offset)})" if offset else point
        return text, lambda v: {"0": 0, "(str.len s)": len(v["s"]), **v}[point] + offset

    def atom(scope):
        roll, (text, value) = rng.random(), integer(scope, newest=rng.random() < 0.6)
        if roll < 0.05:
            return "p", lambda v: v["p"]
        if roll < 0.55:
            (template, test), width = rng.choice(_TESTS), rng.choice([1, 1, 1, 2])
            window = f"(str.at s {text})" if width == 1 else f"(str.substr s {text} 2)"
            return template.format(window), lambda v: test(_substr(v["s"], value(v), width))
        (op, relation), (other_text, other) = rng.choice(_RELATIONS), integer(scope)
        return f"({op} {text} {other_text})", lambda v: relation(value(v), other(v))

    def quantified(scope, size):
        name, is_all, guarded = f"i{next(names)}", rng.random() < 0.5, rng.random() < 0.4
        text, body = formula([*scope, name], size)
        if guarded:
            text = (
                f"({'=>' if is_all else 'and'} (and (<= 0 {name}) (< {name} (str.len s))) {text})"
            )

        def truth(v):
            reach = _INTEGERS if scope else range(-9, 13)
            values = range(len(v["s"])) if guarded else reach
            return (all if is_all else any)(body({**v, name: n}) for n in values)

        return f"({'forall' if is_all else 'exists'} (({name} Int)) {text})", truth

    def formula(scope, size):
        if size <= 1:
            return atom(scope)
        if len(scope) < depth and rng.random() < 0.4:
            return quantified(scope, size)
        (op, connect), share = rng.choice(_CONNECTIVES), rng.randint(1, size - 1)
        (left_text, left), (right_text, right) = formula(scope, share), formula(scope, size - share)
        return f"({op} {left_text} {right_text})", lambda v: connect(left(v), right(v))

    return quantified([], rng.randint(2, 5))


def random_values(rng):
    text = "".join(rng.choices("ab0", k=rng.randint(0, 3)))
    return {"s": text, "p": rng.random() < 0.5, "k": rng.randint(-3, 6), "m": rng.randint(-3, 6)}

"""Seeded random terms over every operator, and values for their variables."""

from smtlib_frontend.operators import ANY, BOOL, INT, MORE, REGLAN, SIGNATURES, STRING
from smtlib_frontend.terms import boolean, integer, make, make_from, string, variable


class TermGenerator:
    """`TermGenerator(random.Random(1)).term(BOOL, depth=3)`; `operators` narrows the choice."""

    def __init__(self, rng, operators=SIGNATURES, alphabet="ab01A", variables=None):
        self.rng = rng
        self.operators = list(operators)
        self.alphabet = alphabet
        self.variables = default_variables() if variables is None else variables

    def value(self, sort):
        if sort == BOOL:
            return self.rng.random() < 0.5
        if sort == INT:
            return self.rng.choice([-2, -1, 0, 0, 1, 1, 2, 3, 4, 10, 48, 97])
        letters = self.alphabet[: self.rng.choice([2, len(self.alphabet)])]
        return "".join(self.rng.choices(letters, k=self.rng.choice([0, 1, 1, 2, 2, 3, 5])))

    def assignment(self):
        return {term: self.value(term.sort) for term in self.variables}

    def term(self, sort, depth):
        choices = [op for op in self.operators if SIGNATURES[op][1] in (sort, ANY)]
        if depth <= 0 or not choices or self.rng.random() < 0.1:
            return self.leaf(sort)
        op = self.rng.choice(choices)
        if op == "re.range":
            return make(op, *(string(self.rng.choice([*self.alphabet, "", "ab"])) for _ in "lh"))
        if op == "re.loop":
            bounds = integer(self.rng.randint(0, 3)), integer(self.rng.randint(-1, 3))
            return make(op, self.term(REGLAN, depth - 1), *bounds)
        sorts = list(SIGNATURES[op][0])
        if MORE in sorts:
            sorts[-1:] = sorts[-2:-1] * self.rng.randint(1, 2)
        shared = sort if op == "ite" else self.rng.choice([BOOL, INT, STRING, STRING])
        return make_from(op, [self.term(shared if s == ANY else s, depth - 1) for s in sorts])

    def leaf(self, sort):
        if sort == REGLAN:
            return make("str.to_re", string(self.value(STRING)[:2]))
        candidates = [term for term in self.variables if term.sort == sort]
        if candidates and self.rng.random() < 0.6:
            return self.rng.choice(candidates)
        return {BOOL: boolean, INT: integer, STRING: string}[sort](self.value(sort))


def default_variables():
    sorts = {"x": STRING, "y": STRING, "i": INT, "j": INT, "p": BOOL}
    return [variable(name, sort) for name, sort in sorts.items()]

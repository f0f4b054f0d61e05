"""Random terms, by the rules of `features.py`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from dataclasses import replace as changed
from functools import cache
from itertools import product
from random import Random

from fuzzing.crossed import features
from fuzzing.crossed.syntax import Expression, parts, read_all, replace
from fuzzing.crossed.values import ROUNDING_MODES

Rule = tuple[Expression, Expression]

ELEMENTS = ("U_0", "U_1", "U_2")
_VARIABLES = ("$x", "$y", "$z")


@dataclass(frozen=True)
class Scope:
    """`leaves` are terms with their sorts. Those that come last are drawn most often."""

    leaves: dict[Expression, Expression] = field(default_factory=dict)
    calls: tuple[Rule, ...] = ()
    may_quantify: bool = True

    def binding(self, pairs: Expression) -> Scope:
        new = dict(pairs)
        kept = {leaf: sort for leaf, sort in self.leaves.items() if leaf not in new}
        calls = tuple(call for call in self.calls if call[1][0] not in new)
        return Scope(kept | new, calls, self.may_quantify)


@cache
def _rules(text: str) -> list[tuple[Rule, list[str], list[Expression]]]:
    """Each with its sort variables, and the sorts that it needs."""
    items, rules = read_all(text), []
    for rule in zip(items[::2], items[1::2]):
        within = list(parts(rule))
        needed = [rule[0], *[part[1] for part in within if part[:1] in (("?",), ("literal",))]]
        rules.append((rule, [name for name in "TI" if name in within], needed))
    return rules


class Grammar:
    def __init__(self, random: Random, chosen: list[str]) -> None:
        self.random = random
        self.sorts: list[Expression] = ["Bool", "Int"] + ["String"] * (random.random() < 0.8)
        self.datatypes: dict[str, Expression] = {}
        width = random.choice(["1", "2", "2", "3", "8"])
        self._aliases = {"Bits": ("_", "BitVec", width), "Width": width}
        self._has_lambdas = "lambdas" in chosen
        self.names = ["x", "y", "z", "p", "q"]
        if "odd-names" in chosen:
            self.names += random.sample(features.ODD_NAMES, 3)
        for _ in range(random.randint(0, 4)):
            self._add_sort(random.choice(features.SORTS))
        if "lambdas" in chosen or "sequences" in chosen:
            self._add_sort(("Seq", "T"))
        # The instances of a rule stay together, so that a polymorphic one is not drawn more often.
        self._rules: dict[Expression, list[list[Expression]]] = {}
        for text in [features.ALWAYS] + 2 * [features.FEATURES.get(name, "") for name in chosen]:
            for sort, groups in self.instances(text).items():
                self._rules.setdefault(sort, []).extend(groups)
        for name in self.datatypes:
            for sort, term in self._datatype_rules(name):
                self._rules.setdefault(sort, []).append([term])

    def _add_sort(self, shape: Expression) -> None:
        drawn = {name: self.some_sort() for name in "TI"}
        sort = replace(shape, drawn | self._aliases)
        if sort in self.sorts or sort == ("Seq", "Unicode"):
            return
        self.sorts.append(sort)
        if sort in features.DATATYPES:
            self.datatypes[sort] = replace(features.DATATYPES[sort], drawn)
            fields = [f[1] for constructor in self.datatypes[sort] for f in constructor[1:]]
            self.sorts += [s for s in fields if s not in self.sorts]

    def some_sort(self) -> Expression:
        return self.random.choice(self.sorts + self.sorts[2:])

    def instances(self, text: str) -> dict[Expression, list[list[Expression]]]:
        found: dict[Expression, list[list[Expression]]] = {}
        known = {*self.sorts, "RegLan"}
        for rule, variables, needed in _rules(text):
            groups: dict[Expression, list[Expression]] = {}
            for sorts in product(self.sorts, repeat=len(variables)):
                new = dict(zip(variables, sorts)) | self._aliases
                if all(replace(sort, new) in known for sort in needed):
                    groups.setdefault(replace(rule[0], new), []).append(replace(rule[1], new))
            for sort, group in groups.items():
                found.setdefault(sort, []).append(group)
        return found

    def _datatype_rules(self, name: str) -> Iterator[Rule]:
        for constructor, *fields in self.datatypes[name]:
            yield "Bool", (("_", "is", constructor), ("?", name))
            if fields:
                yield name, (constructor, *[("?", sort) for _, sort in fields])
            for selector, sort in fields:
                yield sort, (selector, ("?", name))
        for result in self.sorts:
            cases = []
            for constructor, *fields in self.datatypes[name]:
                bound = [(variable, f[1]) for variable, f in zip(_VARIABLES, fields)]
                pattern = (constructor, *_VARIABLES[: len(fields)]) if fields else constructor
                cases.append((pattern, ("?", result, *bound)))
            if self.random.random() < 0.3:
                cases[-1] = ("$z", ("?", result, ("$z", name)))
            yield result, ("match", ("?", name), tuple(cases))

    def term(self, sort: Expression, scope: Scope, depth: int) -> Expression:
        random = self.random
        if depth > 0 and random.random() < 0.85:
            calls = [call for result, call in scope.calls if result == sort]
            is_call = calls and random.random() < 0.4
            shape = random.choice(calls if is_call else random.choice(self._rules[sort]))
            if scope.may_quantify or not {"forall", "exists"} & set(parts(shape)):
                return self.fill(shape, scope, depth - 1)
        leaves = [leaf for leaf, its_sort in scope.leaves.items() if its_sort == sort]
        if leaves and random.random() < 0.8:
            return leaves[-1] if random.random() < 0.4 else random.choice(leaves)
        return self.literal(sort)

    def fill(self, shape: Expression, scope: Scope, depth: int) -> Expression:
        """Bound variables take their names from those of the constants, which they may hide."""
        names = dict(zip(_VARIABLES, self.random.sample(self.names, len(_VARIABLES))))
        return self._filled(replace(shape, names), scope, depth)

    def _filled(self, shape: Expression, scope: Scope, depth: int) -> Expression:
        if isinstance(shape, str):
            return shape
        if shape[0] == "?":
            return self.term(shape[1], scope.binding(shape[2:]) if shape[2:] else scope, depth)
        if shape[0] == "literal":
            return self.literal(shape[1])
        if shape[0] == "lambda":
            scope = changed(scope, may_quantify=False)
        elif shape[0] in ("let", "match") and self._has_lambdas:
            # A quantifier in a lambda is refused, even if it gets there through a name.
            named = self._filled(shape[1], changed(scope, may_quantify=False), depth)
            return (shape[0], named, self._filled(shape[2], scope, depth))
        return tuple([self._filled(part, scope, depth) for part in shape])

    def literal(self, sort: Expression, depth: int = 2) -> Expression:
        choice = self.random.choice
        if sort in features.LITERALS:
            return choice(features.LITERALS[sort])
        if sort in self.datatypes:
            constructor, *fields = choice(self.datatypes[sort][: None if depth > 0 else 1])
            values = [self.literal(f[1], depth - 1) for f in fields]
            return (constructor, *values) if values else constructor
        if sort[0] == "Seq":
            length = choice([0, 1, 2, 2, 3]) if depth > 0 else 0
            units = [("seq.unit", self.literal(sort[1], depth - 1)) for _ in range(length)]
            return ("seq.++", *units) if length > 1 else (*units, ("as", "seq.empty", sort))[0]
        if sort[0] == "Array":
            array = (("as", "const", sort), self.literal(sort[2], depth - 1))
            for _ in range(choice([0, 1, 2])):
                array = ("store", array, *[self.literal(part, depth - 1) for part in sort[1:]])
            return array
        if sort[0] == "_":
            return "#b" + "".join(choice("01") for _ in range(int(sort[2])))
        names = {"Bool": ("true", "false"), "U": ELEMENTS, "RoundingMode": tuple(ROUNDING_MODES)}
        return choice(names[sort])

"""Random dialogues. Most formulas are made true in the first planted model."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from fuzzing.crossed import features
from fuzzing.crossed.stack import PLANTED_MODELS, Stack
from fuzzing.crossed.syntax import Expression, parts, replace
from fuzzing.crossed.terms import ELEMENTS, Grammar, Scope
from fuzzing.crossed.values import spell

_CHECKS = 12


def dialogue(seed: int, wanted: Sequence[str] = ()) -> list[Expression]:
    """It has the wanted features, and some others."""
    random = Random(seed)
    drawn = random.sample(features.NAMES, max(1, random.randint(2, 6) - len(wanted)))
    return _Writer(random, [*wanted, *drawn]).write()


def always_ends(command: Expression) -> bool:
    """Whether a command defines only functions whose recursion is one of the known descents."""
    if command[0] == "define-fun-rec":
        names, bodies = [command[1]], [command[4]]
    elif command[0] == "define-funs-rec":
        names, bodies = [signature[0] for signature in command[1]], command[2]
    else:
        return True
    descents = {descent[1:3] for descent in features.DESCENTS}
    for body in bodies:
        calls = [part for part in parts(body) if part[:1] in [(name,) for name in names]]
        if calls and (body[0] != "ite" or set(calls) & set(parts(body[2]))):
            return False
        if any((body[1], call[1]) not in descents for call in calls):
            return False
    return True


class _Writer:
    def __init__(self, random: Random, chosen: list[str]) -> None:
        self._random = random
        self._chosen = chosen
        self._grammar = Grammar(random, self._chosen)
        # Making a core minimal takes many checks, so most dialogues have no names.
        self._share_of_named = random.choice([0, 0, 0.6])
        self._script: list[Expression] = []
        self._stack = Stack()
        self._scope = Scope()
        self._outer_scopes: list[Scope] = []

    def write(self) -> list[Expression]:
        random = self._random
        self._begin()
        for _ in range(_CHECKS):
            if random.random() < 0.02:
                self._say("reset-assertions")
                self._begin()
            while self._outer_scopes and random.random() < 0.75:
                self._pop()
            is_scoped = random.random() < 0.9
            if is_scoped:
                self._outer_scopes.append(self._scope)
                self._say("push", "1")
            if random.random() < 0.4:
                self._declare_something()
            for _ in range(random.randint(1, 3)):
                self._assert(self._fact())
            is_doubtful = is_scoped and random.random() < 0.3
            if is_doubtful:
                self._contradict()
            if is_scoped and "objectives" in self._chosen and random.random() < 0.5:
                self._add_objectives()
            self._check()
            if is_doubtful:
                self._pop()
        return self._script

    def _say(self, *command: Expression) -> None:
        self._script.append(command)
        self._stack.take(command)

    def _pop(self) -> None:
        self._scope = self._outer_scopes.pop()
        self._say("pop", "1")

    def _begin(self) -> None:
        self._scope, self._outer_scopes = Scope(), []
        if "U" in self._grammar.sorts:
            self._say("declare-sort", "U", "0")
            for name in ELEMENTS:
                self._say("declare-fun", name, (), "U")
            for number in PLANTED_MODELS:
                size = self._random.randint(1, len(ELEMENTS))
                for i in range(size):
                    self._say("planted", number, ("declare-fun", f"U!val!{i}", (), "U"))
                for i, name in enumerate(ELEMENTS):
                    self._say("planted", number, ("define-fun", name, (), "U", f"U!val!{i % size}"))
        for name, constructors in self._grammar.datatypes.items():
            self._say("declare-datatype", name, constructors)
        for sort in self._grammar.sorts[1:]:
            self._declare_constant(sort)
        for _ in range(3):
            self._declare_something()

    def _declare_something(self) -> None:
        ways = {
            "functions": self._declare_function,
            "macros": self._define_macro,
            "recursion": self._define_recursion,
            "axioms": self._define_by_axiom,
        }
        chosen = [way for name, way in ways.items() if name in self._chosen]
        if chosen and self._random.random() < 0.7:
            self._random.choice(chosen)(f"f{len(self._scope.calls)}", self._grammar.some_sort())
        else:
            self._declare_constant(self._grammar.some_sort())

    def _declare_constant(self, sort: Expression) -> None:
        free = [name for name in self._grammar.names if name not in self._scope.leaves]
        name = self._random.choice(free or [f"c{len(self._scope.leaves)}"])
        self._say("declare-fun", name, (), sort)
        for number in PLANTED_MODELS:
            self._say(
                "planted", number, ("define-fun", name, (), sort, self._grammar.literal(sort))
            )
        self._scope = self._scope.binding([(name, sort)])

    def _parameters(self) -> Expression:
        names = self._random.sample(self._grammar.names, self._random.choice([1, 1, 2]))
        return tuple((name, self._grammar.some_sort()) for name in names)

    def _offer(self, name: str, parameters: Expression, sort: Expression) -> None:
        call = (name, *[("?", its_sort) for _, its_sort in parameters])
        self._scope = Scope(self._scope.leaves, (*self._scope.calls, (sort, call)))

    def _body(self, parameters: Expression, sort: Expression, may_quantify: bool) -> Expression:
        scope = Scope(self._scope.leaves, self._scope.calls, may_quantify).binding(parameters)
        return self._grammar.term(sort, scope, 2)

    def _declare_function(self, name: str, sort: Expression) -> None:
        parameters = self._parameters()
        self._say("declare-fun", name, tuple(s for _, s in parameters), sort)
        for number in PLANTED_MODELS:
            body = self._grammar.term(sort, Scope(dict(parameters), may_quantify=False), 2)
            self._say("planted", number, ("define-fun", name, parameters, sort, body))
        self._offer(name, parameters, sort)

    def _define_macro(self, name: str, sort: Expression) -> None:
        parameters = self._parameters()
        command = self._random.choice(["define-fun", "define-fun", "define-fun-rec"])
        self._say(command, name, parameters, sort, self._body(parameters, sort, False))
        self._offer(name, parameters, sort)

    def _define_by_axiom(self, name: str, sort: Expression) -> None:
        parameters = self._parameters()
        body = self._body(parameters, sort, True)
        self._say("declare-fun", name, tuple(s for _, s in parameters), sort)
        for number in PLANTED_MODELS:
            self._say("planted", number, ("define-fun", name, parameters, sort, body))
        axiom = ("=", (name, *dict(parameters)), body)
        if self._random.random() < 0.4:
            axiom = ("=>", self._body(parameters, "Bool", False), axiom)
        self._assert(("forall", parameters, axiom))
        self._offer(name, parameters, sort)

    def _define_recursion(self, name: str, sort: Expression) -> None:
        random, grammar = self._random, self._grammar
        descents = [replace(d, {"T": grammar.some_sort()}) for d in features.DESCENTS]
        descent = random.choice([d for d in descents if {d[0], d[3]} <= set(grammar.sorts)])
        if random.random() < 0.7:
            sort = random.choice(["Int", *grammar.sorts[:3]])
        accumulators = random.choice(
            [(), [("a", sort)], [("a", sort)], [("a", grammar.some_sort())]]
        )
        parameters = (("w", descent[0]), *accumulators)
        names = [name] if random.random() < 0.85 else [name, name + "b"]
        bodies = [self._recursive_body(n, descent, accumulators, sort) for n in reversed(names)]
        if len(names) == 1:
            self._say("define-fun-rec", name, parameters, sort, bodies[0])
        else:
            self._say("define-funs-rec", tuple((n, parameters, sort) for n in names), tuple(bodies))
        self._offer(name, parameters, sort)

    def _recursive_body(
        self, callee: str, descent: Expression, accumulators: Expression, sort: Expression
    ) -> Expression:
        random, grammar = self._random, self._grammar
        _, is_end, smaller, read_sort, read = descent
        outer = self._scope if random.random() < 0.3 else Scope()
        scope = Scope(outer.leaves, outer.calls, False).binding(accumulators)
        base = grammar.term(sort, scope, random.randint(0, 1))
        if ("a", sort) in accumulators and random.random() < 0.5:
            base = "a"
        updates = [("?", s) for _, s in accumulators]
        if updates and random.random() < 0.5:
            join = {"Int": "+", "String": "str.++", "Bool": "or"}.get(accumulators[0][1])
            updates = [(join, "a", updates[0]) if join else "a"]
        call = (callee, smaller, *updates)
        shape = random.choice(random.choice(grammar.instances(features.RECURSIVE_STEPS)[sort]))
        scope = Scope(scope.leaves | {read: read_sort}, (*scope.calls, (sort, call)), False)
        step = grammar.fill(replace(shape, {"call": call}), scope, random.randint(0, 1))
        return ("ite", is_end, base, step)

    def _assert(self, formula: Expression) -> None:
        if self._random.random() < self._share_of_named:
            formula = ("!", formula, ":named", f"n{len(self._script)}")
        self._say("assert", formula)

    def _fact(self) -> Expression:
        """A formula that is true in the first planted model, or seldom one that may not be."""
        random, grammar = self._random, self._grammar
        model = self._stack.planted(PLANTED_MODELS[0])
        while True:
            sort = "Bool" if random.random() < 0.6 else grammar.some_sort()
            term = grammar.term(sort, self._scope, random.choice([1, 2, 2, 3]))
            if self._scope.calls and random.random() < 0.25:
                sort, call = random.choice(self._scope.calls)
                term = grammar.fill(call, self._scope, random.randint(0, 1))
            elif sort[0] == "Array" and random.random() < 0.3:
                sort, term = "Bool", self._overwriting(sort, model.samples(sort[1])[:8])
            value = model.value(term)
            if sort == "Bool" and (value is not None or random.random() < 0.3):
                return term if value is not False else ("not", term)
            if value is not None:
                return ("=", term, spell(value, sort, model.fields))

    def _overwriting(self, sort: Expression, indices: Expression) -> Expression:
        """That some stores turn one constant array into another, as they can if indices are few."""
        old, new = (self._grammar.term(sort[2], self._scope, 0) for _ in range(2))
        array, fields = (("as", "const", sort), old), self._stack.planted(PLANTED_MODELS[0]).fields
        for index in indices:
            array = ("store", array, spell(index, sort[1], fields), new)
        return ("=", array, (("as", "const", sort), new))

    def _pins(self, formula: Expression) -> list[Expression]:
        """Equations that give the formula's constants their planted values."""
        model, used = self._stack.planted(PLANTED_MODELS[0]), set(parts(formula))
        leaves = [(name, sort) for name, sort in self._scope.leaves.items() if name in used]
        return [("=", name, spell(model.value(name), sort, model.fields)) for name, sort in leaves]

    def _contradict(self) -> None:
        fact = self._fact()
        for pin in self._pins(fact):
            if self._random.random() < 0.8:
                self._assert(pin)
        self._assert(("not", fact))

    def _add_objectives(self) -> None:
        random, grammar = self._random, self._grammar
        for _ in range(random.randint(1, 2)):
            if random.random() < 0.4:
                formula, weight = grammar.term("Bool", self._scope, 2), random.choice("123")
                self._say("assert-soft", formula, ":weight", weight, ":id", random.choice("gh"))
                continue
            sort = random.choice([s for s in grammar.sorts if s in ("Int", "Real") or s[0] == "_"])
            term = grammar.term(sort, Scope(self._scope.leaves, self._scope.calls, False), 2)
            if sort[0] != "_" and random.random() < 0.8:
                self._assert((random.choice(["<", "<="]), ("-", "9"), term, "99"))
            self._say(random.choice(["minimize", "maximize"]), term)

    def _check(self) -> None:
        random = self._random
        if random.random() < 0.3:
            fact = self._fact()
            others = self._pins(fact) if random.random() < 0.6 else [self._fact()]
            last = ("not", fact) if random.random() < 0.4 else fact
            self._say("check-sat-assuming", (*others, last))
        else:
            self._say("check-sat")
        scope = Scope(self._scope.leaves, self._scope.calls, False)
        terms = [self._grammar.term(self._grammar.some_sort(), scope, d) for d in (0, 2)]
        self._say("get-value", tuple(terms))

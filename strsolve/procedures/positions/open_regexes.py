"""Calls whose regex depends on variables. Each failure fixes the regex for the values tried."""

from __future__ import annotations

from smtlib_frontend.build import (
    EMPTY_STRING,
    ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    concat,
    equal,
    implies,
    ite,
    length,
    negate,
)
from smtlib_frontend.hints import TYPE_CHECKING
from smtlib_frontend.operators import BOOL, STRING
from smtlib_frontend.terms import TRUE, Term, fresh, make, with_args
from smtlib_frontend.walk import substitute, variables
from strsolve.model import Model, Value, as_term
from strsolve.procedures.positions.scene import Constraint, Scene
from strsolve.rewrite.concrete import value_of
from strsolve.rewrite.rewriter import Rewriter

if TYPE_CHECKING:
    from strsolve.procedures.positions.encoder import Encoder


class OpenCall(Constraint):
    """A membership or a regex replacement, for which `owner` stands in the skeleton."""

    def __init__(self, encoder: Encoder, call: Term, owner: Term) -> None:
        self._variables = variables([call])
        terms = [encoder.strings[v].term if v.sort == STRING else v for v in self._variables]
        super().__init__(TRUE, [owner, *terms])
        self._encoder = encoder
        self._call = call
        self._owner = owner
        self._is_unfolded = call.sort != BOOL

    def guess(self, scene: Scene) -> None:
        if self._call.sort == STRING:
            result, expected = self._encoder.strings[self._call], str(self._expected(scene))
            if len(expected) == scene.canvas(result).length:
                scene.suggest(self, result, 0, expected)

    def is_met(self, scene: Scene) -> bool:
        return self._encoder.value(self._call, scene) == self._expected(scene)

    def refine(self, scene: Scene) -> None:
        encoder, call = self._encoder, self._call
        regex = call.args[1]
        values = {v: as_term(encoder.value(v, scene)) for v in variables([regex])}
        instance = with_args(call, [call.args[0], substitute(regex, values), *call.args[2:]])
        premises = all_of([equal(variable, value) for variable, value in values.items()])
        rewriter = Rewriter(encoder.languages)
        lemmas = [implies(premises, equal(call, rewriter.rewrite(instance)))]
        if not self._is_unfolded:
            lemmas.append(_unfolding(call))
        for lemma in lemmas:
            scene.skeleton.define(self._owner, encoder.formula(lemma))
        self._is_unfolded = True

    def _expected(self, scene: Scene) -> Value:
        model = Model({v: self._encoder.value(v, scene) for v in self._variables})
        return value_of(self._call, model, self._encoder.languages)


def _unfolding(atom: Term) -> Term:
    """What a membership says in terms of the operands of its regex."""
    subject, regex = atom.args
    op, args = regex.op, regex.args
    if op == "str.to_re":
        return equal(atom, equal(subject, args[0]))
    if op == "re.range":
        low, code, high = [make("str.to_code", term) for term in (args[0], subject, args[1])]
        return equal(atom, all_of([at_most(ZERO, low), at_most(low, code), at_most(code, high)]))
    if op == "re.++":
        parts = [fresh("part", STRING) for _ in args]
        inside = [_member(part, arg) for part, arg in zip(parts, args)]
        return implies(atom, all_of([equal(subject, concat(parts)), *inside]))
    if op == "re.*" or op == "re.+":
        head, tail = fresh("head", STRING), fresh("tail", STRING)
        steps = [equal(subject, concat([head, tail])), at_most(ONE, length(head))]
        steps += [_member(head, args[0]), _member(tail, make("re.*", args[0]))]
        return implies(atom, any_of([equal(subject, EMPTY_STRING), all_of(steps)]))
    if op == "re.loop":
        return TRUE
    inside = [arg if arg.sort == BOOL else _member(subject, arg) for arg in args]
    if op == "ite":
        return equal(atom, ite(inside[0], inside[1], inside[2]))
    if op == "re.comp" or op == "re.diff":
        inside[-1] = negate(inside[-1])
    elif op == "re.opt":
        inside.append(equal(subject, EMPTY_STRING))
    return equal(atom, any_of(inside) if op == "re.union" or op == "re.opt" else all_of(inside))


def _member(subject: Term, regex: Term) -> Term:
    return make("str.in_re", subject, regex)

"""z3py's models, filled from ours, and with our evaluator for the string operators."""

from __future__ import annotations

from typing import Any

import z3

from smtlib_frontend.symbols import function_of
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Unsupported
from strsolve.base.model import Model, as_term, default_value
from strsolve.session.stack import values_in
from strsolve.z3.elements import z3_element
from strsolve.z3.graph import expression, vector
from strsolve.z3.reading import reader_of
from strsolve.z3.sorts import sorts_within, symbol_name
from strsolve.z3.writing import z3_body, z3_value


class StringModelRef(z3.ModelRef):
    """`_ours` speaks for the symbols of `_interpreted`, and z3's tables for any others."""

    def __init__(self, pointer: Any, context: z3.Context) -> None:
        super().__init__(pointer, context)
        self._ours = Model()
        self._is_ours = False
        # That of the check, so that the terms it gives are those that `_ours` knows.
        self._reader = reader_of(context)
        self._interpreted: set[str] = set()
        self._declared_sorts: dict[str, z3.SortRef] = {}

    @classmethod
    def of(cls, ours: Model, symbols: list[z3.FuncDeclRef], context: z3.Context) -> StringModelRef:
        model = cls(z3.Z3_mk_model(context.ref()), context)
        model._ours, model._is_ours = ours.copy(), True
        for symbol in symbols:
            model._interpret(symbol)
        return model

    def eval(self, t: z3.ExprRef, model_completion: bool = False) -> z3.ExprRef:
        return self._evaluate(t, model_completion, {})

    def update_value(self, x: Any, value: Any) -> None:
        super().update_value(x, value)
        self._interpreted.discard(symbol_name(x.decl() if z3.is_expr(x) else x))

    def translate(self, target: z3.Context) -> StringModelRef:
        translated = super().translate(target)
        copy = StringModelRef(translated.model, target)
        if target is self.ctx:
            copy._ours, copy._declared_sorts = self._ours, self._declared_sorts
            copy._interpreted, copy._reader = set(self._interpreted), self._reader
            copy._is_ours = self._is_ours
        return copy

    def num_sorts(self) -> int:
        return len(self._declared_sorts) or int(super().num_sorts())

    def get_sort(self, idx: int) -> z3.SortRef:
        declared = list(self._declared_sorts.values())
        return declared[idx] if declared else super().get_sort(idx)

    def get_universe(self, s: z3.SortRef) -> z3.AstVector | None:
        if not self._declared_sorts:
            return super().get_universe(s)
        sort = self._reader.sorts.read(s)
        if sort not in self._declared_sorts:
            return None
        held = [*self._ours.listed(), default_value(sort)]
        terms = [*map(as_term, held), *[each.body for each in self._ours.definitions.values()]]
        last = max(t.number for t in postorder(terms) if t.op == "element" and t.sort == sort)
        size = self._ours.sizes.get(sort, last + 1)
        return vector([z3_element(s, number) for number in range(size)], self.ctx)

    def _interpret(self, symbol: z3.FuncDeclRef) -> None:
        reader, context = self._reader, self.ctx.ref()
        name, domain = symbol_name(symbol), [symbol.domain(i) for i in range(symbol.arity())]
        self._interpreted.add(name)
        for sort in sorts_within([*domain, symbol.range()]):
            if sort.kind() == z3.Z3_UNINTERPRETED_SORT:
                self._declared_sorts[reader.sorts.read(sort)] = sort
        otherwise = default_value(reader.sorts.read(symbol.range()))
        if not domain:
            value = self._ours.values.get(reader.read(symbol()), otherwise)
            super().update_value(symbol, z3_value(value, symbol.range()))
            return
        body = z3_value(otherwise, symbol.range())
        if name in self._ours.definitions:
            body = z3_body(self._ours.definitions[name], symbol)
            if body is None:
                return  # `eval` still knows the function.
        table = z3.Z3_add_func_interp(context, self.model, symbol.ast, body.as_ast())
        table = z3.FuncInterp(table, self.ctx)
        for row, result in self._ours.functions.get(name, {}).items():
            arguments = vector(map(z3_value, row, domain), self.ctx)
            entry = z3_value(result, symbol.range())
            z3.Z3_func_interp_add_entry(context, table.f, arguments.vector, entry.as_ast())

    def _evaluate(self, root: z3.ExprRef, complete: bool, done: dict[int, Any]) -> z3.ExprRef:
        """As in z3, what depends on a symbol without a value stays, unless `complete`."""
        has_strings = self._reader.detector.has_strings
        if not self._is_ours and not has_strings(root):
            return super().eval(root, complete)
        # A model of z3's keeps its values of `1 / 0` and the like among its functions.
        is_whole = self._is_ours or not z3.Z3_model_get_num_funcs(self.ctx.ref(), self.model)
        value = self._value(root) if is_whole else None
        if value is not None:
            return value
        if root.get_id() not in done:
            reduced = self._with_parts_evaluated(root, complete, done)
            is_symbol = z3.is_app_of(root, z3.Z3_OP_UNINTERPRETED)
            is_look_up = is_symbol or not has_strings(reduced)
            is_left_to_z3 = is_symbol or (is_look_up and not self._is_ours)
            value = None if is_left_to_z3 else self._value(reduced)
            if value is None:
                value = super().eval(reduced, complete) if is_look_up else reduced
            done[root.get_id()] = value
        return done[root.get_id()]

    def _with_parts_evaluated(
        self, root: z3.ExprRef, complete: bool, done: dict[int, Any]
    ) -> z3.ExprRef:
        if not z3.is_app(root):
            constants = [symbol() for symbol in self.decls() if symbol.arity() == 0]
            return z3.substitute(root, *[(each, super().eval(each)) for each in constants])
        parts = [self._evaluate(part, complete, done) for part in root.children()]
        pointers = (z3.Ast * len(parts))(*[part.as_ast() for part in parts])
        updated = z3.Z3_update_term(self.ctx.ref(), root.as_ast(), len(parts), pointers)
        return expression(updated, self.ctx)

    def _value(self, root: z3.ExprRef) -> z3.ExprRef | None:
        """None if it depends on a symbol that our model lacks, or on an operator that we lack."""
        reader = self._reader
        try:
            term = reader.read(root)
            free, definitions = reader.symbols(term)
        except Unsupported:
            return None
        if not self._interpreted.issuperset(free):
            return None
        for name, definition in definitions.items():
            self._ours.definitions.setdefault(name, function_of(definition))
        try:
            return z3_value(values_in(self._ours, [term], None)[0], root.sort())
        except Unsupported as error:
            raise z3.Z3Exception(f"failed to evaluate expression in the model: {error}") from None

"""Whether an expression has strings, sequences or regexes, so that z3 must not solve it."""

from __future__ import annotations

import z3

from strsolve.z3.definitions import definitions_in
from strsolve.z3.graph import ast_nodes, expression
from strsolve.z3.sorts import SeenDatatypes, sorts_within

_OUR_SORTS = (z3.Z3_SEQ_SORT, z3.Z3_RE_SORT, z3.Z3_CHAR_SORT)


class StringDetector:
    def __init__(self, context: z3.Context, datatypes: SeenDatatypes) -> None:
        self._datatypes = datatypes
        self._context = context
        # Ids of expressions and of functions. z3 reuses an id unless `_roots` keeps it taken.
        self.without_strings: set[int] = set()
        self._roots: list[z3.ExprRef] = []

    def has_strings(self, root: z3.ExprRef) -> bool:
        # Quantifiers and recursion are followed afterwards, so nothing is settled before the end.
        found: set[int] = set()
        pending = [root]
        while pending:
            for node in ast_nodes(pending.pop(), self.without_strings):
                if node.id in found:
                    continue
                found.add(node.id)
                if node.declaration is None:
                    binder = expression(node.pointer, self._context)
                    if z3.is_quantifier(binder):
                        sorts = [binder.var_sort(index) for index in range(binder.num_vars())]
                        if self._mention_strings(sorts):
                            return True
                        pending.append(binder.body())
                elif self._is_ours(node.declaration, found, pending):
                    return True
        if found:
            self.without_strings |= found
            self._roots.append(root)
        return False

    def _is_ours(self, pointer: z3.FuncDecl, found: set[int], pending: list[z3.ExprRef]) -> bool:
        number = z3.Z3_get_func_decl_id(self._context.ref(), pointer)
        if number in found or number in self.without_strings:
            return False
        found.add(number)
        function = z3.FuncDeclRef(pointer, self._context)
        if function.kind() == z3.Z3_OP_RECURSIVE:
            definition = definitions_in(self._context).get(number)
            if definition is None:
                return True
            pending.append(definition.body)
        # The arguments are visited too, so their sorts need no look here.
        return self._mention_strings([function.range()])

    def _mention_strings(self, sorts: list[z3.SortRef]) -> bool:
        for sort in sorts_within(sorts):
            if sort.kind() in _OUR_SORTS:
                return True
            self._datatypes.note(sort)
        return False

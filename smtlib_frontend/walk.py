"""The one iterative walk over a term's graph, and the traversals built on it."""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Container, Iterable, Sequence
from smtlib_frontend.operators import Op
from smtlib_frontend.terms import BINDERS, Term, bound_by, bound_variable, with_args


def postorder(
    roots: Iterable[Term],
    done: Container[Term] = (),
    children: Callable[[Term], Sequence[Term]] | None = None,
) -> list[Term]:
    """Each subterm once, arguments first, not entering the terms in `done`.

    A memoised traversal is `for term in postorder([root], memo): memo[term] = ...`.
    `children` replaces a term's arguments as the terms to visit before it.
    """
    order: list[Term] = []
    finished: dict[Term, bool] = {}
    stack = list(roots)
    stack.reverse()
    while stack:
        term = stack[-1]
        state = finished.get(term)
        if state is None and term not in done:
            finished[term] = False
            stack.extend((term.args if children is None else children(term))[::-1])
            continue
        stack.pop()
        if state is False:
            finished[term] = True
            order.append(term)
    return order


def transformed(roots: Sequence[Term], rule: Callable[[Term], Term]) -> list[Term]:
    """Applies the rule to each subterm, after its arguments. It knows nothing of scopes."""
    images: dict[Term, Term] = {}
    for term in postorder(roots):
        images[term] = rule(with_args(term, [images[arg] for arg in term.args]))
    return [images[root] for root in roots]


def variables(roots: Iterable[Term]) -> list[Term]:
    """The constants that occur, declared or fresh."""
    return [term for term in postorder(roots) if term.op == "var"]


def free_variables(root: Term) -> tuple[Term, ...]:
    """The bound variables that occur outside their binders. A term without any is *closed*."""
    if not root.args:
        return (root,) if root.op == "bound" else ()
    for term in postorder([root], (), _unsurveyed_args) if root.free is None else ():
        if term.args and term.free is None:
            found = {v: None for arg in term.args for v in free_variables(arg)}
            for variable in bound_by(term):
                found.pop(variable, None)
            term.free = tuple(found)
    return root.free or ()


def _unsurveyed_args(term: Term) -> tuple[Term, ...]:
    return term.args if term.free is None else ()


def mentions(term: Term, among: Container[Term]) -> bool:
    """Whether one of these bound variables is free in the term."""
    return any(variable in among for variable in free_variables(term))


def substitute(root: Term, values: dict[Term, Term], order: list[Term] | None = None) -> Term:
    """Replaces subterms, all at once, but not under a binder of one of their variables.

    A binder that would capture a variable of a value is renamed. `order` is from `affected`.
    """
    images = dict(values)
    exposed: set[Term] | None = None
    for term in affected(root, values) if order is None else order:
        if term.op in BINDERS:
            if exposed is None:
                exposed = {v for each in [*values, *values.values()] for v in free_variables(each)}
            if not exposed.isdisjoint(bound_by(term)):
                images[term] = _substitute_in_scope(term, values)
                continue
        if term.args:
            images[term] = with_args(term, [images.get(arg, arg) for arg in term.args])
    return images.get(root, root)


def affected(root: Term, replaced: dict[Term, Term]) -> list[Term]:
    """The subterms that `substitute` must visit, arguments first. Only the keys matter."""
    for key in replaced:
        if key.op != "bound":
            return postorder([root], replaced)
    order = postorder([root], replaced, lambda term: term.args if mentions(term, replaced) else ())
    return [term for term in order if mentions(term, replaced)]


def _substitute_in_scope(binder: Term, values: dict[Term, Term]) -> Term:
    own = bound_by(binder)
    visible = {key: value for key, value in values.items() if not mentions(key, own)}
    for variable in own:
        if any(variable in free_variables(value) for value in visible.values()):
            visible[variable] = bound_variable(variable.text, variable.sort)
    return with_args(binder, [substitute(arg, visible) for arg in binder.args])


def operands(term: Term, op: Op) -> list[Term]:
    """The distinct leaves of the nest of `op` at the top of `term`, for an idempotent `op`."""
    nest = postorder([term], (), lambda inner: inner.args if inner.op == op else ())
    return [inner for inner in nest if inner.op != op]

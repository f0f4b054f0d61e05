"""The one iterative walk over a term's graph, and the traversals built on it."""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Container, Iterable, Sequence
from smtlib_frontend.operators import Op
from smtlib_frontend.terms import Term, with_args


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


def variables(roots: Iterable[Term]) -> list[Term]:
    """The variables that occur, bound ones included."""
    return [term for term in postorder(roots) if term.op == "var"]


def substitute(root: Term, replacements: dict[Term, Term]) -> Term:
    """Replace subterms, all at once."""
    results = dict(replacements)
    for term in postorder([root], replacements):
        results[term] = with_args(term, [results[arg] for arg in term.args])
    return results[root]


def operands(term: Term, op: Op) -> list[Term]:
    """The distinct leaves of the nest of `op` at the top of `term`, for an idempotent `op`."""
    nest = postorder([term], (), lambda inner: inner.args if inner.op == op else ())
    return [inner for inner in nest if inner.op != op]

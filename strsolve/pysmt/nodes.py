"""The two operators that pySMT lacks, and how its walkers treat them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from pysmt import oracles, rewritings
from pysmt.environment import Environment, get_env
from pysmt.fnode import FNode
from pysmt.operators import STR_CONTAINS, STR_REPLACE, new_node_type
from pysmt.printers import HRPrinter
from pysmt.simplifier import Simplifier
from pysmt.smtlib.printers import SmtDagPrinter, SmtPrinter
from pysmt.substituter import MGSubstituter, MSSubstituter
from pysmt.type_checker import SimpleTypeChecker
from pysmt.typing import BOOL, STRING
from pysmt.walkers import IdentityDagWalker
from pysmt.walkers.generic import Walker, nt_to_fun

from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import Term
from strsolve.api.expressions import language_of

if TYPE_CHECKING:
    from strsolve.pattern import Regex

IN_REGEX: int = new_node_type(node_str="STRSOLVE_IN_REGEX")
REPLACE_ALL: int = new_node_type(node_str="STRSOLVE_REPLACE_ALL")


def StrInRegex(string: FNode, regex: Regex, environment: Environment | None = None) -> FNode:
    """Whether the whole of `string` matches `regex`."""
    return _create(environment, IN_REGEX, (string,), language_of(regex, MAX_CHAR))


def StrReplaceAll(
    string: FNode, old: FNode, new: FNode, environment: Environment | None = None
) -> FNode:
    """`string` with every occurrence of `old` replaced; unchanged if `old` is empty."""
    return _create(environment, REPLACE_ALL, (string, old, new), None)


def language_in(membership: FNode) -> Term:
    language: Term = membership._content.payload
    return language


def teach(environment: Environment) -> None:
    """Before 0.9.7 a walker lists its handlers when it is made, perhaps before this import."""
    for walker in vars(environment).values():
        if isinstance(walker, Walker) and hasattr(walker, "functions"):
            for node_type in (IN_REGEX, REPLACE_ALL):
                handler = getattr(walker, nt_to_fun(node_type), walker.walk_error)
                walker.functions[node_type] = handler


def _create(
    environment: Environment | None, node_type: int, args: tuple[FNode, ...], payload: Term | None
) -> FNode:
    if not all(isinstance(arg, FNode) for arg in args):
        raise TypeError("the strings must be pySMT terms, such as String('text')")
    environment = environment or get_env()
    teach(environment)
    return environment.formula_manager.create_node(node_type, args, payload)


def _type(walker: Any, formula: FNode, args: list[Any], **_: Any) -> Any:
    if any(sort != STRING for sort in args):
        return None
    return BOOL if formula.node_type() == IN_REGEX else STRING


def _rebuilt(walker: Any, formula: FNode, args: list[FNode], **_: Any) -> FNode:
    manager = walker.env.formula_manager
    return manager.create_node(formula.node_type(), tuple(args), formula._content.payload)


def _size(oracle: Any, formula: FNode, **arguments: Any) -> Any:
    return oracle.measure_to_fun[arguments["measure"]](formula, **arguments)


def _name_and_ending(formula: FNode) -> tuple[str, str]:
    if formula.node_type() == IN_REGEX:
        return "str.in_re", f" {print_term(language_in(formula))})"
    return "str.replace_all", ")"


def _written(printer: Any, formula: FNode, **_: Any) -> Iterator[FNode]:
    name, ending = _name_and_ending(formula)
    printer.write("(" + name)
    for arg in formula.args():
        printer.write(" ")
        yield arg
    printer.write(ending)


def _written_with_sharing(printer: Any, formula: FNode, args: list[str], **_: Any) -> Any:
    name, ending = _name_and_ending(formula)
    return printer.walk_nary(formula, [*args, ending[:-1].strip()], name)


def _add_handlers() -> None:
    for walker_class, handler in [
        (SimpleTypeChecker, _type),
        (IdentityDagWalker, _rebuilt),
        (Simplifier, _rebuilt),
        (oracles.SizeOracle, _size),
        (HRPrinter, _written),
        (SmtPrinter, _written),
        (SmtDagPrinter, _written_with_sharing),
    ]:
        walker_class.set_handler(handler, IN_REGEX, REPLACE_ALL)
    for walker_class in [
        oracles.AtomsOracle,
        oracles.FreeVarsOracle,
        oracles.QuantifierOracle,
        oracles.TheoryOracle,
        oracles.TypesOracle,
        MGSubstituter,
        MSSubstituter,
        rewritings.AIGer,
        rewritings.CNFizer,
        rewritings.NNFizer,
        rewritings.PrenexNormalizer,
    ]:
        walker_class.set_handler(getattr(walker_class, nt_to_fun(STR_CONTAINS)), IN_REGEX)
        walker_class.set_handler(getattr(walker_class, nt_to_fun(STR_REPLACE)), REPLACE_ALL)
    # Before it looks for a handler, this one asserts that an atom is one of pySMT's own.
    children = rewritings.NNFizer._get_children
    rewritings.NNFizer._get_children = lambda walker, formula: (
        [] if formula.node_type() == IN_REGEX else children(walker, formula)
    )


_add_handlers()

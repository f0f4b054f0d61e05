"""The body of a definition, split into cases by regular conditions on the rest of the input."""

from __future__ import annotations

from intervals.charset import EMPTY, CharSet, single
from smtlib_frontend.binders import ground_terms
from smtlib_frontend.build import EMPTY_STRING, is_constant, negate
from smtlib_frontend.hints import Final, Iterator
from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.terms import FALSE, TRUE, Term, fresh, make, string, with_args
from smtlib_frontend.walk import postorder, substitute, variables
from strsolve.base.budget import STEPS_TO_SET_UP
from strsolve.languages.regex.atoms import membership, through_slices
from strsolve.languages.regex.derivatives import moves
from strsolve.languages.regex.node import UNBOUNDED, Node
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.solver.theories.recursion.definitions import RecursiveDefinitions
from strsolve.solver.theories.recursion.slices import (
    OUTPUT,
    REST,
    Slice,
    Untranslatable,
    Walk,
    slice_of,
    spelled_out,
)

# What a tail-recursive function has gathered so far, by sort.
ACCUMULATORS: Final = {sort: fresh("accumulator", sort) for sort in (INT, STRING)}

_MAX_ENUMERATED_CHARACTERS: Final = 256
_MAX_ADVANCE_PAST_THE_END: Final = 8

# A *state* is a call whose arguments are the walk's, constants, an accumulator or `OUTPUT`.
# A *lookahead* (k, state, truth) says that the predicate has that truth k characters further on.
Lookahead = tuple[int, Term, bool]


class InputCase:
    """The rest of the input is in `guard`, and the `lookaheads` and `output_literals` hold."""

    def __init__(
        self,
        guard: Node,
        lookaheads: frozenset[Lookahead] = frozenset(),
        output_literals: tuple[Term, ...] = (),
    ) -> None:
        self.guard = guard
        self.lookaheads = lookaheads
        self.output_literals = output_literals


class CaseSplitter:
    """All its cases have a guard that is not empty."""

    def __init__(self, definitions: RecursiveDefinitions, rewriter: Rewriter, walk: Walk) -> None:
        self.definitions = definitions
        self.languages = rewriter.languages
        self.walk = walk
        self.any_input = InputCase(self.languages.everything)
        self._rewriter = rewriter
        self._emptiness: dict[Node, bool] = {}

    def is_empty(self, node: Node) -> bool:
        if node not in self._emptiness:
            self._emptiness[node] = self.languages.witness(node) is None
        return self._emptiness[node]

    def ensures(self, guard: Node, needed: Node) -> bool:
        return self.is_empty(self.languages.difference(guard, needed))

    def narrowed(self, case: InputCase, node: Node) -> list[InputCase]:
        guard = self.languages.intersection([case.guard, node])
        if self.is_empty(guard):
            return []
        return [InputCase(guard, case.lookaheads, case.output_literals)]

    def at_least(self, size: int) -> Node:
        return self.languages.loop(self.languages.any_letter, size, UNBOUNDED)

    def exactly(self, size: int) -> Node:
        return self.languages.loop(self.languages.any_letter, size, size)

    def having(self, position: int, chars: CharSet) -> Node:
        languages = self.languages
        letter = languages.letter(chars)
        return languages.sequence([self.exactly(position), letter, languages.everything])

    def where(self, formula: Term, truth: bool, case: InputCase) -> list[InputCase]:
        """Cases that together are those of `case` in which the formula has that truth."""
        self.languages.budget.spend(STEPS_TO_SET_UP)
        op, args = formula.op, formula.args
        if formula is TRUE or formula is FALSE:
            return [case] if (formula is TRUE) == truth else []
        if op == "not":
            return self.where(args[0], not truth, case)
        if op == "=>":
            return self.where(make("or", negate(args[0]), args[1]), truth, case)
        if op == "xor" or (op == "=" and args[0].sort == BOOL):
            choice = make("ite", args[0], args[1], negate(args[1]))
            return self.where(choice, truth == (op == "="), case)
        if op == "and" or op == "or":
            return self._where_junction(args, op == "and", truth, case)
        if self._says_there_is_an_output(formula):
            return self._where_call(substitute(args[1], {args[0]: OUTPUT}), truth, case, True)
        found = []
        for atom, part in self.branches(formula, case):
            is_atom = atom is formula
            found += (
                self._where_atom(atom, truth, part) if is_atom else self.where(atom, truth, part)
            )
        return found

    def branches(self, term: Term, case: InputCase) -> list[tuple[Term, InputCase]]:
        """What the term is in each case: a normal form without choices."""
        choice = _first_choice(term)
        if choice is None:
            simpler = self._simplified(term)
            return [(term, case)] if simpler is term else self.branches(simpler, case)
        condition, if_true, if_false = choice
        return [
            branch
            for truth, chosen in ((True, if_true), (False, if_false))
            for part in self.where(condition, truth, case)
            for branch in self.branches(chosen, part)
        ]

    def by_character(self, term: Term, case: InputCase) -> Iterator[tuple[Term, InputCase]]:
        """A case for each value of a character that the term reads, if it can have only a few."""
        for inner in postorder([term]):
            found = slice_of(inner)
            if found is not None and found.root is REST and found.count == 1:
                chars = self._characters_at(case.guard, found.start)
                if len(chars) <= _MAX_ENUMERATED_CHARACTERS:
                    break
        else:
            raise Untranslatable
        for code in [chars.nth(index) for index in range(len(chars))]:
            for part in self.narrowed(case, self.having(found.start, single(code))):
                yield substitute(term, {inner: string(chr(code))}), part
        for part in self.narrowed(case, self.languages.complement(self.at_least(found.start + 1))):
            yield substitute(term, {inner: EMPTY_STRING}), part

    def language_of(self, atom: Term, root: Term) -> Node | None:
        """The values of `root` for which an atom about one slice of it holds."""
        languages = self.languages
        subject, node = membership(languages, atom) or (atom, languages.empty)
        if subject.op == "str.rev":
            subject, node = subject.args[0], languages.reverse(node)
        found = slice_of(subject)
        if found is None or found.root is not root:
            return None
        if found.count is not None:
            return through_slices(languages, found.term(), node)[1]
        shorter = languages.complement(self.at_least(found.start))
        later = languages.concat(self.exactly(found.start), node)
        return languages.union([later, shorter]) if node.nullable else later

    def state_after(self, call: Term) -> tuple[int, int, Term]:
        """How far a call advances in the input and in the output, and its state."""
        walk = self.walk
        advances: list[int] = []
        written: list[int] = []
        args = []
        for arg in call.args:
            by_text, by_index = walk.advance_by_text(arg), walk.advance_by_index(arg)
            piece = slice_of(arg)
            if by_text is not None and walk.text not in args:
                advances.append(by_text)
                args.append(walk.text)
            elif by_index is not None and walk.index is not None and walk.index not in args:
                advances.append(by_index)
                args.append(walk.index)
            elif piece is not None and piece.root is OUTPUT and piece.count is None:
                written.append(piece.start)
                args.append(OUTPUT)
            elif is_constant(arg) or (arg is ACCUMULATORS.get(call.sort) and arg not in args):
                args.append(arg)
            else:
                raise Untranslatable
        if len(advances) != (1 if walk.index is None else 2) or len(written) > 1:
            raise Untranslatable
        return sum(advances), sum(written), with_args(call, args)

    def past_the_end(self, call: Term, advance: int) -> Term:
        """An index beyond the string is no state, so such a call is replaced by its body."""
        if advance > _MAX_ADVANCE_PAST_THE_END:
            raise Untranslatable
        return self.definitions.unfolded(call)

    def _says_there_is_an_output(self, formula: Term) -> bool:
        if formula.op != "exists" or len(formula.args) != 2:
            return False
        output, call = formula.args
        is_argument = output.sort == STRING and output in call.args
        return is_argument and self.definitions.is_call(call) and OUTPUT not in variables([call])

    def _where_junction(
        self, operands: tuple[Term, ...], neutral: bool, truth: bool, case: InputCase
    ) -> list[InputCase]:
        """An operand is read where those before it leave the result open, since they guard it."""
        undecided, decided = [case], []
        for operand in operands:
            if truth != neutral:
                decided += [p for c in undecided for p in self.where(operand, truth, c)]
                if operand is operands[-1] or not self._is_on_input_alone(operand):
                    continue
            undecided = [p for c in undecided for p in self.where(operand, neutral, c)]
        return undecided if truth == neutral else decided

    def _is_on_input_alone(self, formula: Term) -> bool:
        return not any(t is OUTPUT or self.definitions.is_call(t) for t in postorder([formula]))

    def _where_atom(self, atom: Term, truth: bool, case: InputCase) -> list[InputCase]:
        if OUTPUT in variables([atom]):
            literals = (*case.output_literals, atom if truth else negate(atom))
            return [InputCase(case.guard, case.lookaheads, literals)]
        if self.definitions.is_call(atom):
            try:
                return self._where_call(atom, truth, case, False)
            except Untranslatable:
                node = None
        else:
            node = self.language_of(atom, REST)
        if node is None:
            return [
                p for t, part in self.by_character(atom, case) for p in self.where(t, truth, part)
            ]
        return self.narrowed(case, node if truth else self.languages.complement(node))

    def _where_call(
        self, call: Term, truth: bool, case: InputCase, for_some_output: bool
    ) -> list[InputCase]:
        """As a lookahead, a relation says that there is some output."""
        advance, written, state = self.state_after(self._simplified(call))
        if written or (OUTPUT in state.args) != for_some_output:
            raise Untranslatable
        lookaheads = case.lookaheads | {(advance, state, truth)}
        found = [InputCase(case.guard, lookaheads, case.output_literals)]
        if self.walk.index is None:
            return found
        if for_some_output:
            raise Untranslatable  # Past the end, its body would leave the output unbound.
        found = self.narrowed(found[0], self.at_least(advance))
        for short in self.narrowed(case, self.languages.complement(self.at_least(advance))):
            found += self.where(self.past_the_end(call, advance), truth, short)
        return found

    def _simplified(self, term: Term) -> Term:
        term = spelled_out(self._rewriter.rewrite(term))
        calls = [inner for inner in postorder([term]) if self.definitions.is_call(inner)]
        values = {call: self.definitions.value_of(call) for call in calls}
        known = {call: value for call, value in values.items() if value is not None}
        return substitute(term, known) if known else term

    def _characters_at(self, guard: Node, position: int) -> CharSet:
        nodes, chars = [guard], EMPTY
        for _ in range(position + 1):
            found = [m for n in nodes for m in moves(self.languages, n) if not self.is_empty(m[1])]
            nodes, chars = list(dict.fromkeys([target for _, target in found])), EMPTY
            for label, _ in found:
                chars = chars | label
        return chars


def truncated(term: Term, size: int) -> Term:
    """The term where the rest of the input has just `size` characters, with no slice past them."""
    shorter: dict[Term, Term] = {}
    for inner in postorder([term]):
        found = slice_of(inner)
        if found is not None and found.root is REST and found.start + (found.count or 0) > size:
            count = None if found.count is None else max(0, size - found.start)
            shorter[inner] = Slice(REST, min(found.start, size), count).term()
    return substitute(term, shorter)


def _first_choice(root: Term) -> tuple[Term, Term, Term] | None:
    """An outermost `ite`'s condition or a Boolean argument, and the term if it holds or not."""
    for term in ground_terms([root])[::-1]:
        if term.op == "ite":
            branches = [substitute(root, {term: branch}) for branch in term.args[1:]]
            return term.args[0], branches[0], branches[1]
        for arg in term.args if term.op == "apply" else ():
            if arg.sort == BOOL and not is_constant(arg):
                return arg, substitute(root, {arg: TRUE}), substitute(root, {arg: FALSE})
    return None

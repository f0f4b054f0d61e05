"""Functions that work character by character: the case maps, reversal, one letter for another."""

from __future__ import annotations

from smtlib_frontend.build import implies
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import TRUE
from strsolve.procedures.positions.linear import Sum
from strsolve.procedures.positions.scene import Constraint, Scene
from strsolve.procedures.positions.texts import Text, Texts

_INSTANCES_PER_ROUND: Final = 16


class Image(Constraint):
    """`result` is `argument`, perhaps reversed, with codes `low` to `high` moved by `offset`."""

    def __init__(
        self, texts: Texts, argument: Text, moved: tuple[int, int, int], is_reversed: bool = False
    ) -> None:
        self.result = texts.of_length(argument.length)
        super().__init__(TRUE, [self.result.term, argument.term])
        self._argument = argument
        self._low, self._high, self._offset = moved
        self._is_reversed = is_reversed
        texts.skeleton.attach(self.result.term, self)

    def guess(self, scene: Scene) -> None:
        """A character of the result is most likely its own pre-image."""
        argument, result = scene.canvas(self._argument), scene.canvas(self.result)
        for stroke in list(result.strokes):
            chars = stroke.between(stroke.start, stroke.end)
            if self._is_reversed:
                scene.suggest(self, self._argument, argument.length - stroke.end, chars[::-1])
            else:
                scene.suggest(self, self._argument, stroke.start, chars)
        scene.suggest(self, self.result, 0, self._expected(scene))

    def is_met(self, scene: Scene) -> bool:
        return scene.value(self.result) == self._expected(scene)

    def refine(self, scene: Scene) -> None:
        actual, expected = scene.value(self.result), self._expected(scene)
        scene.budget.spend(len(actual) // 10)
        wrong = [
            position for position in range(len(actual)) if actual[position] != expected[position]
        ]
        for position in (wrong or list(range(len(actual))))[:_INSTANCES_PER_ROUND]:
            source = len(actual) - 1 - position if self._is_reversed else position
            self._instantiate(scene, scene.locate(self.result, position))
            self._instantiate(scene, self._mirrored(scene.locate(self._argument, source)))

    def _expected(self, scene: Scene) -> str:
        table = {code: code + self._offset for code in range(self._low, self._high + 1)}
        chars = scene.value(self._argument).translate(table)
        return chars[::-1] if self._is_reversed else chars

    def _mirrored(self, index: Sum) -> Sum:
        return (self.result.length - index).shifted(-1) if self._is_reversed else index

    def _instantiate(self, scene: Scene, index: Sum) -> None:
        skeleton, texts = scene.skeleton, scene.texts
        code = texts.code(self._argument, self._mirrored(index))
        is_moved = skeleton.between(self._low, code, self._high)
        image = skeleton.choose(is_moved, code.shifted(self._offset), code)
        is_image = skeleton.equal(texts.code(self.result, index), image)
        skeleton.define(self.result.term, implies(texts.in_range(self.result, index), is_image))


def case_mapped(texts: Texts, text: Text, to_upper: bool) -> Text:
    low, offset = (ord("a"), -32) if to_upper else (ord("A"), 32)
    return Image(texts, text, (low, low + 25, offset)).result


def reversal(texts: Texts, text: Text) -> Text:
    return Image(texts, text, (0, 0, 0), is_reversed=True).result


def letter_replaced(texts: Texts, text: Text, old: str, new: str) -> Text:
    return Image(texts, text, (ord(old), ord(old), ord(new) - ord(old))).result

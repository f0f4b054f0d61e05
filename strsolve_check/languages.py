"""Regular languages with intersection and complement, and the search for a word in one.

A language is known by whether it has the empty word and by its moves: its words that start with
a letter are those of `rest`, after that letter, for each move `(letters, rest)` that has it. These
are Antimirov's partial derivatives (1996), of which an expression has finitely many.

A set of letters is an integer with a bit for each. The bits from the last letter up are alike,
so `~` is the complement, and a set that has the last letter is a small negative number.
"""

from __future__ import annotations

from heapq import heappop, heappush

from smtlib_frontend.hints import Callable, Final, Iterable, Literal, TypeAlias
from smtlib_frontend.operators import MAX_CHAR
from strsolve_check.errors import NotProved

ANY_LETTER: Final = -1
UNBOUNDED: Final = float("inf")
# A step stands for a microsecond or two.
DEFAULT_STEPS: Final = 5_000_000

Form: TypeAlias = 'Literal["letter", "word", "concat", "union", "inter", "comp", "loop", "state"]'
Move: TypeAlias = "tuple[int, Language]"


def first_letter(letters: int) -> str:
    return chr((letters & -letters).bit_length() - 1)


class Language:
    """| form         | its words                                        |
    | letter       | one letter of the set `low`                      |
    | word         | `text[low:]`                                     |
    | concat       | one of `parts[0]`, then one of `parts[1]`        |
    | union, inter | those in some, or in all, of `parts`             |
    | comp         | those not in `parts[0]`                          |
    | loop         | from `low` to `high` words of `parts[0]`         |
    | state        | as its `moves` say: a state of an automaton      |

    No word is shorter than `shortest` or longer than `longest`, and `shortest` is 0 exactly if
    the language has the empty word.
    """

    __slots__ = ("form", "high", "id", "longest", "low", "moves", "parts", "shortest", "text")

    def __init__(
        self, serial: int, form: Form, parts: tuple[Language, ...], text: str, low: int, high: float
    ) -> None:
        self.id, self.form, self.parts = serial, form, parts
        self.text, self.low, self.high = text, low, high
        self.moves: list[Move] | None = None
        self.shortest, self.longest = self._length_bounds()

    def _length_bounds(self) -> tuple[int, float]:
        form, parts = self.form, self.parts
        if form == "concat":
            return parts[0].shortest + parts[1].shortest, _bound(
                parts[0].longest + parts[1].longest
            )
        if form == "inter":
            return max([p.shortest for p in parts]), min([p.longest for p in parts])
        if form == "union" and parts:
            return min([p.shortest for p in parts]), max([p.longest for p in parts])
        if form == "comp":
            return (0 if parts[0].shortest else 1), UNBOUNDED
        if form == "loop":
            longest = parts[0].longest and _bound(parts[0].longest * _bound(self.high))
            return min(parts[0].shortest * self.low, 1 << 30), longest
        if form == "word":
            return len(self.text) - self.low, len(self.text) - self.low
        return 1, UNBOUNDED if form == "state" else 1


def _bound(length: float) -> float:
    """An upper bound that stays small however deep the loops nest."""
    return length if length < 1 << 30 else UNBOUNDED


class LanguageTable:
    """Makes languages, the same object for the same expression, and counts the work."""

    def __init__(self, steps: int = DEFAULT_STEPS, last_character: int = MAX_CHAR) -> None:
        self.steps_left = steps
        self.last_character = last_character
        self._made: dict[object, Language] = {}
        self._words: dict[Language, str | None] = {}
        self.nothing = self._make("union")
        self.epsilon = self._make("word")
        self.everything = self._make("comp", (self.nothing,))
        self.any_letter = self.letter(ANY_LETTER)

    def letter_range(self, low: int, high: int) -> int:
        """The letters whose codes are from `low` to `high`."""
        low = max(low, 0)
        if low > min(high, self.last_character):
            return 0
        return -1 << low if high >= self.last_character else (2 << high) - (1 << low)

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise NotProved("it takes more work than the limit allows")

    def _make(
        self,
        form: Form,
        parts: tuple[Language, ...] = (),
        text: str = "",
        low: int = 0,
        high: float = 0,
    ) -> Language:
        self.spend(1 + len(parts) + (low.bit_length() >> 9))
        key = (form, parts, text, low, high)
        made = self._made.get(key)
        if made is None:
            made = self._made[key] = Language(len(self._made), form, parts, text, low, high)
        return made

    def letter(self, letters: int) -> Language:
        return self._make("letter", low=letters) if letters else self.nothing

    def word(self, text: str, start: int = 0) -> Language:
        return self._make("word", text=text, low=start) if start < len(text) else self.epsilon

    def concat(self, *parts: Language) -> Language:
        tail = self.epsilon
        for head in reversed(parts):
            if head is self.nothing:
                return head
            if tail is self.epsilon:
                tail = head
            elif head is not self.epsilon:
                tail = self._make("concat", (head, tail))
        return tail

    def union(self, languages: Iterable[Language]) -> Language:
        parts = _flattened("union", languages)
        if self.everything in parts:
            return self.everything
        single = [p for p in parts if p.form == "letter" or (p.form == "word" and p.longest == 1)]
        if len(single) > 1:
            letters = 0
            for part in single:
                letters |= self.moves(part)[0][0]
            parts = parts.difference(single) | {self.letter(letters)}
        return self._of_set("union", parts)

    def intersection(self, languages: Iterable[Language]) -> Language:
        parts = _flattened("inter", languages) - {self.everything}
        if not parts:
            return self.everything
        for part in parts:
            if part is self.nothing or (part.form == "comp" and _covers(part.parts[0], parts)):
                return self.nothing
        made = self._of_set("inter", parts)
        return made if made.shortest <= made.longest else self.nothing

    def _of_set(self, form: Form, parts: set[Language]) -> Language:
        ordered = tuple(sorted(parts, key=lambda part: part.id))
        return ordered[0] if len(ordered) == 1 else self._make(form, ordered)

    def complement(self, language: Language) -> Language:
        return language.parts[0] if language.form == "comp" else self._make("comp", (language,))

    def difference(self, kept: Language, removed: Language) -> Language:
        return self.intersection([kept, self.complement(removed)])

    def loop(self, body: Language, low: int, high: float = UNBOUNDED) -> Language:
        if low > high:
            return self.nothing
        if high == 0:
            return self.epsilon
        if body is self.any_letter and low == 0 and high == UNBOUNDED:
            return self.everything
        return self._make("loop", (body,), low=low if body.shortest else 0, high=high)

    def automaton(
        self, start: object, expand: Callable[..., tuple[bool, Iterable[tuple[int, object]]]]
    ) -> Language:
        """The language of `start`, where `expand(state)` says if it accepts, and gives its moves.

        Finitely many states must be reachable.
        """
        found = {start: self._make("state", low=len(self._made))}
        pending = [start]
        for state in pending:
            accepts, moves = expand(state)
            language = found[state]
            language.shortest, language.moves = (0 if accepts else 1), []
            for letters, target in moves:
                self.spend(2 + (letters.bit_length() >> 9))
                if letters and target not in found:
                    found[target] = self._make("state", low=len(self._made))
                    pending.append(target)
                if letters:
                    language.moves.append((letters, found[target]))
        return found[start]

    def moves(self, language: Language) -> list[Move]:
        """No set of letters is empty. Sets may overlap."""
        if language.moves is None:
            merged: dict[Language, int] = {}
            for letters, rest in self._derive(language):
                self.spend(1 + (letters.bit_length() >> 9))
                for part in rest.parts if rest.form == "union" else (rest,):
                    merged[part] = merged.get(part, 0) | letters
            language.moves = [(letters, rest) for rest, letters in merged.items()]
        return language.moves

    def _derive(self, language: Language) -> list[Move]:
        form, parts, low = language.form, language.parts, language.low
        if form == "letter":
            return [(low, self.epsilon)]
        if form == "word":
            codes = map(ord, language.text[low : low + 1])
            return [(self.letter_range(c, c), self.word(language.text, low + 1)) for c in codes]
        if form == "concat":
            head, tail = parts
            while head.form == "concat":
                head, tail = head.parts[0], self.concat(head.parts[1], tail)
            within = [(letters, self.concat(rest, tail)) for letters, rest in self.moves(head)]
            return within if head.shortest else within + self.moves(tail)
        if form == "loop":
            tail = self.loop(parts[0], max(low - 1, 0), language.high - 1)
            return [(letters, self.concat(rest, tail)) for letters, rest in self.moves(parts[0])]
        if form == "union":
            return [move for part in parts for move in self.moves(part)]
        if form == "comp":
            return [(letters, self.complement(rest)) for letters, rest in self.partition(parts[0])]
        joint: list[tuple[int, tuple[Language, ...]]] = [(ANY_LETTER, ())]
        for part in parts:
            own = self.moves(part)
            self.spend(len(joint) * len(own))
            joint = [(a & b, (*rests, rest)) for a, rests in joint for b, rest in own if a & b]
        return [(letters, self.intersection(rests)) for letters, rests in joint]

    def partition(self, language: Language) -> list[Move]:
        """Moves in which each letter occurs exactly once (Brzozowski's derivatives, 1964)."""
        blocks: list[tuple[int, tuple[Language, ...]]] = [(ANY_LETTER, ())]
        for letters, rest in self.moves(language):
            self.spend(len(blocks))
            inside = [(block & letters, (*rests, rest)) for block, rests in blocks]
            outside = [(block & ~letters, rests) for block, rests in blocks]
            blocks = [(block, rests) for block, rests in inside + outside if block]
        return [(block, self.union(rests)) for block, rests in blocks]

    def find_word(self, language: Language) -> str | None:
        """A word of the language, or None if no derivative at all has the empty word."""
        if language not in self._words:
            self._words[language] = self._search(language)
        return self._words[language]

    def _search(self, start: Language) -> str | None:
        reached_from: dict[Language, Move] = {start: (0, start)}
        pending = [(start.shortest, 0, start)]
        while pending:
            language = heappop(pending)[2]
            if language.shortest == 0:
                word = []
                while language is not start:
                    letters, language = reached_from[language]
                    word.append(first_letter(letters))
                return "".join(reversed(word))
            for letters, rest in self.moves(language):
                self.spend(1)
                if rest not in reached_from:
                    reached_from[rest] = (letters, language)
                    heappush(pending, (rest.shortest, -len(reached_from), rest))
        return None


def _flattened(form: Form, languages: Iterable[Language]) -> set[Language]:
    return {part for one in languages for part in (one.parts if one.form == form else (one,))}


def _covers(language: Language, parts: set[Language]) -> bool:
    """Whether it is plain to see that `language` has every word that all of `parts` have."""
    if language.form == "inter":
        return parts.issuperset(language.parts)
    return language in parts or (language.form == "union" and not parts.isdisjoint(language.parts))

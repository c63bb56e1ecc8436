"""A node that a pattern has found, and what tables say of it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from treetools.search.index import FIELDS, Index
from treetools.trees.dependency import Sentence, Token
from treetools.trees.tree import Tree

if TYPE_CHECKING:
    from treetools.search.pattern import Pattern


class Match:
    """A node in its sentence.

    ``id`` is the sentence's id, or else its number in its file, from 1.
    """

    __slots__ = ("_index", "_number", "_pattern", "id")

    def __init__(self, pattern: Pattern | None, index: Index, number: int, id: str = "") -> None:
        self._pattern, self._index, self._number = pattern, index, number
        self.id = id

    @property
    def sentence(self) -> Sentence:
        return self._index.sentence

    @property
    def node(self) -> Tree | Token:
        """The subtree, in which a word is a leaf without a tag; or a dependency tree's token."""
        return self._index.node(self._number)

    @property
    def label(self) -> str:
        """A phrase's label, a tag or a word; a token's UPOS, or else its XPOS."""
        return self._index.labels[self._number]

    @property
    def positions(self) -> tuple[int, ...]:
        """The indices of its words in ``sentence.words``. A token has only its own."""
        return tuple([self._index.words[word] for word in self._index.words_of(self._number)])

    @property
    def words(self) -> tuple[str, ...]:
        index = self._index
        return tuple([_field(index, word, "word") for word in index.words_of(self._number)])

    @property
    def named(self) -> dict[str, Match]:
        """The named nodes: the first that fit, if there is a choice. Some may be absent."""
        named = self._pattern._named(self._index, self._number) if self._pattern else {}
        return {name: Match(None, self._index, node, self.id) for name, node in named.items()}

    def __repr__(self) -> str:
        return f"<Match {self.label!r} in sentence {self.id}: {' '.join(self.words)!r}>"


def _field(index: Index, number: int, name: str) -> str:
    node = index.node(index.holder(number))
    of_tree, of_token = FIELDS[name]
    return (of_tree(node) if isinstance(node, Tree) else of_token(node)) or ""


def _lemmas(match: Match) -> str:
    index = match._index
    words = index.words_of(match._number)
    return " ".join([_field(index, word, "lemma") or "_" for word in words])


KEYS: dict[str, Callable[[Match], str]] = {
    "label": lambda match: str(match.label),
    "words": lambda match: " ".join(match.words),
    "lemmas": _lemmas,
    "relation": lambda match: _field(match._index, match._number, "relation"),
}
"""What a frequency table can count."""


def keys_in(pattern: Pattern, by: str, sentence: Sentence) -> list[str]:
    return list(map(KEYS[by], pattern._matches(sentence)))


def extent_of(match: Match) -> tuple[int, int]:
    """From its first word to after its last; for a node without words, the place between two."""
    if positions := match.positions:
        return positions[0], positions[-1] + 1
    starts = match._index.spans[0]
    before = sum(starts[word] < starts[match._number] for word in match._index.words)
    return before, before


def row_of(match: Match, names: Sequence[str]) -> tuple[Any, ...]:
    named = match.named if names else {}
    nodes = [match, *map(named.get, names)]
    cells = [each and KEYS[key](each) for each in nodes for key in ("label", "words")]
    return *extent_of(match), *cells

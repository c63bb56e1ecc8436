"""Patterns, and what they find."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar

from treetools.formats.sources import PathLike
from treetools.heads.language import head_rules
from treetools.heads.rules import HeadRules
from treetools.search import matching
from treetools.search.index import Index, index_of
from treetools.search.language import compile_pattern
from treetools.search.match import KEYS, Match, keys_in, row_of, with_ids
from treetools.tables import Table
from treetools.trees.dependency import DependencyTree, Sentence
from treetools.trees.errors import PatternError, no_such
from treetools.trees.tree import Tree

if TYPE_CHECKING:
    import pandas as pd

Sentences: TypeAlias = Iterable[Sentence] | Sentence
Key: TypeAlias = Literal["label", "words", "lemmas", "relation"]
Result = TypeVar("Result")


class Pattern:
    """A Tregex pattern (Levy and Andrew 2006), compiled once.

    >>> tree = Tree.parse("(S (NP (DT the) (NN ferry)) (VP (VBD left) (NP (NN port))))")
    >>> for match in Pattern("NP < NN=noun").search(tree):
    ...     print(match.words, match.named["noun"].node)
    ('the', 'ferry') (NN ferry)
    ('port',) (NN port)

    The matches are the nodes that the pattern's first node can stand for, each once; with ``node``,
    those of the node of that name. ``heads`` are the rules for ``<#`` and its kin. Each method
    takes one sentence or any number.
    """

    def __init__(
        self, text: str, *, node: str | None = None, heads: PathLike | HeadRules = "collins"
    ) -> None:
        self._text, self._node, self._heads = text, node, heads
        self._root, self._names, self._uses_heads = compile_pattern(text)
        if node is not None:
            self._require_name(node)

    def _require_name(self, name: str) -> None:
        if not self._names:
            raise PatternError(f"the pattern names no node; name one, as in NP={name}")
        if name not in self._names:
            raise PatternError(no_such("node named", name, self._names))

    def search(self, trees: Sentences) -> Iterator[Match]:
        """The matches, from the top down and from left to right in each sentence."""
        for _, sentence_id, matches in self._each(self._matches, trees):
            for match in matches:
                match.id = sentence_id
                yield match

    def count(self, trees: Sentences) -> int:
        """The number of matches."""
        return sum(count for _, _, count in self._each(self._count, trees))

    def frequencies(self, trees: Sentences, by: Key = "label") -> pd.DataFrame:
        """How many matches have each label, words, lemmas or relation; the commonest first."""
        return self._frequencies(trees, by).to_frame()

    def to_frame(self, trees: Sentences) -> pd.DataFrame:
        """A row for each match: where it is, and its own and each named node's label and words."""
        return Table(self._columns, list(self._rows(trees))).to_frame().reset_index()

    def _each(
        self, work: Callable[[Sentence], Result], trees: Sentences
    ) -> Iterator[tuple[str, str, Result]]:
        """Each sentence's file and id, with what a picklable function makes of that one alone."""
        sentences = [trees] if isinstance(trees, Tree | DependencyTree) else trees
        with self._rules._reporting_unlisted() if self._rules else nullcontext():
            for file, sentence_id, sentence in with_ids(sentences):
                yield file, sentence_id, work(sentence)

    def _frequencies(self, trees: Sentences, by: str) -> Table:
        if by not in KEYS:
            raise PatternError(no_such("table", by, KEYS))
        counts: Counter[str] = Counter()
        for _, _, keys in self._each(partial(keys_in, self, by), trees):
            counts.update(keys)
        total = counts.total()
        ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
        return Table((by, "count", "percent"), [(key, n, 100 * n / total) for key, n in ranked])

    @property
    def _columns(self) -> list[str]:
        named = [f"{name}_{part}" for name in self._names for part in ("label", "words")]
        return ["file", "id", "start", "end", "label", "words", *named]

    def _rows(self, trees: Sentences) -> Iterator[tuple[Any, ...]]:
        for file, sentence_id, rows in self._each(self._rows_in, trees):
            yield from [(file, sentence_id, *row) for row in rows]

    def _rows_in(self, sentence: Sentence) -> list[tuple[Any, ...]]:
        return [row_of(match, self._names) for match in self._matches(sentence)]

    @cached_property
    def _rules(self) -> HeadRules | None:
        """Loaded on first use, so that a model with this pattern in a step needs no such file."""
        return head_rules(self._heads) if self._uses_heads else None

    def _index(self, sentence: Sentence) -> Index:
        return index_of(sentence, self._rules)

    def _count(self, sentence: Sentence) -> int:
        return len(self._nodes(self._index(sentence)))

    def _matches(self, sentence: Sentence) -> list[Match]:
        index = self._index(sentence)
        return [Match(self, index, node) for node in sorted(self._nodes(index))]

    def _outcome(self, index: Index) -> matching.Outcome | None:
        if self not in index.memo:
            index.memo[self] = matching.match(self._root, index)
        outcome: matching.Outcome | None = index.memo[self]
        return outcome

    def _nodes(self, index: Index) -> set[int]:
        if (outcome := self._outcome(index)) is None:
            return set()
        _, nodes, trail = outcome
        if self._node is None:
            return nodes
        return matching.named_nodes(index, nodes, trail, one_way=False).get(self._node, set())

    def _named(self, index: Index, node: int) -> dict[str, int]:
        """The named nodes of one way in which ``node`` is a match."""
        if self._node is None or len(self._names) == 1:
            outcome = self._outcome(index)
        else:
            outcome = matching.match(self._root, index, (self._node, node))
        if self._node is not None and (outcome is None or len(self._names) == 1):
            return {self._node: node}
        assert outcome
        top = node if self._node is None else min(outcome[1])
        named = matching.named_nodes(index, {top}, outcome[2], one_way=True)
        return {name: min(named[name]) for name in self._names if name in named}

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Pattern, node=self._node, heads=self._heads), (self._text,)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        node = "" if self._node is None else f", node={self._node!r}"
        heads = "" if self._heads == "collins" else f", heads={self._heads!r}"
        return f"Pattern({self._text!r}{node}{heads})"

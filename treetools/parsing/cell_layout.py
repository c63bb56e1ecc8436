"""A second layout for a Viterbi chart, in which a full batch is filled faster than by rows.

A *cell* has every symbol over one span, and each symbol a cache line: a float for each of 16
sentences. All cells cost the same, whatever is dead in them. In return the work has no branches,
and the cells that share an end, which are read again and again, stay in the cache.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treetools.grammar.binary import Flags, Numbers
from treetools.grammar.graphs import reached
from treetools.parsing.chart import (
    CACHE_LINE,
    KEPT_BYTES,
    Chart,
    Rules,
    Unsigned,
    aligned,
    chart_memory,
)

LANES = CACHE_LINE // 4
ABREAST = 4
"""How many pairs, or parents, are worked on together, so that none waits for its last maximum."""


class CellRules(NamedTuple):
    """A grammar's rules as offsets into a cell, or into the scratch line of each pair of children.

    A symbol is *wide* if it can span more than one word.
    """

    places: Unsigned
    """``[symbol]``: its offset. First come the parents of binary rules, then other wide symbols."""
    wide_end: int
    pairs: Unsigned
    """``[pair]``: the left and the right child."""
    pair_ends: Numbers
    """Of the pairs in which both children are wide, only the right one, and only the left one."""
    rule_counts: Unsigned
    """For each four parents. Their rules take turns, and a parent with fewer repeats its last."""
    rule_pairs: Unsigned
    rule_weights: NDArray[np.float32]
    unary: Unsigned
    """``[rule]``: its parent and child, and whether an earlier rule must then be tried again."""
    unary_weights: NDArray[np.float32]
    narrow_unary: int
    """How many of the first have a child that is not wide."""
    by_start: bool
    """Whether left children are the more varied, so that cells of one start are filled together."""


_NONE, _NO_WEIGHTS = np.empty(0, np.uint32), np.empty(0, np.float32)
NO_CELLS = CellRules(
    *(_NONE, 0, _NONE.reshape(0, 2), np.zeros(3, np.int64), _NONE, _NONE, _NO_WEIGHTS),
    *(_NONE.reshape(0, 3), _NO_WEIGHTS, 0, False),
)


def _stride(symbols: int) -> int:
    """An odd number of lines, so that a symbol's lines do not compete for one set of the cache."""
    return ((symbols + ABREAST) | 1) * LANES


def fits_in_cells(symbols: int, words: int) -> bool:
    return words > 1 and 4 * _stride(symbols) * (words * (words + 1) // 2) <= KEPT_BYTES


def _padded(items: Numbers, count: int) -> Numbers:
    """With the first repeated, so that the first ``count`` become a multiple of ``ABREAST``."""
    return np.append(np.repeat(items[:1], -count % ABREAST), items)


def cell_rules(symbols: int, binary: Rules, unary: Rules) -> CellRules:
    counts = np.bincount(binary.parent, minlength=symbols)
    is_wide = reached(counts > 0, unary.left.astype(int), unary.parent.astype(int))
    left, right = binary.left[binary.starts[:-1]], binary.right[binary.starts[:-1]]
    kinds = 1 * ~is_wide[left] + 2 * ~is_wide[right]
    by_start = len(set(left[kinds == 0].tolist())) > len(set(right[kinds == 0].tolist()))
    few, many = (right, left) if by_start else (left, right)
    uses = np.full(symbols, 2)  # symbols that are read alike lie together
    uses[many[kinds == 0]], uses[few[is_wide[few]]] = 1, 0
    order, parent_count = np.lexsort([counts, uses, counts == 0, ~is_wide]), int((counts > 0).sum())
    order = _padded(order, parent_count)
    places = np.empty(symbols, np.uint32)
    places[order] = np.arange(len(order)) * LANES
    spare = len(order) - symbols

    pair_order = _padded(np.lexsort([places[few], places[many], kinds]), int((kinds == 0).sum()))
    pair_places = np.empty(len(left), np.uint32)
    pair_places[pair_order] = np.arange(len(pair_order)) * LANES
    rule_pairs = np.repeat(pair_places, np.diff(binary.starts))

    fours = order[: spare + parent_count].reshape(-1, ABREAST)
    turns = counts[fours].max(axis=1, initial=0)
    parents = np.repeat(fours, turns, axis=0)
    turn = np.arange(turns.sum()) - np.repeat(np.cumsum(turns) - turns, turns)
    ranks = (np.cumsum(counts) - counts)[parents] + np.minimum(turn[:, None], counts[parents] - 1)
    rules = np.lexsort([rule_pairs, binary.parent])[ranks.ravel()]
    return CellRules(
        places,
        (spare + int(is_wide.sum())) * LANES,
        np.column_stack([places[left[pair_order]], places[right[pair_order]]]),
        np.cumsum(np.bincount(kinds[pair_order], minlength=4))[:3],
        turns.astype(np.uint32),
        rule_pairs[rules],
        binary.weight[rules],
        *_unary_rules(unary, is_wide, places),
        by_start,
    )


def _unary_rules(
    unary: Rules, is_wide: Flags, places: Unsigned
) -> tuple[Unsigned, NDArray[np.float32], int]:
    order = np.argsort(is_wide[unary.left], kind="stable")
    parent, child = unary.parent[order], unary.left[order]
    first_use = np.full(len(places), len(order))
    np.minimum.at(first_use, child, np.arange(len(order)))
    goes_back = first_use[parent] <= np.arange(len(order))
    table = np.column_stack([places[parent], places[child], goes_back.astype(np.uint32)])
    return table, unary.weight[order], int((~is_wide[child]).sum())


@contextmanager
def empty_cells(rules: CellRules, words: int) -> Iterator[Chart]:
    """A chart whose cells lie by length and then by start. Its ``rows`` lead into first cells."""
    stride, is_wide = _stride(len(rules.places)), rules.places < rules.wide_end
    firsts = stride * np.append([0, 0], np.cumsum(np.arange(words, 0, -1)))
    rows: Numbers = rules.places.astype(np.int64)[:, None] + firsts[:-1]
    rows[:, 0] = rows[~is_wide, 2:] = -1
    with chart_memory(4 * int(firsts[-1])) as memory:
        yield Chart(
            memory.view(np.float32),
            rows,
            shortest=np.ones(len(rows), np.int64),
            longest=np.where(is_wide, words, 1),
            used=firsts[-1:],
            mask=aligned(CACHE_LINE * len(rules.pairs)).view(np.float32),
            splits=np.empty((words + 1, 3), np.int64),
            stride=stride,
            words=words,
        )

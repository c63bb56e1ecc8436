"""Tregex patterns: compiled, and matched on a few trees."""

import re
from contextlib import suppress

from harness import fuzz, quoted_in, sample_trees, text_of

import treetools as tt

TREES = sample_trees()


def target(data):
    patterns = [tt.Pattern(text := text_of(data))]
    patterns += [tt.Pattern(text, node=name) for name in list(patterns[0]._names)[-1:]]
    for pattern in patterns:
        for tree in TREES:
            with suppress(tt.TreetoolsError):
                for match in list(pattern.search(tree))[:3]:
                    _ = match.words, match.named


def seeds():
    return quoted_in("search/test_*.py", "transforms/test_patterns.py")


fuzz(target, seeds, {word for seed in seeds() for word in re.findall(r" \S{1,8}", text_of(seed))})

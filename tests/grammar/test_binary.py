import time

import numpy as np
import pytest

import treetools as tt
from treetools.grammar.binary import NONE, deriving


@pytest.mark.parametrize("seed", range(5))
def test_what_derives_is_the_least_fixed_point_however_deep(seed):
    random, size = np.random.default_rng(seed), 400
    rules = [(x, x - 1, random.integers(NONE, x)) for x in range(1, 300)]
    rules += [(x, *random.integers(250, size, 2)) for x in random.integers(300, size, 100)]
    wanted = {NONE, 0}
    while new := {parent for parent, *children in rules if wanted >= set(children)} - wanted:
        wanted |= new
    found = deriving(np.arange(size) == 0, *random.permutation(rules).T)
    assert {NONE, *np.flatnonzero(found)} == wanted


def test_a_very_long_rule_takes_linear_time():
    grammar = tt.Grammar({("S", ("A",) * 100_000): 1, ("A", (tt.Word("a"),)): 1}, "S")
    make, started = tt.ViterbiParser, time.process_time()
    make(grammar)
    assert time.process_time() - started < 10  # a quadratic method takes about a minute

"""The rate of max-plus operations in Viterbi CKY, as a share of what this core can do.

An operation is one float32 addition and one maximum. The same loop is timed on operands in
registers, and on operands from ever larger arrays.
"""

import numba
import numpy as np
from measuring import seconds

from treetools.parsing.chart import aligned
from treetools.parsing.kernels.lanes import add, filled, load, maximum, store

STEP = 128  # floats: enough independent vectors to hide the latency of AVX-512


@numba.njit
def in_registers(values, rounds):
    lanes = filled(np.float32(0), 2)
    a, b, c = load(lanes, values, 0), load(lanes, values, 32), load(lanes, values, 64)
    step, floor = values[96], values[97]
    for _ in range(rounds):
        a, b = maximum(add(a, step), floor), maximum(add(b, step), floor)
        c = maximum(add(c, step), floor)
    store(maximum(a, maximum(b, c)), values, 0)


@numba.njit
def from_memory(values, rounds):
    best, weight = filled(np.float32(0), 4), values[0]
    for _ in range(rounds):
        for at in range(0, len(values), 64):
            best = maximum(add(load(best, values, at), weight), best)
    store(best, values, 0)


def rates():
    """Operations a second."""
    found = {}
    values = aligned(512).view(np.float32)
    values[:] = 0
    found["registers"] = 96e7 / seconds(lambda: in_registers(values, 10**7), runs=4)
    for kilobytes in 16, 256, 16384:
        values, rounds = aligned(kilobytes << 10).view(np.float32), (1 << 22) // kilobytes
        values[:] = 0
        time = seconds(lambda: from_memory(values, rounds), runs=4)  # noqa: B023
        found[f"{kilobytes:,} kB"] = len(values) * rounds / time
    return found

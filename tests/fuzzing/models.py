"""Model files. The input is a list of changes to a good one, as changed bytes only fail the CRC."""

import copy
import io
import json
import math
import random
import zipfile
from contextlib import suppress

import numpy as np
from harness import ROOT, SAMPLE, fuzz

import treetools as tt
from treetools.transforms.registry import step_names

SENTENCES = [["The", "cats", "sleep", "."], ["dogs", "chase", "the", "dogs", "."], ["."], []]
NUMBERS = [0, 1, -1, 2, 3, 8, 17, 128, 1024, 65535, 2**30 - 1, 2**31 - 1, -(2**31), 2**64]
NUMBERS += [0.5, 1e-320, 1e-300, 1e-40, 1e14, 3e38, 1e300, 1.7e308, math.inf, math.nan]
TEXTS = ["", " ", "@", "@X|", "^", "~", "X^", "a+b", "(", "\n", "\0", "\ud800", "\\", "X[a/b]"]
TEXTS += ["TOP", "-NONE-", "NP~arg", "a^b", "det~", "arc-standard", "arc-hybrid", "head", "os:x"]
VALUES = [*NUMBERS, *TEXTS, None, True, False, [], {}, [[]], [""], {"": ""}]
TYPES = ["i1", "i4", ">i4", "i8", "u2", "u4", "f2", "f4", "f8", "?", "c8", "U1"]
ARGUMENTS = [{}, {}, {}, {"pattern": "NP"}, {"pattern": "NP", "mark": "x"}, {"labels": {"S": "X"}}]
UNFIT = ArithmeticError, AttributeError, LookupError, TypeError, ValueError
"""From a change that does not suit its place, or that an earlier one has ruled out."""


def _members(path):
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if name.endswith(".npy")]
        arrays = {name: np.load(io.BytesIO(archive.read(name))) for name in names}
        return json.loads(archive.read("model.json")), arrays


MODELS = [_members(path) for path in sorted(ROOT.glob("tests/fixtures/*-1.*"))]


def _change_header(holder, pick):
    key = pick(sorted(holder))
    while isinstance(inner := holder[key], list | dict) and inner and pick(range(4)):
        holder, key = inner, pick(sorted(inner) if isinstance(inner, dict) else range(len(inner)))
    match pick(range(6)):
        case 0:
            del holder[key]
        case 1 if isinstance(holder, list):
            holder.insert(key, copy.deepcopy(pick(holder)))
        case 2 if isinstance(holder, list):
            other = pick(range(len(holder)))
            holder[key], holder[other] = holder[other], holder[key]
        case 3 if isinstance(holder[key], str):
            holder[key] += pick(TEXTS)
        case _:
            holder[key] = copy.deepcopy(pick(TEXTS if pick(range(2)) else VALUES))


def _add_step(header, pick):
    steps = header[pick([name for name in ("steps", "first_steps") if name in header])]
    arguments = copy.deepcopy(pick(ARGUMENTS))
    record = {"name": pick([*step_names(), "os:x"]), "lossy": False, "arguments": arguments}
    steps.insert(pick(range(len(steps) + 1)), record)


def _change_array(arrays, pick):
    name = pick(sorted(arrays))
    array = arrays[name] = arrays[name].copy()
    flat, at = array.reshape(-1), pick(range(array.size))
    match pick(range(12)):
        case 0:
            shapes = flat, array[..., :-1], array[..., :0], array[:1], array[None], array.T
            arrays[name] = pick([*shapes, np.repeat(array, 2, -1), np.asfortranarray(array)])
        case 1:
            arrays[name] = array.astype(pick(TYPES))
        case 2:
            del arrays[name]
        case 3 | 4:
            flat[:] = pick(NUMBERS)
        case 5 | 6:
            flat[at] = pick(NUMBERS)
        case 7 | 8:
            flat[at] += pick([1, 2]) if pick(range(2)) else -1
        case _:
            flat[at] = pick(flat)


def _resize(arrays, pick):
    """Arrays of one length stay so, and thus get past the checks of their shapes."""
    size = pick([array.shape[-1] for array in arrays.values()])
    kept = np.arange(size)
    kept = pick([kept[:0], kept[:1], kept[1:], kept[::-1], np.append(kept, kept)])
    arrays |= {name: x[..., kept] for name, x in arrays.items() if x.shape[-1] == size}


def target(data):
    stream = io.BytesIO(data + random.Random(data).randbytes(64))

    def pick(options):
        return options[int.from_bytes(stream.read(1 + (len(options) > 256))) % len(options)]

    header, arrays = pick(MODELS)
    header, arrays = copy.deepcopy(header), dict(arrays)
    for _ in range(pick([1, 1, 2, 2, 3, 6])):
        changes = (_change_header, header), (_change_array, arrays)
        change, part = pick([*changes * 3, (_add_step, header), (_resize, arrays)])
        with suppress(*UNFIT), np.errstate(all="ignore"):
            change(part, pick)
    with zipfile.ZipFile("model", "w") as archive:
        archive.writestr("model.json", json.dumps(header))
        for name, array in arrays.items():
            np.save(content := io.BytesIO(), array)
            archive.writestr(name, content.getvalue())
    parser = tt.load_parser("model")
    parses = [*parser.parse_all(SENTENCES, jobs=1), parser.parse(["a", "b"], ["DT", "NEW"])]
    tt.write(parses, "out", "jsonl")
    str(parser)


def seeds():
    # The fixtures have no hierarchy of splits, no product, and no empty, long or cyclic rule.
    tt.LatentParser.train(list(tt.read(SAMPLE))[:4], rounds=3, product=2, jobs=1).save("latent")
    text = "S -> S S | A | 'The' A 'sleep' A\nA -> S | | 'cats' | '.' | 'dogs' | 'chase' 'the'"
    tt.Grammar.from_text(text).save("plain")
    MODELS.extend(map(_members, ("latent", "plain")))
    return (random.Random(seed).randbytes(48) for seed in range(500))


fuzz(target, seeds)

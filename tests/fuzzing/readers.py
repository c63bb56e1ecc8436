"""Treebanks: read, with or without detection, and written in each format."""

from contextlib import suppress
from pathlib import Path

from harness import fuzz, quoted_in, sample_trees

import treetools as tt
from treetools.formats.registry import format_names

FORMATS = format_names()
CHOICES = [None, *FORMATS]


def target(data):
    """The first byte chooses the format, and whether bad sentences are skipped."""
    skips, choice = divmod(int.from_bytes(data[:1]), 128)
    Path("in").write_bytes(data[1:])
    on_error = "skip" if skips else "raise"
    sentences = list(tt.read("in", CHOICES[choice % len(CHOICES)], on_error=on_error))
    for name in FORMATS if sentences else ():
        with suppress(tt.TreetoolsError):
            tt.write(sentences, "out", name)


def seeds():
    for choice, name in enumerate(FORMATS, 1):
        for tree in sample_trees():
            for suffix in ("", ".gz") if name == "brackets" else ("",):
                with suppress(tt.TreetoolsError):
                    tt.write([tree], f"seed{suffix}", name)
                    content = Path(f"seed{suffix}").read_bytes()
                    yield from (bytes([first]) + content for first in (0, choice, 128 + choice))
    yield from (b"\0" + text for text in quoted_in("formats/*.py") if len(text) > 12)


fuzz(target, seeds)

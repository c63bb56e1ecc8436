"""Grammars in the text formats, head rules, and EVALB's parameter files."""

from contextlib import suppress
from pathlib import Path

from harness import ROOT, SAMPLE, fuzz, quoted_in, sample_trees

import treetools as tt
from treetools.evaluation.evalb.program import run_evalb

FORMATS = "text", "nltk", "csv", "bitpar", "native"
TREES = [tree for tree in sample_trees() if isinstance(tree, tt.Tree)]
PARAMETERS = b"DEBUG 2\nMAX_ERROR 9\nCUTOFF_LEN 4\nLABELED 1\nDELETE_LABEL .\nEQ_LABEL NP VP\n"
PARAMETERS += b"DELETE_LABEL_FOR_LENGTH DT\nQUOTE_LABEL ''\nEQ_WORD a the\n"


def _grammar(data):
    """A zero byte starts bitpar's lexicon."""
    rules, _, lexicon = data.partition(b"\0")
    Path("in").write_bytes(rules)
    Path("in.lex").write_bytes(lexicon)
    grammar = tt.Grammar.load("in", lexicon="in.lex" if lexicon else None)
    words = list(grammar.words[:3])
    for parse in tt.ViterbiParser(grammar).parse_all([words, words[:1], ["?"], []], jobs=1):
        str(parse)
    for name in FORMATS:
        with suppress(tt.TreetoolsError):
            grammar.save("out", name)
    tt.Grammar.load("out")


def _heads(data):
    Path("in").write_bytes(data)
    rules = tt.head_rules("./in")
    for tree in TREES:
        with suppress(tt.TreetoolsError):
            tt.to_dependencies(tree, rules, explain=True)


def _parameters(data):
    Path("in").write_bytes(data)
    tt.write(TREES[:2], "gold", "brackets")
    with suppress(tt.TreetoolsError):
        run_evalb(["-p", "in", "gold", "gold"], str)
    tt.evaluate(TREES[:3], TREES[:3], parameters="in")


def target(data):
    (_grammar, _heads, _parameters, _grammar)[int.from_bytes(data[:1]) % 4](data[1:])


def seeds():
    grammars = [*map(tt.Grammar.load, sorted(ROOT.glob("grammars/*cfg")))]
    grammars.append(tt.estimate([next(tt.read(SAMPLE))], tt.preset("parent")))
    for grammar in grammars:
        for name in FORMATS[:-1]:
            with suppress(tt.TreetoolsError):
                grammar.save("seed.rules", name)
                lexicon = b"\0" + Path("seed.lex").read_bytes() if name == "bitpar" else b""
                yield b"\0" + Path("seed.rules").read_bytes() + lexicon
    yield from (b"\0" + path.read_bytes() for path in ROOT.glob("grammars/*cfg"))
    yield from (b"\0" + text for text in quoted_in("grammar/*.py") if b"->" in text)
    tables = *ROOT.glob("grammars/*.heads"), *ROOT.glob("treetools/heads/tables/*")
    yield from (b"\1" + path.read_bytes() for path in tables)
    yield from (b"\1" + text for text in quoted_in("heads/test_language.py"))
    yield b"\2" + PARAMETERS


DIRECTIVES = "% smooth\n", "% steps cnf\n", "% root\n", "% start S\n"
fuzz(target, seeds, [*DIRECTIVES, " -> ", " | ", " S", " 'a'", " [0]", " [1e299]", " [1e-320]"])

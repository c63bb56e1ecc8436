from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import treetools as tt
from tests.strategies import chain, rich_trees
from treetools import Pipeline, Tree
from treetools.trees.traversal import map_labels, remove_leaves

TREE = "(S (NP (DT a) (JJ b) (JJ c)) (VP (VB d)))"


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("relabel('NP < JJ=x', A, node=x)", "(S (NP (DT a) (A b) (A c)) (VP (VB d)))"),
        ("relabel('JJ $- DT|JJ', DT)", "(S (NP (DT a) (DT b) (DT c)) (VP (VB d)))"),
        ("relabel('d|S', z)", "(z (NP (DT a) (JJ b) (JJ c)) (VP (VB z)))"),
        ("parent | relabel(VP, X)", "(S (NP^S (DT a) (JJ b) (JJ c)) (X^S (VB d)))"),
        ("delete('JJ|d')", "(S (NP (DT a)))"),
        ("delete(S)", "(S)"),
        ("splice('S|NP|VP')", "(S (DT a) (JJ b) (JJ c) (VB d))"),
        ("splice('JJ|a')", "(S (NP (DT a) b c) (VP (VB d)))"),
        ("delete(NP) | splice(S)", "(VP (VB d))"),
        ("mark(d, x) | mark(VB, y)", "(S (NP (DT a) (JJ b) (JJ c)) (VP (VB~x~y d)))"),
        (
            "mark('NP <# __=h', head, value=h, heads=left) | strip-function-tags",
            "(S (NP~head:DT (DT a) (JJ b) (JJ c)) (VP (VB d)))",
        ),
    ],
)
def test_what_the_steps_do(text, result):
    steps = Pipeline.parse(text)
    assert str(steps(Tree.parse(TREE))) == result
    assert Pipeline.parse(str(steps)) == steps


@given(rich_trees())
def test_the_steps_equal_plain_walks(tree):
    assert tt.Delete("{word:a|cat}")(tree) == remove_leaves(tree, lambda x: x.word in ("a", "cat"))
    renamed = map_labels(tree, lambda label: tt.Label("X") if label == "NP" else label)
    assert tt.Relabel("NP", "X")(tree) == renamed
    spliced = tt.Splice("NP|VP|S < (__ < __) > __")(tree)
    assert (spliced.words, spliced.tags) == (tree.words, tree.tags)
    assert spliced.metadata == tree.metadata


@pytest.mark.parametrize("label", ["NP~x", "NP~x:a", "NP%7Ex", "~", "NP~y~x"])
@pytest.mark.parametrize("pattern", ["__ < __=v", "S < __=v", "A < __=v"])
def test_a_mark_comes_off_labels_that_look_marked(label, pattern):
    tree = Tree.parse(f"(S ({label} ({label} {label})) (A ~x))")
    steps = tt.Mark(pattern, "x", value="v") | tt.Mark(pattern, "y", value="v")
    assert steps.undo(steps(tree)) == tree == steps.undo(Tree.parse(str(steps(tree))))


def test_a_deep_tree():
    assert len(list(tt.Splice("NP > NP")(chain(2000)).subtrees())) == 4002


def test_keep_and_drop_divide_a_treebank(sample):
    for trees in sample[:60], list(tt.ToDependencies("left").map(sample[:60])):
        kept = [tree for tree in trees if "MD" in tree.tags]
        assert list(tt.Keep("MD").map(trees)) == kept != []
        assert list(tt.Drop("MD").map(trees)) == [tree for tree in trees if tree not in kept]


@given(st.text("\\bn\"'|#, ", min_size=1, max_size=6))
def test_any_text_can_be_quoted(text):
    step = tt.Relabel(r"/\b\/\\/ < ''|``|\"", text)
    assert Pipeline.parse(f"{step}  # a comment") == Pipeline(step)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("keep('NP <')", "<pattern>:1:5: expected"),
        ("keep(NP < NN)", "put a pattern in quotes"),
        ("keep(3)", "pattern must be text"),
        ("delete(NP, node=x)", "names no node"),
        ("mark('NP=a', b, value=c)", "no node named 'c'"),
        ("mark(NP, 'a~b')", "mark must be a name"),
        ("relabel(NP)", "missing a required argument: 'label'"),
    ],
)
def test_faults_are_explained(text, message):
    with pytest.raises(tt.TreetoolsError, match=message):
        Pipeline.parse(text)


@pytest.mark.parametrize("name", ["model", "model.pcfg"])
def test_a_model_records_the_steps_and_its_parser_undoes_the_marks(file, name):
    heads = file("%default right\n", "my.heads")
    steps = Pipeline.parse(f"drop('\"\n$ /\\b#/') | mark('NP <# __=h', x, value=h, heads={heads})")
    tt.estimate([Tree.parse(TREE)], steps).save(name)
    Path(heads).unlink()
    grammar = tt.Grammar.load(name)
    assert grammar.steps == steps and "NP~x:JJ" in grammar.symbols
    assert str(tt.ViterbiParser(grammar).parse(list("abcd"))) == TREE

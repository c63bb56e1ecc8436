import re
import warnings
from collections import Counter
from pathlib import Path

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import treetools as tt
from tests.strategies import chain, trees
from treetools import Pipeline, Tree
from treetools.transforms import registry
from treetools.transforms.presets import PRESETS

pytestmark = pytest.mark.filterwarnings("ignore:the collins head rules have none")

REVERSIBLE = [
    "binarize",
    "binarize(left, horizontal=1)",
    "binarize(head, horizontal=2)",
    "binarize(horizontal=0)",
    "parent",
    "parent(vertical=3, tags=true)",
    "collapse-unary",
    "collapse-unary(tags=true, root=true)",
    "cnf",
    "cnf(head, 1)",
    "lexicalize",
    "mark-unary | mark-verbal | mark-unary",
    "binarize(head, 1, bare=true)",
    "mark('__ < __=x', head, value=x)",
]
NEEDED = {tt.Rename: [{"PU": "P"}], tt.Keep: ["PU"], tt.Mark: ["PU", "x"], tt.Relabel: ["PU", "P"]}
NEEDED |= {tt.Drop: ["NP"], tt.Delete: ["NP"], tt.Splice: ["PU"]}
pipelines = st.lists(st.sampled_from(REVERSIBLE), min_size=1, max_size=3).map(" | ".join)


@given(trees(), pipelines)
def test_undo_is_exact_in_memory_and_through_text(tree, text):
    steps = Pipeline.parse(text)
    assert steps.undo(steps(tree)) == tree
    assert steps.undo(Tree.parse(str(steps(tree)))) == tree


@pytest.mark.parametrize("text", REVERSIBLE)
@pytest.mark.parametrize(
    "tree",
    [
        Tree.parse("(TOP (PU 。))"),
        Tree.parse("(())"),
        Tree.parse("(NN alone)"),
        Tree.parse("(S (NP Blue Lake) (VP froze) over)"),
        chain(1200),
    ],
    ids=["one word", "failed", "leaf", "untagged", "deep"],
)
def test_odd_trees_pass_through_every_step(tree, text):
    steps = Pipeline.parse(text)
    assert steps.undo(steps(tree)) == tree
    assert steps.undo(Tree.parse(str(steps(tree)))) == tree


@pytest.mark.parametrize(
    "text", ["lexicalize | parent(3, true) | binarize(head, 2) | collapse-unary", "cnf(left)"]
)
def test_real_trees_come_back(craft, text):
    steps = Pipeline.parse(text)
    assert all(steps.undo(steps(tree)) == tree for tree in craft[::12])


@pytest.mark.parametrize("text", [*REVERSIBLE, "split", "edges-to-tags"])
def test_labels_that_look_like_marks_come_back_through_a_file(file, text):
    trees = "(TOP (@X (ADVP|PRT (P+D a)) (N^N^SG b) (P+D (@X c) (ADVP|PRT d) (N^N^SG (X e)))))\n"
    tt.convert(file(trees), "changed.mrg", steps=text)
    tt.convert("changed.mrg", "back.mrg", undo=text)
    assert Path("back.mrg").read_text() == trees


@pytest.mark.parametrize("step", registry._BUILT_IN, ids=lambda step: step.name)
def test_a_lone_punctuation_mark_passes_through_every_step(step):
    tree = Tree.parse("(TOP (PU 。))")
    given = tt.to_dependencies(tree, "left") if step.takes is tt.DependencyTree else tree
    with warnings.catch_warnings(action="ignore"):
        (result,) = step(*NEEDED.get(step, ())).map([given])
    assert result.words == (() if step is tt.RemovePunctuation else ("。",))


def test_clean():
    tree = Tree.parse("(S (NP-SBJ-2 (-NONE- *T*-1)) (PP-LOC=3 (IN at) (-LRB- -LCB-)))")
    assert str(tt.Clean()(tree)) == "(S (PP (IN at) (-LRB- -LCB-)))"
    assert tt.Clean()(tree) == (tt.RemoveEmpty() | tt.StripFunctionTags())(tree)


@given(trees(), st.sampled_from(["left", "right", "head"]), st.sampled_from([0, 1, None]))
def test_binarize_and_cnf_give_their_forms(tree, direction, horizontal):
    binary = tt.Binarize(direction, horizontal)(tree)
    assert all(len(node.children) <= 2 for node in binary.subtrees())
    assert binary.words == tree.words
    for rule in tt.ChomskyNormalForm(direction, horizontal)(tree).productions():
        assert [isinstance(item, tt.Word) for item in rule.rhs] in ([True], [False, False])


@pytest.mark.parametrize("direction", ["left", "right"])
def test_binarize_has_nltks_shapes(sample, direction):
    def shape(tree):
        return [len(node.children) for node in tree.subtrees()]

    for tree in sample:
        peer = tree.to_nltk()
        peer.chomsky_normal_form(direction)
        assert shape(tt.Binarize(direction)(tree)) == shape(Tree.from_nltk(peer))


def test_vertical_order_is_one_more_than_nltks(sample):
    for tree in (tt.Clean() | tt.Binarize(horizontal=0)).map(sample):
        tree = Tree.parse(str(tree.replace(label="TOP")).replace("@", ""))
        peer = tree.to_nltk()
        nltk.tree.chomsky_normal_form(peer, vertMarkov=2)
        labels = Counter(node.label for node in tt.AnnotateParent(3)(tree).subtrees())
        assert labels == Counter(
            label.replace("<", "").replace(">", "").replace("-", "^") if "^" in label else label
            for label in [node.label() for node in peer.subtrees()]
        )


def test_head_outward_binarisation_keeps_the_head_lowest():
    tree = Tree.parse("(VP (RB often) (VBD gave) (NP (PRP us)) (NP (NN tea)))")
    assert str(tt.Binarize("head", 0)(tree)) == (
        "(VP (RB often) (@VP|VBD_< (@VP|VBD_> (VBD gave) (NP (PRP us))) (NP (NN tea))))"
    )


def test_the_manual_lists_every_step():
    page = (Path(__file__).parents[2] / "docs/steps.md").read_text("utf-8")
    listed = set(re.findall(r"^\| `([a-z-]+)[`(](?:.*\| `(\w+)` \|)?", page, re.MULTILINE))
    names = [(x.name, x.__name__ if x.__name__ in tt.__all__ else "") for x in registry._BUILT_IN]
    assert listed - {(name, "") for name in PRESETS} == set(names)

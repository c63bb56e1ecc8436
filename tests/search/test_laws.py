"""Patterns against their plain definitions, nltk.tgrep and Tregex's own counts."""

import time

import nltk
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk import tgrep

import treetools as tt
from tests.search.plain import DEFINITIONS, Patterns, nodes_of
from tests.strategies import chain, head_lists, phrases
from treetools import Attributes, DependencyTree, Pattern, Token, Tree
from treetools.search.relations import RELATIONS
from treetools.trees.traversal import in_canonical_order, rebuild, with_children

LABELS = ["A", "B", "AB"]
labels = st.sampled_from(LABELS)
leaves = st.builds(lambda x, y: Tree(x, word=y), labels | st.just(""), st.sampled_from(["A", "w"]))
continuous = phrases(
    st.recursive(leaves, lambda below: phrases(below, labels), max_leaves=6), labels
)


@st.composite
def crossing(draw):
    tree = draw(continuous)
    places = iter(draw(st.permutations(range(len(tree.words)))))

    def placed(leaf):
        return leaf.replace(attributes=Attributes(next(places)))

    return in_canonical_order(rebuild(tree, placed, with_children))


@st.composite
def dependencies(draw):
    return DependencyTree(
        [Token("w", upos=draw(labels), head=x, relation=draw(labels)) for x in draw(head_lists())]
    )


sentences = continuous | crossing() | dependencies()


def symbols_for(sentence):
    return [x for x in DEFINITIONS if isinstance(sentence, Tree) or "#" not in x]


def found(pattern, sentence):
    return [match._number for match in pattern.search(sentence)]


def test_every_relation_has_a_definition():
    assert set(RELATIONS) <= set(DEFINITIONS)


PAIRS = {
    symbol: [Pattern(f"!B {symbol} /^A/=x", node=x, heads="right") for x in (None, "x")]
    for symbol in DEFINITIONS
}


@settings(max_examples=80)
@given(sentences)
def test_each_relation_equals_its_definition(sentence):
    nodes = nodes_of(sentence, "right")
    for symbol in symbols_for(sentence):
        pairs = [
            (i, j)
            for i, a in enumerate(nodes)
            for j, b in enumerate(nodes)
            if "B" not in a.texts and {"A", "AB"} & {*b.texts} and DEFINITIONS[symbol](a, b, nodes)
        ]
        for side, pattern in enumerate(PAIRS[symbol]):
            assert found(pattern, sentence) == sorted({pair[side] for pair in pairs}), symbol


@settings(max_examples=150)
@given(sentences, st.integers())
def test_whole_patterns_equal_a_search_through_every_binding(sentence, seed):
    nodes = nodes_of(sentence)
    for variant in range(4):
        maker = Patterns(f"{seed} {variant}", LABELS, symbols_for(sentence))
        text, matches = maker.node(3)
        ways = [
            {None: at} | {name: nodes.index(x) for name, x in bound.items() if name != "%"}
            for at, node in enumerate(nodes)
            for bound in matches(node, {}, nodes)
        ]
        for name in [None, *maker.names]:
            pattern = Pattern(text, node=name, heads="left")
            assert found(pattern, sentence) == sorted({x[name] for x in ways if name in x}), text
            for match in pattern.search(sentence):
                named = {key: each._number for key, each in match.named.items()}
                own = [way for way in ways if way.get(name) == match._number]
                assert any(way == named | {None: way[None]} for way in own), text


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # of nltk's calls to pyparsing
@pytest.mark.parametrize(
    "text",
    ["NP << /^NN/ !< DT", "VP < (PP < (NP $, IN))", "NN , JJ", "/^VB/ .. NN", "NP [<1 DT | > PP]"],
)
def test_counts_are_those_of_nltk(sample, text):
    trees = sample[:40]
    peers = [nltk.ParentedTree.convert(tree.to_nltk()) for tree in trees]
    assert Pattern(text).count(trees) == sum(map(len, tgrep.tgrep_positions(text, peers))) > 0


def test_counts_are_those_of_tregex(data):
    trees = list(tt.read(data / "corpora/craft/dev40.mrg"))
    lines = (data / "reference/tregex/dev40.counts.tsv").read_text().splitlines()
    for count, text in [line.split("\t") for line in lines]:
        assert Pattern(text).count(trees) == int(count), text


@pytest.mark.parametrize(
    ("text", "depth", "count"),
    [
        ("__ << (__ << (__ << (__ << (__ << missing))))", 3000, 0),
        ("__ << (__ << (__ << (__ << (__ << end))))", 3000, 2997),
        ("DT .. (__ .. (__ .. (__ .. (__ .. end))))", 3000, 2998),
        ("DT .+(__) end", 3000, 3000),
        ("NN >+(NP) _ROOT_", 3000, 1),
        ("__=a .. (__ .. (__ .. (__ .. =a)))", 100, 0),
    ],
)
def test_chains_are_quick_in_a_deep_tree(text, depth, count):
    tree, pattern, started = chain(depth), Pattern(text), time.process_time()
    assert pattern.count(tree) == count
    assert time.process_time() - started < 3

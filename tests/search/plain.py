"""Tregex by its definitions: relations between two nodes, and a matcher that tries everything."""

import random
import re
from dataclasses import dataclass, field
from functools import cached_property

import treetools as tt


@dataclass(eq=False)
class Node:
    texts: list
    parent: "Node | None" = None
    children: list = field(default_factory=list)
    places: list = field(default_factory=list)
    head: "Node | None" = None

    @cached_property
    def ancestors(self):
        return [self.parent, *self.parent.ancestors] if self.parent else []

    @cached_property
    def leaves(self):
        leaves = [leaf for child in self.children for leaf in child.leaves] or [self]
        return sorted(leaves, key=lambda leaf: leaf.places)

    @property
    def rank(self):
        return self.parent.children.index(self)


def nodes_of(sentence, heads="left"):
    """In the order of matches."""
    if isinstance(sentence, tt.DependencyTree):
        tokens = sentence.tokens
        nodes = [
            Node([t.upos or t.xpos or "", t.xpos, t.relation, t.form], places=[at])
            for at, t in enumerate(tokens)
        ]
        for node, token in zip(nodes, tokens, strict=True):
            if token.head:
                node.parent = nodes[token.head - 1]
                node.parent.children.append(node)
        return nodes
    nodes, places = [], iter(range(10**6))

    def add(tree, parent):
        nodes.append(
            node := Node([tree.label if tree.label or tree.children else tree.word], parent)
        )
        if tree.children:
            node.children = [add(child, node) for child in tree.children]
            node.head = node.children[tt.head_rules(heads).head_index(tree)]
        elif tree.label:
            node.head = add(tree.replace(label=""), node)
            node.children = [node.head]
        else:
            node.places = [next(places) if (at := tree.attributes.position) is None else at]
        node.places += [place for child in node.children for place in child.places]
        return node

    add(sentence, None)
    return nodes


def child(number):
    return lambda a, b, _: (
        b in a.children[number - (number > 0) :][:1] * (abs(number) <= len(a.children))
    )


def leaf(number):
    return lambda a, b, _: abs(number) <= len(a.leaves) and a.leaves[number - (number > 0)] is b


def sisters(a, b, _=None):
    return a is not b and a.parent is not None and a.parent is b.parent


def precedes(a, b, _):
    return max(a.places) < min(b.places)


def adjoins(a, b, _):
    return max(a.places) + 1 == min(b.places)


def parent(a, b, _):
    return b.parent is a


def only_child(a, b, _):
    return a.children == [b]


def head(a, b, _):
    return a.head is b


def repeated(step, through=lambda node: True):
    """One or more steps, with only such nodes in between."""

    def holds(a, b, nodes):
        reached = [a]
        for node in reached:
            if node is a or through(node):
                reached += [x for x in nodes if x not in reached and step(node, x, nodes)]
        return b in reached[1:]

    return holds


def is_a(node):
    return "A" in node.texts


CONVERSES = {
    ("<", ">"): parent,
    ("<<", ">>"): lambda a, b, _: a in b.ancestors,
    ("<,", ">,"): child(1),
    ("<-", ">-"): child(-1),
    ("<`", ">`"): child(-1),
    ("<2", ">2"): child(2),
    ("<-2", ">-2"): child(-2),
    ("<:", ">:"): only_child,
    ("<#", ">#"): head,
    ("<<,", ">>,"): repeated(child(1)),
    ("<<-", ">>-"): repeated(child(-1)),
    ("<<`", ">>`"): repeated(child(-1)),
    ("<<:", ">>:"): repeated(only_child),
    ("<<#", ">>#"): repeated(head),
    ("<+(A)", ">+(A)"): repeated(parent, is_a),
    (".", ","): adjoins,
    ("..", ",,"): precedes,
    (".+(A)", ",+(A)"): repeated(adjoins, is_a),
    (".+(!A)", ",+(!A)"): repeated(adjoins, lambda node: not is_a(node)),
    ("$+", "$-"): lambda a, b, _: sisters(a, b) and a.rank + 1 == b.rank,
    ("$++", "$--"): lambda a, b, _: sisters(a, b) and a.rank < b.rank,
    ("$.", "$,"): lambda a, b, _: sisters(a, b) and adjoins(a, b, _),
    ("$..", "$,,"): lambda a, b, _: sisters(a, b) and precedes(a, b, _),
}
DEFINITIONS = {
    "$": sisters,
    "==": lambda a, b, _: a is b,
    ":": lambda a, b, _: True,
    "<=": lambda a, b, _: a is b or b.parent is a,
    "<<<": lambda a, b, _: a in b.ancestors and not b.children,
    "<<<2": leaf(2),
    "<<<-1": leaf(-1),
}
for (symbol, converse), holds in CONVERSES.items():
    DEFINITIONS[symbol] = holds
    DEFINITIONS[converse] = lambda a, b, nodes, holds=holds: holds(b, a, nodes)


class Patterns:
    """Makes a pattern's text together with a function that yields the bindings of each match."""

    def __init__(self, seed, labels, symbols=tuple(DEFINITIONS)):
        self.random, self.labels, self.symbols = random.Random(seed), labels, symbols
        self.names, self.known = [], []

    def description(self, may_name):
        choice, roll = self.random.choice, self.random.random()
        if roll < 0.25 and self.known:
            name = choice(self.known)
            if roll < 0.15:
                return f"={name}", lambda n, b: [b] * (b.get(name) is n)
            return f"~{name}", lambda n, b: [b] * (name in b and b[name].texts[0] == n.texts[0])
        if 0.25 <= roll < 0.35:

            def captured(node, bound):
                found = [m[1] for x in node.texts if x and (m := re.match("([A-Z])", x))][:1]
                return [bound | {"%": x} for x in found if bound.get("%", x) == x]

            return "/^([A-Z])/#1%v", captured
        one, other = choice(self.labels), choice(self.labels)
        text, fits = choice(
            [
                (one, lambda n: one in n.texts),
                (f"{one}|{other}", lambda n: one in n.texts or other in n.texts),
                (f"!{one}", lambda n: one not in n.texts),
                (f"/^{one[0]}/", lambda n: any(x and x[0] == one[0] for x in n.texts)),
                ("__", lambda n: True),
            ]
        )
        if not (may_name and len(self.names) < 3 and self.random.random() < 0.5):
            return text, lambda n, b: [b] * fits(n)
        self.names.append(name := "abc"[len(self.names)])
        self.known = [*self.known, name]
        return f"{text}={name}", lambda n, b: [b | {name: n}] * fits(n)

    def node(self, depth, may_name=True):
        text, fits = self.description(may_name)
        if depth == 0:
            return text, lambda n, b, nodes: fits(n, b)
        more, holds = self.condition(depth, may_name)
        return f"({text} {more})", lambda n, b, nodes: (
            z for y in fits(n, b) for z in holds(n, y, nodes)
        )

    def condition(self, depth, may_name):
        kind = self.random.choice("rrrr&&|!?" if depth > 1 else "r")
        if kind == "r":
            symbol = self.random.choice(self.symbols)
            text, other = self.node(self.random.randrange(depth), may_name)
            return f"{symbol} {text}", lambda n, b, nodes: (
                y for x in nodes if DEFINITIONS[symbol](n, x, nodes) for y in other(x, b, nodes)
            )
        before = self.known
        text, first = self.condition(depth - 1, may_name and kind != "!")
        if kind == "!":
            return f"![{text} & == __]", lambda n, b, nodes: [b] * (not list(first(n, b, nodes)))
        if kind == "?":
            return f"?[{text} & == __]", lambda n, b, nodes: list(first(n, b, nodes)) or [b]
        after, self.known = self.known, before if kind == "|" else self.known
        more, second = self.condition(depth - 1, may_name)
        self.known = sorted({*after, *self.known})
        if kind == "|":
            return f"[{text} | {more}]", lambda *given: [*first(*given), *second(*given)]
        return f"{text} {more}", lambda n, b, nodes: (
            z for y in first(n, b, nodes) for z in second(n, y, nodes)
        )

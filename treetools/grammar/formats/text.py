"""Grammars as people type them: ``A -> B 'c' [0.3] | D``. docs/grammar-files.md has the syntax."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from treetools.grammar.faults import warn_of_faults
from treetools.grammar.formats.symbols import (
    EMPTY,
    read_symbol,
    read_word,
    spell_rule,
    spell_symbol,
)
from treetools.grammar.formats.text_syntax import Option, parse_text
from treetools.grammar.formats.weights import read_weight, spell_weight
from treetools.grammar.lexicon import MOST_SMOOTHED
from treetools.grammar.pcfg import Grammar, phrase_steps
from treetools.grammar.rule_table import RuleTable, are_counts
from treetools.grammar.smoothing import learn_smoothing
from treetools.transforms.base import Pipeline, Transform
from treetools.transforms.language import parse_steps
from treetools.trees.errors import GrammarError, Place, StepError, no_such
from treetools.trees.spelling import split_tokens
from treetools.trees.tree import Production, Word

_DIRECTIVES = ("start", "root", "steps", "smooth")
_PENN_QUOTE = "''"


def _filled_in(rules: list[tuple[Production, float | None]]) -> dict[Production, float]:
    """A rule with no weight counts once, or shares what its symbol's probabilities leave."""
    weights: dict[Production, float] = defaultdict(float)
    totals: dict[str, float] = defaultdict(float)
    for rule, weight in rules:
        if weight is not None:
            weights[rule] += weight
            totals[rule.lhs] += weight
    bare = [rule for rule in dict.fromkeys(rule for rule, _ in rules) if rule not in weights]
    counted, sharers = are_counts(list(weights.values())), Counter(rule.lhs for rule in bare)
    for rule in bare:
        weights[rule] = 1 if counted else max(1 - totals[rule.lhs], 0) / sharers[rule.lhs]
    return weights


def _by_name(directives: list[tuple[str, Place]]) -> dict[str, tuple[str, Place]]:
    found = {}
    for text, place in directives:
        name, *_ = split_tokens(text) or [""]
        if name not in _DIRECTIVES:
            raise GrammarError(no_such("directive", name, _DIRECTIVES), place)
        found[name] = text.partition(name)[2].strip(" \t"), place
    return found


def _rules(
    options: list[Option], decode: Callable[[str], str], places: dict[str, Place]
) -> list[tuple[Production, float | None]]:
    """``places`` gets that of each symbol's first rule, or else of its first use."""
    defined = {option.lhs for option in options}
    items: dict[str, Any] = {x: None for x in (EMPTY, "''", '""') if x not in defined}
    weights: dict[str | None, float | None] = {None: None}

    def learn(token: str, option: Option) -> None:
        if token[0] not in "'\"" or token == _PENN_QUOTE:
            items[token] = symbol = decode(read_symbol(str(token)))
            places.setdefault(symbol, option.place(token))
        elif token is option.lhs:
            cause = "expected a symbol, but found a word; drop its quotes"
            raise GrammarError(cause, option.place(token))
        else:
            items[token] = Word(decode(read_word(token).text))

    for option in options:
        if option.lhs not in items:
            learn(option.lhs, option)
    rules = []
    for option in options:
        for token in option.items:
            if token not in items:
                learn(token, option)
        if option.weight not in weights:
            weights[option.weight] = read_weight(str(option.weight), option.place(option.weight))
        rhs = tuple([item for item in map(items.get, option.items) if item is not None])
        rules.append((Production(items[option.lhs], rhs), weights[option.weight]))
    return rules


def _named_symbol(value: str, place: Place) -> str:
    name = value.partition(" #")[0].partition("\t#")[0].strip(" \t")
    if not name:
        raise GrammarError("expected a symbol, but found the end of the line", place)
    return read_symbol(name)


def read_text(
    text: str, source: str, start: str | None = None, decode: Callable[[str], str] = str
) -> Grammar:
    """``decode`` is applied to each symbol and word."""
    lines, options = parse_text(text, source)
    directives = _by_name(lines)
    if not options:
        raise GrammarError("this has no rules; write some such as S -> NP VP", Place(source))
    places: dict[str, Place] = {}
    rules = _rules(options, decode, places)
    table = RuleTable.from_productions(_filled_in(rules))
    own, where = rules[0][0].lhs, Place(source)
    if "start" in directives:
        own = decode(_named_symbol(*directives["start"]))
        where = where if start else directives["start"][1]
    root = start or own
    if "root" in directives and start in (None, own):
        root = _named_symbol(*directives["root"]) if directives["root"][0] else None  # type: ignore[assignment]
    steps = _steps(*directives["steps"]) if "steps" in directives else Pipeline()
    smoothing = None
    if "smooth" in directives:
        table = table.subset(table.weights > 0)
        if not (table.counted and table.is_lexical.any()):
            cause = "smoothing needs words with counts, not probabilities; drop this line"
            raise GrammarError(cause, directives["smooth"][1])
        if table.weights.min() < 1 / MOST_SMOOTHED or table.weights.sum() > MOST_SMOOTHED:
            cause = f"smoothing needs counts from {1 / MOST_SMOOTHED:g} to {MOST_SMOOTHED:g} in all"
            raise GrammarError(f"{cause}; scale them, or drop this line", directives["smooth"][1])
        smoothing = learn_smoothing(table, steps)
    try:
        grammar = Grammar._from_table(table, start or own, root, steps, smoothing)
    except GrammarError as error:
        raise GrammarError(error.cause, where) from None
    warn_of_faults(table, lambda symbol: places.get(symbol, Place(source)))
    return grammar


def _steps(text: str, place: Place) -> Pipeline:
    try:
        return phrase_steps(parse_steps(text, imports=False))
    except (GrammarError, StepError) as error:
        raise GrammarError(error.cause, place) from None


def _can_be_named(step: Transform) -> bool:
    is_one_line = len(str(step).splitlines()) == 1
    try:
        return is_one_line and parse_steps(str(step), imports=False) == Pipeline(step)
    except StepError:
        return False


def rules_in_order(grammar: Grammar) -> list[tuple[Production, int]]:
    """Rules with their numbers: the start symbol's, the phrases', the tags'; heaviest first."""
    table = grammar._table
    phrasal = set(table.lhs[~table.is_lexical].tolist())
    start, lhs, weights = table.symbols.index(grammar.start), table.lhs.tolist(), table.weights
    keys = [(x != start, x not in phrasal, x, -y) for x, y in zip(lhs, weights, strict=True)]
    productions = list(table.productions())
    return [(productions[rule], rule) for rule in sorted(range(len(table)), key=keys.__getitem__)]


def write_text(grammar: Grammar, lost: list[str]) -> Iterator[str]:
    table = grammar._table
    yield f"% start {spell_symbol(grammar.start)}\n"
    if (root := grammar._root_label) != grammar.start:
        yield "% root\n" if root is None else f"% root {spell_symbol(root)}\n"
    # Parsers have nothing to undo for a lossy step, so the others work without it.
    if not all(_can_be_named(step) or step.lossy for step in grammar.steps.steps):
        lost.append("steps that are not built in")
    elif named := list(filter(_can_be_named, grammar.steps.steps)):
        yield f"% steps {Pipeline(*named)}\n"
    if grammar._smoothing:
        yield "% smooth\n"
    weighted = not (table.counted and (table.weights == 1).all())
    for _, rules in groupby(rules_in_order(grammar), lambda each: each[0].lhs):
        yield "\n"
        for production, rule in rules:
            weight = f" [{spell_weight(float(table.weights[rule]))}]" if weighted else ""
            yield f"{spell_rule(production)}{weight}\n"

"""Parses the sentences of a file into dependencies, as ``parse`` does."""

from collections.abc import Iterator
from dataclasses import replace

from treetools.parsing.dependency.parser import DependencyParser
from treetools.parsing.reading import Request, Requests
from treetools.parsing.result import Failures, Parse
from treetools.progress import counted
from treetools.trees.attributes import Metadata
from treetools.trees.dependency import DependencyTree, Sentence, Token
from treetools.trees.tree import with_metadata


def sentences_of(requests: Requests) -> Iterator[Sentence]:
    """CoNLL-U cannot hold an empty line, so a line's sentence gets its number as its id."""
    for number, request in enumerate(requests, 1):
        sentence = request.sentence or _of_text(request)
        if (isinstance(sentence, DependencyTree) and request.sentence) or request.is_tree:
            yield sentence
        elif sentence.words:
            metadata = replace(sentence.metadata, id=str(number))
            yield (
                replace(sentence, metadata=metadata)
                if isinstance(sentence, DependencyTree)
                else with_metadata(sentence, metadata)
            )


def _of_text(request: Request) -> DependencyTree:
    """Words are spelt as in the text, which the sentence's comment can then be rebuilt from."""
    text, offsets = request.text or "", request.offsets or []
    starts = {start for start, _ in offsets}
    tokens = [
        Token(text[start:end], misc="SpaceAfter=No" if end in starts else None)
        for start, end in offsets
    ]
    return DependencyTree(tuple(tokens), metadata=Metadata(place=request.place))


def parsed_trees(
    parser: DependencyParser, requests: Requests, gold_tags: bool, jobs: int | None
) -> Iterator[DependencyTree]:
    sentences, failures = sentences_of(requests), Failures()
    parses: Iterator[Parse[DependencyTree]]
    if requests.is_interactive:
        parses = (parser.parse(sentence, gold_tags=gold_tags) for sentence in sentences)
    else:
        parses = parser.parse_all(counted(sentences), gold_tags=gold_tags, jobs=jobs, progress=True)
    for parse in parses:
        failures.note(parse, parse.tree.metadata.place)
        yield parse.tree
    failures.summarise()

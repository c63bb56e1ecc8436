"""Answers a question about each sentence of a file, as the text that ``parse`` writes."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice, tee
from typing import Any, TypeVar

from treetools.formats.jsonl import json_line, sentence_record
from treetools.parsing.inputs import Input, ParserInput
from treetools.parsing.likelihood import Likelihood
from treetools.parsing.reading import Request, Requests
from treetools.parsing.result import Failures, Parse
from treetools.progress import counted
from treetools.tables import Table
from treetools.trees.errors import FormatError, warn
from treetools.trees.spelling import encode_label
from treetools.trees.traversal import remove_leaves
from treetools.trees.tree import Tree

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class FileParser:
    parser: Any
    """Any parser gives ``trees``; the rest needs a ``ChartParser``."""
    requests: Requests
    gold_tags: bool = False
    jobs: int | None = None

    def _ask(
        self, question: Callable[..., Iterator[Answer]], requests: Iterable[Request] | None = None
    ) -> Iterator[tuple[Request, Answer]]:
        """``question`` is a method of the parser that takes many sentences."""
        requests = self.requests if requests is None else requests
        if self.requests.is_interactive:
            return ((x, next(question([x.input], tags=[self.tags_of(x)]))) for x in requests)
        own, for_words, for_tags = tee(requests, 3)
        sentences = counted(request.input for request in for_words)
        tags = map(self.tags_of, for_tags)
        return zip(own, question(sentences, tags=tags, jobs=self.jobs, progress=True), strict=True)

    def tags_of(self, request: Request) -> Sequence[str] | None:
        if not self.gold_tags:
            return None
        if request.sentence is None or (request.sentence.tags and not any(request.sentence.tags)):
            cause = "this sentence has no tags; give word/TAG pairs or trees, or drop --gold-tags"
            raise FormatError(cause, request.place)
        return request.sentence.tags

    def trees(self, kbest: int | None, scores: bool, jsonl: bool) -> Iterator[str]:
        """A line for each tree. In brackets, a blank line ends each list of the ``kbest``."""

        def question(sentences: Iterable[Input], **options: Any) -> Iterator[list[Parse[Tree]]]:
            if kbest:
                return (parses for parses in self.parser.kbest(sentences, kbest, **options))
            return ([parse] for parse in self.parser.parse_all(sentences, **options))

        failures = Failures()
        line = "{0.log_probability:.6f}\t{0.tree}\n" if scores else "{0.tree}\n"
        for request, parses in self._ask(question):
            failures.note(parses[0], request.place)
            if not jsonl:
                yield "".join(map(line.format, parses)) + "\n" * bool(kbest)
            for rank, parse in enumerate(parses if jsonl else (), 1):
                listed = {"sentence": failures.sentences, "rank": rank} if kbest else {}
                yield json_line(listed | _record(request, parse))
        failures.summarise()

    def counts(self) -> Iterator[str]:
        for request, count in self._ask(self.parser.counts):
            _warn_if_unknown(request, count)
            # Decimal, as str refuses very long integers.
            yield f"{Decimal(count) if isinstance(count, int) else count}\n"

    def posteriors(self) -> Iterator[str]:
        """A line for each phrase that is at all likely, and a blank line after each sentence."""
        for _, phrases in self._ask(self.parser.posteriors):
            for start, end, label, posterior in phrases:
                yield f"{start}\t{end}\t{encode_label(label)}\t{posterior:.4f}\n"
            yield "\n"

    def charts(self, longest: int) -> Iterator[tuple[Sequence[str], Table | None, Parse[Tree]]]:
        """Each sentence's words, the cells of its chart unless it is too long, and its parse."""
        failures = Failures()
        for request in self.requests:
            words, tags = ParserInput.of(request.input).words, self.tags_of(request)
            failures.note(parse := self.parser.parse(request.input, tags), request.place)
            fits = len(words) <= min(longest, self.parser.max_length)
            if not fits:
                warn(f"{request.place}: a chart of {len(words)} words is too large to show")
            yield words, self.parser.forest(request.input, tags)._cells() if fits else None, parse
        failures.summarise()

    def log_probabilities(self, total: Likelihood, of_trees: bool) -> Iterator[float]:
        """Of each sentence; with ``of_trees``, of its tree if the input is a treebank."""
        requests = iter(self.requests)
        first = list(islice(requests, 1))
        scored: Iterable[tuple[Request, float]]
        if of_trees and first and first[0].is_tree:
            scored = ((each, self._of_tree(each)) for each in chain(first, requests))
        else:
            scored = self._ask(self.parser.log_probabilities, chain(first, requests))
        for request, log_probability in scored:
            _warn_if_unknown(request, log_probability)
            total.add(log_probability, len(ParserInput.of(request.input).likeliest_path()))
            yield log_probability

    def _of_tree(self, request: Request) -> float:
        if not isinstance(request.sentence, Tree):
            raise FormatError("this is no phrase-structure tree; use --sentences", request.place)
        return float(self.parser.grammar.log_probability(request.sentence))


def _warn_if_unknown(request: Request, answer: float) -> None:
    if isinstance(answer, float) and math.isnan(answer):
        warn(f"{request.place}: this is too long for --max-length or for memory, and gets nan")


def _record(request: Request, parse: Parse[Tree]) -> dict[str, Any]:
    record = sentence_record(remove_leaves(parse.tree, lambda leaf: False))  # and empty phrases
    if request.sentence and request.sentence.metadata.id:
        record = {"id": request.sentence.metadata.id} | record
    if request.text is not None:
        record |= {"text": request.text, "offsets": request.offsets}
    if parse.failure:
        return record | {"log_probability": None, "failure": parse.failure}
    return record | {"log_probability": parse.log_probability}

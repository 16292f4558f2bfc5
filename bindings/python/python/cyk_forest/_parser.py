"""A grammar made ready for parsing."""

from __future__ import annotations

import itertools
import os
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from . import _native
from ._answers import Comparison, Verdict
from ._errors import Error, GrammarError, GrammarWarning, Rejected
from ._forest import Forest, natural, or_random
from ._table import Layout, Table

if TYPE_CHECKING:
    import nltk

#: So many of a grammar's warnings are shown, and the others counted.
WARNINGS = 20


@dataclass(frozen=True)
class Options:
    start: str | None
    split: str
    skip: tuple[str, ...]
    notation: str | None
    unknown: str | None
    tagged: str | None
    precedence: bool
    max_memory: int
    timeout: float | None


@dataclass(frozen=True)
class Text:
    """A grammar's bytes, and the file whose extension can tell their notation."""

    text: bytes
    path: str | None

    def load(self, options: Options) -> _native.Parser:
        return _native.Parser.read(self.text, self.path, options)


@dataclass(frozen=True)
class Rules:
    """An NLTK grammar as plain data, which another process can load without NLTK."""

    start: str
    rules: tuple[tuple[str, tuple[tuple[str, bool], ...], float | None], ...]

    @classmethod
    def of(cls, grammar: nltk.CFG) -> Rules:
        def symbol(it: object) -> tuple[str, bool]:
            name = it if isinstance(it, str) else getattr(it, "symbol", lambda: None)()
            if not isinstance(name, str):
                raise GrammarError(f"the symbol {it!r} is no string; feature grammars are not context-free as written")
            return name, isinstance(it, str)

        rules = (
            (symbol(rule.lhs())[0], tuple(map(symbol, rule.rhs())), rule.prob() if hasattr(rule, "prob") else None)
            for rule in grammar.productions()
        )
        return cls(symbol(grammar.start())[0], tuple(rules))

    def load(self, options: Options) -> _native.Parser:
        return _native.Parser.build(self.start, self.rules, options)


def _source(grammar: object) -> Text | Rules:
    if isinstance(grammar, str):
        return Text(grammar.encode(), None)
    if isinstance(grammar, os.PathLike):
        return Text(Path(grammar).read_bytes(), os.fsdecode(grammar))
    if hasattr(grammar, "productions"):
        return Rules.of(grammar)
    raise TypeError(f"a grammar is a str, a pathlib.Path or an nltk.CFG, not {type(grammar).__name__}")


def _given(words: str | Iterable[str]) -> str | list[str]:
    if isinstance(words, str):
        return words
    tokens = list(words)
    if not all(isinstance(token, str) for token in tokens):
        raise TypeError("an input is a str, or a list of tokens that are each a str")
    return tokens


# A pool sends the parser anew with each task, so a worker compiles it only for the first.
@lru_cache(maxsize=4)
def _unpickle(source: Text | Rules, options: Options) -> Parser:
    parser = Parser.__new__(Parser)
    parser._native, parser._state = source.load(options), (source, options)
    return parser


class Parser:
    """A context-free grammar, made ready for parsing. It can be pickled, and shared between threads.

    `grammar` is the rules as text, a `pathlib.Path` to them, or an `nltk.CFG` or `nltk.PCFG`. The other
    arguments are the options of the `cyk` command; `max_memory` is in bytes, and `timeout` in seconds for
    each call. Wherever an input is taken, a `str` is cut into tokens by the grammar, and the tokens of a
    list are taken as they are.
    """

    __slots__ = ("_native", "_state")

    def __init__(
        self,
        grammar: str | os.PathLike[str] | nltk.CFG,
        *,
        start: str | None = None,
        split: Literal["auto", "chars", "words", "spaces", "exact"] = "auto",
        skip: str | Iterable[str] = (),
        notation: str | None = None,
        unknown: str | None = None,
        tagged: str | bool = False,
        precedence: bool = False,
        max_memory: int = 2 << 30,
        timeout: float | None = None,
    ) -> None:
        skips, separator = (skip,) if isinstance(skip, str) else tuple(skip), "/" if tagged is True else tagged or None
        if skips and split not in ("auto", "exact"):
            raise ValueError("skip works with the split auto or exact; drop one of the two")
        options = Options(start, split, skips, notation, unknown, separator, bool(precedence), int(max_memory), timeout)
        source = _source(grammar)
        prefix = f"{source.path}:" if isinstance(source, Text) and source.path else ""
        try:
            self._native = source.load(options)
        except GrammarError as error:
            is_name = isinstance(grammar, str) and os.path.isfile(grammar)
            advice = "\nA str is the rules themselves; for a file, give a pathlib.Path." if is_name else ""
            raise GrammarError(f"{prefix}{error}{advice}", error.line, error.column) from None
        found = self._native.warnings
        for message in found[:WARNINGS] + [f" and {len(found) - WARNINGS} more"] * (len(found) > WARNINGS):
            warnings.warn(prefix + message, GrammarWarning, stacklevel=2)
        if self._native.standalone is not None:
            source, options = Text(self._native.standalone.encode(), None), replace(options, notation=None)
        self._state = source, options

    def parse(self, words: str | Iterable[str]) -> Forest:
        """The forest of an input. It raises `Rejected` if there is none."""
        given = _given(words)
        return Forest(self._native.parse(given), (self.parse, (given,)))

    def accepts(self, words: str | Iterable[str]) -> bool:
        """Whether an input is a sentence."""
        try:
            self.parse(words)
        except Rejected:
            return False
        return True

    def parse_many(self, inputs: Iterable[str | Iterable[str]], threads: int | None = None) -> list[Forest | Error]:
        """Parses on several threads, by default one for each core.

        An input for which `parse` would raise has its `Rejected` or `LimitError` in the list, and the others go on.
        """
        if isinstance(inputs, str):
            raise TypeError("parse_many takes a list of inputs; for one input, use parse")
        if threads is not None and threads < 1:
            raise ValueError("threads must be 1 or more")
        given = [_given(words) for words in inputs]
        outcomes = self._native.parse_many(given, min(threads or os.cpu_count() or 1, 1024))
        return [
            it if isinstance(it, Error) else Forest(it, (self.parse, (words,)))
            for it, words in zip(outcomes, given, strict=True)
        ]

    def tokenize(self, text: str) -> list[str]:
        """The tokens that a text is cut into."""
        return self._native.tokenize(text)

    def table(self, words: str | Iterable[str], *, layout: Layout = "pyramid", backpointers: bool = False) -> Table:
        """The CYK table of an input, whether it is a sentence or not."""
        return Table(self._native, _given(words), layout, backpointers)

    def generate(self, max_length: int | None = None) -> Iterator[str]:
        """The sentences of up to `max_length` tokens, each once, the shorter first, as they are asked for."""
        return iter(self._native.sentences(_length(max_length), None, None, False).next, None)

    def sample(
        self,
        n: int = 1,
        *,
        length: int | None = None,
        max_length: int | None = None,
        weighted: bool = False,
        seed: int | None = None,
    ) -> list[str]:
        """`n` random sentences: by their probability, or uniformly over the trees of a given or a random length."""
        if length is not None and (weighted or max_length is not None):
            raise ValueError("length goes with neither weighted nor max_length")
        sentences = self._native.sentences(_length(max_length), or_random(seed), _length(length), weighted)
        return list(itertools.islice(iter(sentences.next, None), natural(n, "n")))

    def ambiguity(self, max_length: int | None = None, *, search_time: float = 6.0) -> Verdict:
        """An input with two trees, a proof that there is none, or how far the search came in so many seconds."""
        report, found, proof, searched = self._native.ambiguity(_length(max_length), search_time)
        if found is None:
            return Verdict(None if proof is None else False, None, [], None, proof, searched, report)
        trees = list(itertools.islice(self.parse(found[0]).trees(), 2))
        return Verdict(True, found[0], trees, found[1], None, searched, report)

    def compare(self, other: Parser | str | os.PathLike[str] | nltk.CFG, max_length: int | None = None) -> Comparison:
        """Looks for a shortest input that only one of two grammars accepts; by default for a few seconds."""
        other = other if isinstance(other, Parser) else Parser(other)
        report, found, reached = self._native.compare(other._native, _length(max_length))
        text, only_in = found or (None, None)
        return Comparison(found is not None, text, only_in, reached, report)

    def cnf(self, *, for_nltk: bool = False) -> str:
        """The grammar in Chomsky normal form, with its weights. `for_nltk` writes it for NLTK's `fromstring`."""
        return self._native.cnf(for_nltk)

    def __str__(self) -> str:
        return self._native.grammar()

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle, self._state


def _length(length: int | None) -> int | None:
    return None if length is None else natural(length, "a length")

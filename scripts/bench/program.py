"""One Python program with NLTK or with cyk_forest: program.py nltk|cyk count|best GRAMMAR INPUTS."""

import math
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import cyk_forest
import nltk


def with_nltk(question: str, grammar: Path, sentences: list[list[str]]) -> Iterator[float]:
    text = grammar.read_text(encoding="latin-1")
    if question == "best":
        viterbi = nltk.ViterbiParser(nltk.PCFG.fromstring(text), max_time=None)
        yield from (math.log(next(viterbi.parse(words)).prob()) for words in sentences)
        return
    parser = nltk.LeftCornerChartParser(nltk.CFG.fromstring(text), max_time=None)
    for words in sentences:
        try:
            yield sum(1 for _ in parser.parse(words))
        except ValueError:
            yield 0


def with_cyk(question: str, grammar: Path, sentences: list[list[str]]) -> Iterator[float | None]:
    parser = cyk_forest.Parser(grammar)
    for words in sentences:
        try:
            forest = parser.parse(words)
            yield forest.best()[0].logprob if question == "best" else forest.count()
        except cyk_forest.Rejected:
            yield 0


def main(library: str, question: str, grammar: str, inputs: str) -> None:
    began = time.perf_counter()
    sentences = [line.split() for line in Path(inputs).read_text(encoding="utf-8").splitlines()]
    answers = list((with_cyk if library == "cyk" else with_nltk)(question, Path(grammar), sentences))
    print(*answers, f"seconds {time.perf_counter() - began}", sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])

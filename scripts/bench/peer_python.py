"""NLTK's chart parsers and Lark's Earley parser: peer_python.py nltk|lark FILE."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import lark
import nltk
from numbered import Numbered


def with_nltk(workload: Numbered) -> Iterator[str]:
    def symbol(number: int) -> object:
        return nltk.Nonterminal(number) if 0 <= number < workload.nonterminals else str(number)

    rules = [nltk.Production(symbol(rule[0]), list(map(symbol, rule[1:]))) for rule in workload.rules]
    grammar = nltk.CFG(symbol(0), rules)
    # The filtered left-corner parser is NLTK's fastest, but takes no ε-rules.
    has_empty = any(len(rule) == 1 for rule in workload.rules)
    parser = (nltk.EarleyChartParser if has_empty else nltk.LeftCornerChartParser)(grammar, max_time=None)
    for tokens in workload.inputs:
        chart = None if -1 in tokens else parser.chart_parse(list(map(str, tokens)))
        found = chart and any(chart.select(start=0, end=len(tokens), lhs=symbol(0), is_complete=True))
        yield "accepted" if found else "rejected"


class GivenTokens(lark.lexer.Lexer):  # type: ignore[misc, unused-ignore]
    """Hands Lark the tokens ready made, so that no lexer is timed."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, text: str) -> Iterator[object]:  # type: ignore[override, unused-ignore]
        return (lark.Token(f"T{word}", word) for word in text.split())


def with_lark(workload: Numbered) -> Iterator[str]:
    bodies: dict[int, list[str]] = {}
    for head, *body in workload.rules:
        bodies.setdefault(head, []).append(" ".join(f"{'n' if n < workload.nonterminals else 'T'}{n}" for n in body))
    text = "".join(f"n{head}: {' | '.join(alternatives)}\n" for head, alternatives in bodies.items())
    text += "%declare " + " ".join(f"T{n}" for n in range(workload.nonterminals, workload.symbols))
    parser = lark.Lark(text, start="n0", parser="earley", lexer=GivenTokens, ambiguity="forest", ordered_sets=False)
    for tokens in workload.inputs:
        try:
            parser.parse(" ".join(map(str, tokens)))
            yield "accepted"
        except lark.UnexpectedInput:
            yield "rejected"


def main(peer: str, path: str) -> None:
    answers = {"nltk": with_nltk, "lark": with_lark}[peer](Numbered.read(Path(path)))
    began = time.perf_counter()
    lines = list(answers)
    print(*lines, f"seconds {time.perf_counter() - began}", sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Weighted workloads: the best tree beside disco-dop, and the sum beside the best tree."""

import ast
import json
import re
from collections.abc import Iterator
from pathlib import Path

from measure import HERE, WORK, Command, cell, cyk, fastest, peak_megabytes, ratio
from workloads import Workload, suite

SUITES = ["treebank", "treebank-words", "rna"]
DISCO_DOP = WORK / "disco-dop" / "bin" / "python"


def plain(workload: Workload) -> Workload:
    """A grammar that NLTK printed, with names that NLTK and the first release of cyk can read."""
    head, *lines = workload.grammar.read_text(encoding="utf-8").splitlines()
    if not (start := re.fullmatch(r"Grammar with .* = (.*)\)", head)):
        return workload
    rules = [line.split() for line in lines if line.strip()]
    names = {name: f"N{number}" for number, name in enumerate(dict.fromkeys([start[1], *(it[0] for it in rules)]))}
    text = "%start N0\n"
    for name, _, *body, weight in rules:
        symbols = [names.get(it) or f'"{ast.literal_eval(it)}"' for it in body]
        text += f"{names[name]} -> {' '.join(symbols)} [{float(weight[1:-1]):.20f}]\n"
    path = WORK / "plain.pcfg"
    path.write_text(text, encoding="utf-8")
    return Workload(workload.title, path, workload.inputs)


def binarised(workload: Workload) -> Path:
    """For disco-dop: long rules are cut into pairs that share their prefixes, and their words get tags."""
    import nltk

    grammar = nltk.PCFG.fromstring(plain(workload).grammar.read_text(encoding="utf-8"))
    names: dict[object, str] = {None: "N0", grammar.start(): "N1"}
    # disco-dop wants a start that is in no body.
    rules: dict[tuple[str, ...], float] = {("N0", "N1"): 1.0}
    words: dict[tuple[str, str], float] = {}

    def name(symbol: object) -> str:
        known = names.setdefault(symbol, f"N{len(names)}")
        if isinstance(symbol, str):
            words[known, symbol] = 1.0
        return known

    for rule in grammar.productions():
        if len(rule) == 1 and rule.is_lexical():
            words[name(rule.lhs()), rule.rhs()[0]] = rule.prob()
            continue
        body = list(map(name, rule.rhs()))
        while len(body) > 2:
            pair = name((body[0], body[1]))
            rules[pair, body[0], body[1]] = 1.0
            body[:2] = [pair]
        rules[name(rule.lhs()), *body] = rule.prob()
    listed = {"rules": list(rules.items()), "words": [[*it, weight] for it, weight in words.items()]}
    path = WORK / "binarised.json"
    path.write_text(json.dumps({**listed, "inputs": workload.sentences()}))
    return path


def row(workload: Workload, peer: str, command: Command) -> list[str]:
    ours = cyk("trees", *workload.arguments(), "--best", "--format", "json")
    theirs = fastest(command, 300, self_timed=True)
    found = [json.loads(line)["trees"][0]["logprob"] for line in ours.lines]
    if missed := theirs.lines.count("-inf"):
        theirs.failure = f"no parse for {missed} of {len(found)}"
    # disco-dop's logarithms are right to some five decimals.
    if not theirs.failure and any(abs(a - float(b)) > 1e-3 for a, b in zip(found, theirs.lines, strict=True)):
        theirs.failure = "other answers"
    memory = peak_megabytes("trees", *workload.arguments(), "--best")
    total = cyk("probability", *workload.arguments())
    return [workload.title, f"{cell(ours)}, {memory:.0f} MB", cell(total), peer, cell(theirs), ratio([theirs], ours)]


def best(corpus: Path | None) -> Iterator[list[str]]:
    for workload in filter(None, (suite(corpus, name) for name in SUITES)):
        if DISCO_DOP.exists():
            yield row(workload, "disco-dop", [DISCO_DOP, HERE / "peer_discodop.py", binarised(workload)])

"""Questions about a grammar, beside Bison: its automaton, and whether it is ambiguous."""

import json
import random
import re
import statistics
import subprocess
from collections.abc import Iterator
from pathlib import Path

from measure import CYK, WORK, Command, cell, cyk, fastest, ratio, run_once, time_text

MUTANTS = 25


def yacc_files(corpus: Path | None) -> list[Path]:
    return sorted(corpus.glob("yacc/*.y")) if corpus else []


def bison(path: Path, *options: str) -> Command:
    return ["bison", *options, "-o", WORK / "parser.c", path]


def ask(path: Path) -> tuple[str, float]:
    run = run_once([CYK, "ambiguity", path, "--precedence", "--format", "json"], 60)
    answer = json.loads(run.lines[0])
    return "ambiguous" if answer["ambiguous"] else "proved" if answer["proof"] else "not known", run.seconds


def ask_bison(path: Path) -> str:
    """Bison gets as long as `cyk` may take."""
    if (
        subprocess.run(
            bison(path, "-Werror=conflicts-sr,error=conflicts-rr"), capture_output=True, check=False
        ).returncode
        == 0
    ):
        return "proved"
    report = subprocess.run(
        ["timeout", "10", *bison(path, "-Wcounterexamples")], capture_output=True, text=True, check=False
    )
    return "ambiguous" if re.search(r"^  Example:", report.stderr, re.MULTILINE) else "not known"


def mutants(path: Path, count: int) -> Iterator[Path]:
    """The grammar with one more rule: one of its own, with a symbol changed, added or dropped, or under another head."""
    text, dice = path.read_text(), random.Random(path.name)
    rules: list[tuple[str, list[str]]] = []
    bare = re.sub(r"/\*.*?\*/|%prec\s+\S+|%empty", " ", text.split("%%")[1], flags=re.DOTALL)
    words = re.findall(r"'(?:\\.|[^'])'|[\w.]+|[:|]", bare)
    for word, after in zip(words, [*words[1:], ""], strict=True):
        if after == ":" or word == "|":
            rules.append((word if after == ":" else rules[-1][0], []))
        elif word != ":":
            rules[-1][1].append(word)
    # Keyword lists would take most of the draws.
    phrases = [rule for rule in rules if len(rule[1]) > 1]
    while count:
        (head, body), (other, symbols) = dice.choice(phrases), dice.choice(phrases)
        at, symbol = dice.randrange(len(body)), [dice.choice(symbols)]
        changed = [body[:at] + symbol + body[at + 1 :], body[:at] + symbol + body[at:], body[:at] + body[at + 1 :]]
        rule = dice.choice([*((head, it) for it in changed), (other, body)])
        if rule not in rules:
            count -= 1
            mutant = WORK / "mutant.y"
            mutant.write_text("%%".join(text.split("%%")[:2]) + f"\n{rule[0]}: {' '.join(rule[1])} ;\n")
            yield mutant


def automata(corpus: Path | None) -> Iterator[list[str]]:
    for path in yacc_files(corpus):
        (answer, seconds), theirs = ask(path), ask_bison(path)
        if answer != "proved":
            yield [f"`{path.name}`", answer, time_text(seconds), theirs, "", ""]
            continue
        ours, tables = cyk("ambiguity", path, "--precedence"), fastest(bison(path, "-Wnone"))
        yield [f"`{path.name}`", answer, cell(ours), theirs, cell(tables), ratio([tables], ours)]


def mutated(corpus: Path | None) -> Iterator[list[str]]:
    for path in yacc_files(corpus):
        if ask(path)[0] != "proved":
            continue
        answers = [(*ask(mutant), ask_bison(mutant)) for mutant in mutants(path, MUTANTS)]
        if any({ours, theirs} == {"proved", "ambiguous"} for ours, _, theirs in answers):
            raise SystemExit(f"{path.name}: cyk and Bison contradict each other")
        ours, times, theirs = zip(*answers, strict=True)
        tallies = [
            ", ".join(str(side.count(it)) for it in ["ambiguous", "proved", "not known"]) for side in (ours, theirs)
        ]
        missed = sum(it[0] == "not known" and it[2] != "not known" for it in answers)
        yield [f"`{path.name}`", *tallies, str(missed), time_text(statistics.median(times)), time_text(max(times))]

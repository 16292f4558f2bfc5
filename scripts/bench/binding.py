"""The Python package beside NLTK, and beside the command."""

import sys
from collections.abc import Iterator
from pathlib import Path

from measure import HERE, cell, cyk, fastest, ratio
from workloads import Workload, suite


def row(workload: Workload, question: str, asks_nltk: bool = True) -> list[str]:
    program: list[str | Path] = [sys.executable, HERE / "program.py"]
    ours = fastest([*program, "cyk", question, workload.grammar, workload.inputs], self_timed=True)
    asked = ["count"] if question == "count" else ["trees", "--best", "--format", "bracket"]
    command = cyk(*asked, *workload.arguments())
    cells = [f"{question}, {workload.title}", cell(ours), cell(command), f"{ours.seconds / command.seconds:.2f}"]
    if not asks_nltk:
        return [*cells, "", ""]
    theirs = fastest([*program, "nltk", question, workload.grammar, workload.inputs], 300, self_timed=True)
    if not theirs.failure and any(
        abs(float(a) - float(b)) > 1e-6 for a, b in zip(ours.lines, theirs.lines, strict=True)
    ):
        theirs.failure = "other answers"
    return [*cells, cell(theirs), ratio([theirs], ours)]


def from_python(corpus: Path | None) -> Iterator[list[str]]:
    if atis := suite(corpus, "atis"):
        yield row(atis, "count")
    if treebank := suite(corpus, "treebank"):
        short = treebank.with_inputs("short", [tags for tags in treebank.sentences() if len(tags) <= 12])
        short.title += f", the {len(short.sentences())} sentences of up to 12 tags"
        yield row(short, "best")
        yield row(treebank, "best", asks_nltk=False)

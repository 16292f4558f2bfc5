#!/usr/bin/env python3
"""Holds `cyk --precedence` against Bison's own tables, on random operator grammars."""

import argparse
import itertools
import json
import random
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
from dataclasses import dataclass, field
from pathlib import Path

OPERATORS = "+*<!"
ATOM = "'a'"
# Each takes two operators. `o` is a nonterminal for operators, and `m` can be empty.
SHAPES = ["e {} e"] * 5 + ["{} e", "e {}", "e {} e {} e", "e e", "e o e", "o e", "e m e", "e {} m", "m {} e", "e {} t"]
Stack = tuple[tuple[int, str], ...]


def grammar(dice: random.Random) -> str:
    names = [f"'{it}'" for it in OPERATORS + "a"] + ["P", "Q"]
    dice.shuffle(names)
    lines, left = [], names[dice.randrange(3) :]
    while left:
        size = dice.choice([1, 1, 2])
        directive = dice.choice(["%left", "%left", "%right", "%nonassoc", "%precedence"])
        lines.append(f"{directive} {' '.join(left[:size])}")
        left = left[size:]

    def bodies(shapes: list[str]) -> str:
        filled = dict.fromkeys(it.format(*(f"'{dice.choice(OPERATORS)}'" for _ in range(2))) for it in shapes)
        return " | ".join(it + (f" %prec {dice.choice(names)}" if dice.random() < 0.3 else "") for it in filled)

    lines += ["%no-default-prec"] * (dice.random() < 0.05)
    rules = [
        f"e: {bodies([*dice.choices(SHAPES, k=dice.randint(1, 4)), dice.choice(['t', ATOM])])};",
        f"o: {bodies(['{}', '{}'])};",
        f"m: {bodies(['%empty', dice.choice(['{}', '{} e', 'm {}'])])};",
        f"t: {bodies([ATOM, dice.choice(['t {} t', '{} t', 't m {}'])])};",
    ]
    return "\n".join(["%token P Q", *lines, "%%", *rules, ""])


@dataclass
class Tables:
    """Bison's automaton, with every action that precedence has left."""

    rules: dict[str, tuple[str, int]] = field(default_factory=dict)
    moves: dict[tuple[int, str], int] = field(default_factory=dict)
    reductions: dict[tuple[int, str], list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, path: Path) -> "Tables":
        report, tables = path.with_suffix(".xml"), cls()
        options = ["-Wnone", "-Dlr.default-reduction=accepting", f"--xml={report}"]
        subprocess.run(["bison", *options, "-o", path.with_suffix(".c"), path], check=True)
        root = ET.parse(report).getroot()
        for rule in root.iterfind("grammar/rules/rule"):
            tables.rules[rule.attrib["number"]] = rule.findtext("lhs", ""), len(rule.findall("rhs/symbol"))
        for state in root.iterfind("automaton/state"):
            number = int(state.attrib["number"])
            errors = {it.attrib["symbol"] for it in state.iterfind("actions/errors/error")}
            for it in state.iterfind("actions/transitions/transition"):
                tables.moves[number, it.attrib["symbol"]] = int(it.attrib["state"])
            for it in state.iterfind("actions/reductions/reduction"):
                if it.attrib["symbol"] not in errors:
                    tables.reductions.setdefault((number, it.attrib["symbol"]), []).append(it.attrib["rule"])
        return tables

    def has_conflict(self) -> bool:
        return any(len(rules) + (entry in self.moves) > 1 for entry, rules in self.reductions.items())

    def trees(self, word: str) -> list[str]:
        stacks: list[Stack] = [((0, ""),)]
        for token in [*(f"'{it}'" for it in word), "$end"]:
            for stack in stacks:
                for rule in self.reductions.get((stack[-1][0], token), []):
                    head, size = self.rules[rule]
                    below, children = stack[: len(stack) - size], stack[len(stack) - size :]
                    tree = f"({' '.join([head, *(it[1] for it in children)])})"
                    # Empty rules can be stacked without end, but each needs a token of its own to be of use.
                    if len(below) < 2 * len(word) + 2:
                        stacks.append((*below, (self.moves[below[-1][0], head], tree)))
            stacks = [
                (*it, (self.moves[it[-1][0], token], token[1])) for it in stacks if (it[-1][0], token) in self.moves
            ]
        return sorted(stack[1][1] for stack in stacks)


def differences(cyk: str, path: Path) -> tuple[list[str], int]:
    """What differs on all inputs of up to five tokens, and the number of trees."""

    def run(*arguments: str, stdin: str = "") -> str:
        command = [cyk, arguments[0], str(path), "--precedence", "--split", "chars", *arguments[1:]]
        return subprocess.run(command, input=stdin, capture_output=True, text=True, check=False, timeout=60).stdout

    tables, found, total = Tables.of(path), [], 0
    words = ["".join(it) for size in range(1, 6) for it in itertools.product(OPERATORS + "a", repeat=size)]
    words = [word for word in words if "a" in word]
    for word, line in zip(
        words, run("trees", "--all", "--lines", "-", stdin="\n".join(words)).splitlines(), strict=True
    ):
        ours, theirs = sorted(line.split("\t")) if line != "rejected" else [], tables.trees(word)
        total += len(theirs)
        if ours != theirs:
            found.append(f"{word}: cyk has {ours}, Bison {theirs}")
    if json.loads(run("analyze", "--format", "json"))["lalr1"] == tables.has_conflict():
        found.append("they differ on whether a conflict is left")
    return found, total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cyk")
    parser.add_argument("grammars", type=int, nargs="?", default=100)
    options, trees = parser.parse_args(), 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "operators.y"
        for seed in range(options.grammars):
            path.write_text(grammar(random.Random(seed)))
            found, total = differences(options.cyk, path)
            trees += total
            if found:
                sys.exit("\n".join([f"grammar {seed}:", path.read_text(), *found[:5]]))
    print(f"{options.grammars} grammars, {trees} trees: all as in Bison's tables")


if __name__ == "__main__":
    main()

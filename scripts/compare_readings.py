#!/usr/bin/env python3
"""Has two `cyk` binaries read the same generated grammars, and shows each kind of difference."""

import argparse
import json
import random
import re
import subprocess
from collections import defaultdict
from collections.abc import Callable

Rules = dict[str, list[list[str]]]
Dice = random.Random

HEADS = ["S A B", "E T F", "S S1 E'", "S NP VP", "expr term item", "Sum Term Atom"]
TERMINALS = ["a b c", "0 1 a", "x + * ( )", "a , ; . /", "the dog runs", "id + - [ ] { }", "a e # ^"]
WORDS = HEADS[3:]


def draw(dice: Dice, heads: list[str], terminals: list[str] = TERMINALS) -> Rules:
    names, words = dice.choice(heads).split(), dice.choice(terminals).split()

    def bodies() -> list[list[str]]:
        lengths = dice.choices([0, 1, 2, 2, 3], k=dice.randint(0, 2))
        return [dice.choices(names + words * 2, k=length) for length in lengths]

    return {head: [*bodies(), dice.choices(words, k=dice.randint(1, 2))] for head in names}


def write(rules: Rules, rule: str, gap: str, terminal: str = "{}", head: str = "{}", empty: str = "ε") -> str:
    def body(symbols: list[str]) -> str:
        return gap.join((head if it in rules else terminal).format(it) for it in symbols) or empty

    return "".join(rule.format(head.format(it), " | ".join(map(body, rules[it]))) for it in rules)


def with_operators(dice: Dice, rules: Rules, forms: list[str], gap: str) -> Rules:
    def symbol(name: str) -> str:
        return dice.choice(["{}"] * 4 + forms).format(name if name in rules else f'"{name}"')

    return {head: [[gap.join(map(symbol, body))] if body else [] for body in rules[head]] for head in rules}


def weighted(dice: Dice) -> str:
    rules = draw(dice, WORDS)
    lines = [(head, body, 1 / len(rules[head])) for head in rules for body in rules[head]]
    return "".join(
        f"{head} -> {' '.join(it if it in rules else repr(it) for it in body)} [{weight:.4f}]\n"
        for head, body, weight in lines
    )


def one_a_line(dice: Dice) -> str:
    """With numerals among the terminals, these look the most like a list of weighted rules."""
    rules = draw(dice, HEADS, [*TERMINALS, "0 1", "0 1 2", "1 2 10 x", "0.5 1.5 +"])
    arrow, gap = dice.choice(["->", "→", "::=", "=", ":=", ":"]), dice.choice([" ", " ", "\t"])
    return "".join(f"{head} {arrow}{gap}{' '.join(body) or 'ε'}\n" for head in rules for body in rules[head])


def jflap(dice: Dice) -> str:
    rules = draw(dice, HEADS[:2], TERMINALS[:4])
    rule = "<production><left>{}</left><right>{}</right></production>"
    productions = "".join(rule.format(head, "".join(body)) for head in rules for body in rules[head])
    return f"<structure><type>grammar</type>{productions}</structure>"


NOTATIONS: dict[str, Callable[[Dice], str]] = {
    "textbook": lambda dice: write(draw(dice, HEADS[:3]), dice.choice(["{} → {}\n", "{}->{}\n", "{} = {}\n"]), ""),
    "latex": lambda dice: write(draw(dice, HEADS[:3], TERMINALS[:3]), "${} \\to {}$\n", "", empty="\\epsilon"),
    "spaced": lambda dice: write(draw(dice, HEADS), dice.choice(["{} -> {}\n", "- `{} → {}`\n"]), " "),
    "bnf": lambda dice: write(draw(dice, WORDS), "{} ::= {}\n", " ", dice.choice(["{}", '"{}"']), "<{}>"),
    "nltk": lambda dice: write(draw(dice, WORDS), "{} -> {}\n", " ", "'{}'", empty=""),
    "weighted": weighted,
    "w3c": lambda dice: write(
        with_operators(dice, draw(dice, WORDS), ["{}*", "({} | [a-c])+", "{}?"], " "), "{} ::= {}\n", ""
    ),
    "ebnf": lambda dice: write(
        with_operators(dice, draw(dice, WORDS), ["[ {} ]", "{{ {} }}", "{}+"], " "), "{} -> {}\n", ""
    ),
    "iso": lambda dice: write(
        with_operators(dice, draw(dice, WORDS), ["[{}]", "{{{}}}", "2 * {}"], ", "), "{} = {};\n", "", empty=""
    ),
    "yacc": lambda dice: (
        dice.choice(["", "%token X\n%%\n"]) + write(draw(dice, WORDS), "{} : {} ;\n", " ", '"{}"', empty="")
    ),
    "lexer": lambda dice: "%token N /[0-9]+/\n" + write(draw(dice, WORDS), "{} -> {} | N\n", " ", "'{}'"),
    "jflap": jflap,
    "one a line": one_a_line,
}


def run(binary: str, arguments: list[str], text: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([binary, *arguments], input=text, capture_output=True, text=True, timeout=20, check=False)


def reading(binary: str, text: str) -> tuple[dict[str, object], str]:
    """The analysis and every rule, then the messages. A refused grammar has neither."""
    analysis = run(binary, ["analyze", "-", "--format", "json"], text)
    if analysis.returncode != 0:
        return {}, analysis.stderr
    stages = json.loads(run(binary, ["cnf", "-", "--steps", "--format", "json"], text).stdout)["stages"]
    rules = re.sub(r"\\\\u\{(\w+)\}", lambda it: f"#x{it[1].upper()}", json.dumps(stages[0]))
    return {**json.loads(analysis.stdout), "every rule": rules}, analysis.stderr


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old")
    parser.add_argument("new")
    parser.add_argument("--each", type=int, default=300, help="the grammars in each notation")
    args = parser.parse_args()
    dice, total = Dice(1), 0
    kinds: dict[str, list[str]] = defaultdict(list)
    for notation, generate in NOTATIONS.items():
        for _ in range(args.each):
            text = generate(dice)
            exported = run(args.old, ["cnf", "-"], text).stdout
            for name, grammar in [(notation, text), ("exported", exported)][: 2 if exported else 1]:
                (old, _), (new, messages) = reading(args.old, grammar), reading(args.new, grammar)
                total += 1
                # A later release may add keys.
                if bool(old) != bool(new) or any(key not in new or new[key] != old[key] for key in old):
                    said = [it for it in messages.splitlines() if "repeated" not in it and "sum to" not in it]
                    cause = re.sub(r'^.*?\d: |".*?"|;.*', "", said[0]) if said else "no message"
                    kinds[f"{name}: {'' if old else 'was refused; '}{cause.strip()}"].append(grammar)
    for kind, grammars in sorted(kinds.items()):
        print(f"{len(grammars):4} {kind}", *(f"       {it!r}" for it in sorted(grammars, key=len)[:3]), sep="\n")
    print(f"{sum(map(len, kinds.values()))} of {total} grammars differ")


if __name__ == "__main__":
    main()

"""disco-dop's exact PCFG parser, with no pruning: peer_discodop.py FILE. It runs under Python 3.6."""

import json
import sys
import time

from discodop import containers, kbest, pcfg


def main(path: str) -> None:
    with open(path, encoding="utf-8") as file:
        workload = json.load(file)
    rules = [((tuple(rule), (tuple(range(len(rule) - 1)),)), weight) for rule, weight in workload["rules"]]
    rules += [(((head, "Epsilon"), (word,)), weight) for head, word, weight in workload["words"]]
    began = time.perf_counter()
    grammar, lines = containers.Grammar(rules, start="N0"), []
    for tokens in workload["inputs"]:
        chart, _ = pcfg.parse(tokens, grammar, beam_beta=0.0)
        lines.append(str(-kbest.lazykbest(chart, 1)[0][0][1]) if chart else "-inf")
    print(*lines, f"seconds {time.perf_counter() - began}", sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])

#!/usr/bin/env python3
"""Counts the crossings of edges in a forest's picture: in cyk's SVG, and in Graphviz's drawing of cyk's DOT.

scripts/crossings.py CYK GRAMMAR INPUT
"""

import re
import subprocess
import sys
from itertools import combinations, pairwise

Line = list[complex]
# Edges that share an end meet there, which is no crossing.
END = 6


def flatten(path: str) -> Line:
    """An SVG path of absolute moves, lines and cubic curves, as a row of points."""
    line: Line = []
    for command, text in re.findall(r"([A-Za-z])([^A-Za-z]*)", path):
        numbers = [float(it) for it in re.findall(r"-?[\d.]+", text)]
        points = [complex(x, y) for x, y in zip(numbers[::2], numbers[1::2], strict=False)]
        if command in "ML":
            line += points
        elif command == "V":
            line.append(complex(line[-1].real, numbers[0]))
        elif command == "C":
            for b, c, d in zip(points[::3], points[1::3], points[2::3], strict=True):
                a, steps = line[-1], [step / 23 for step in range(1, 24)]
                line += [(1 - t) ** 3 * a + 3 * (1 - t) * t * ((1 - t) * b + t * c) + t**3 * d for t in steps]
    return line


def crossings(one: Line, other: Line) -> int:
    count, ends = 0, [one[0], one[-1], other[0], other[-1]]
    for a, b in pairwise(one):
        for c, d in pairwise(other):
            if turn := ((b - a).conjugate() * (d - c)).imag:
                t, u = (((c - a).conjugate() * it).imag / turn for it in (d - c, b - a))
                count += 0 <= t < 1 and 0 <= u < 1 and all(abs(a + t * (b - a) - end) > END for end in ends)
    return count


def count(svg: str) -> int:
    lines = [flatten(path) for path in re.findall(r'<path[^>]*? d="([^"]*)"', svg) if "C" in path]
    return sum(crossings(one, other) for one, other in combinations(lines, 2))


def main(cyk: str, grammar: str, text: str) -> None:
    svg, dot = (
        subprocess.check_output([cyk, "forest", grammar, text, "--format", it], text=True) for it in ("svg", "dot")
    )
    drawn = subprocess.check_output(["dot", "-Tsvg"], input=dot, text=True)
    print(f"cyk: {count(svg)}, Graphviz: {count(drawn)}")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])

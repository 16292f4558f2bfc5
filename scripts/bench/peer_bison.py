"""Bison's GLR: peer_bison.py FILE

It times generating, compiling and running the parser, which merges readings and builds nothing.
"""

import subprocess
import sys
import time
from pathlib import Path

from numbered import Numbered

PROLOGUE = r"""
%{
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#define YYMAXDEPTH 50000000
static int *next, *end;
static int yylex(void);
static void yyerror(const char *message) { (void)message; }
static int merge(int a, int b) { (void)b; return a; }
%}
%glr-parser
%define api.value.type {int}
%start n0
"""
EPILOGUE = r"""
static int yylex(void) { return next == end ? 0 : *next++; }
int main(void) {
  double seconds = 0;
  for (int size; scanf("%d", &size) == 1;) {
    end = next = malloc(size * sizeof *next + 1);
    while (size-- > 0 && scanf("%d", end) == 1) *end++ += 300;
    clock_t began = clock();
    int outcome = yyparse();
    seconds += (double)(clock() - began) / CLOCKS_PER_SEC;
    if (outcome == 2) return puts("gave up"), 0;
    puts(outcome ? "rejected" : "accepted");
  }
  printf("%f\n", seconds);
}
"""


def source(workload: Numbered) -> str:
    lines = [PROLOGUE]
    lines += [f"%token T{n} {n + 300}" for n in range(workload.nonterminals, workload.symbols)]
    lines.append("%%")
    for head, *body in workload.rules:
        names = " ".join(f"{'n' if n < workload.nonterminals else 'T'}{n}" for n in body)
        lines.append(f"n{head}: {names} %merge <merge>;")
    return "\n".join([*lines, "%%", EPILOGUE])


def main(file: str) -> None:
    workload, stem = Numbered.read(Path(file)), Path(file).with_name("bison")
    stem.with_suffix(".y").write_text(source(workload))
    inputs = "".join(" ".join(map(str, [len(tokens), *tokens])) + "\n" for tokens in workload.inputs)
    began = time.perf_counter()
    subprocess.run(["bison", "-Wnone", "-o", f"{stem}.c", f"{stem}.y"], check=True)
    subprocess.run(["gcc", "-O1", "-w", "-o", stem, f"{stem}.c"], check=True)
    preparation = time.perf_counter() - began
    *verdicts, last = subprocess.run(
        [stem], input=inputs, capture_output=True, text=True, check=True
    ).stdout.splitlines()
    print(*verdicts, last if last == "gave up" else f"seconds {float(last) + preparation}", sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])

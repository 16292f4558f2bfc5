"""All trees of one input."""

from __future__ import annotations

import json
import math
import operator
import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal

from . import _native
from ._answers import Ambiguity
from ._pictures import brief, note, picture
from ._tree import Tree


def natural(number: int, what: str) -> int:
    """A size that the native half can take."""
    if operator.index(number) < 0:
        raise ValueError(f"{what} must be 0 or more")
    return min(number, 2**31 - 1)


def or_random(seed: int | None) -> int:
    """The seed that was given, or else one from `random`."""
    return random.getrandbits(64) if seed is None else seed % 2**64


def _last(listed: Callable[[int], list[Tree]], size: int) -> Tree:
    return listed(size)[-1]


class Forest:
    """All parse trees of one input, shared and packed. Each question is worked out when it is asked.

    It stays valid without its parser, and any thread may ask it. It is pickled as its parser and its input.
    """

    __slots__ = ("_again", "_native")

    def __init__(self, native: _native.Forest, again: tuple[object, ...]) -> None:
        self._native, self._again = native, again

    @property
    def tokens(self) -> list[str]:
        """The input's tokens. Spans count in these."""
        return self._native.tokens()

    def count(self) -> int | float:
        """The exact number of trees, or `math.inf` if a cycle A ⇒⁺ A lies in the forest."""
        digits = self._native.count()
        return math.inf if digits is None else int.from_bytes(digits, "little")

    def trees(self) -> Iterator[Tree]:
        """Every tree once, by rule and then by split, as they are asked for. It may never end."""
        for index, tree in enumerate(iter(self._native.trees().next, None)):
            yield Tree(tree, partial(self.tree, index))

    def tree(self, index: int = 0) -> Tree:
        """The tree at this place in `trees()`, from 0. The index may have any size."""
        natural(index, "the index")
        digits = int(index).to_bytes(int(index).bit_length() // 8 + 1, "little")
        return Tree(self._native.tree(digits), partial(self.tree, index))

    def best(self, k: int = 1) -> list[Tree]:
        """The `k` most probable trees, or all if there are fewer. Without weights, those with the fewest nodes."""
        trees = self._native.best(natural(k, "k"))
        return [Tree(tree, partial(_last, self.best, size)) for size, tree in enumerate(trees, 1)]

    def sample(self, n: int = 1, *, seed: int | None = None, weighted: bool = False) -> list[Tree]:
        """`n` trees, each drawn uniformly or by its probability. A seed gives the same trees everywhere."""
        seed = or_random(seed)
        again = partial(self.sample, seed=seed, weighted=weighted)
        trees = self._native.sample(natural(n, "n"), seed, weighted)
        return [Tree(tree, partial(_last, again, size)) for size, tree in enumerate(trees, 1)]

    def logprob(self) -> float:
        """The natural logarithm of the input's probability: the sum over all trees."""
        return self._native.logprob()

    def expectations(self) -> dict[tuple[str, int, int], float]:
        """By nonterminal, start and end: how often a tree has that node, on average by probability."""
        return {(symbol, start, end): expected for symbol, start, end, expected in self._native.expectations()}

    def ambiguities(self) -> list[Ambiguity]:
        """Where the input is ambiguous, the innermost places first. It is empty if there is one tree."""
        return [
            Ambiguity(it["symbol"], it["rules"], [*map(tuple, it["spans"])], it["text"], it["innermost"], it["cycle"])
            for it in json.loads(self._native.ambiguities())["places"]
        ]

    def pump(self) -> list[list[str]] | None:
        """The tokens of u, v, w, x and y in the pumping lemma, or None if no tree has a repeat."""
        spans, tokens = self._native.pump(), self.tokens
        return None if spans is None else [tokens[start:end] for start, end in spans]

    def render(self, format: Literal["dot", "json", "grammar", "svg"] = "dot") -> str:
        """The forest as `cyk forest` writes it."""
        return self._native.render(format)

    def to_dot(self) -> str:
        """The forest for Graphviz."""
        return self.render("dot")

    def __repr__(self) -> str:
        return f"<Forest of {brief(repr(self.tokens[:60]))}>"

    def __reduce__(self) -> tuple[object, ...]:
        return self._again

    def _repr_svg_(self) -> str:
        instead = "This forest is too large to draw; see tree(), best() and to_dot()."
        return picture(lambda: self.render("svg"), instead) if len(self.tokens) <= 1500 else note(instead)

"""One parse tree."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

from . import _native
from ._pictures import brief, picture

if TYPE_CHECKING:
    import nltk


def _again(find: Callable[[], Tree], index: int) -> Tree:
    return Tree(find()._native, find, index)


class Tree:
    """A nonterminal with all that is below it, in the grammar's own rules. `str` gives it in brackets.

    A tree of any depth can be printed, compared and converted. It is pickled as the way to find it
    again, with its parser; `str(tree)` or `tree.to_nltk()` is far less to send.
    """

    __slots__ = ("_find", "_index", "_native")

    def __init__(self, native: _native.Tree, find: Callable[[], Tree], index: int = 0) -> None:
        self._native, self._find, self._index = native, find, index

    @property
    def label(self) -> str:
        """The nonterminal's name."""
        return self._native.label(self._index)

    @property
    def rule(self) -> str:
        """The rule that is applied here, such as `S → NP VP`."""
        return self._native.rule(self._index)

    @property
    def span(self) -> tuple[int, int]:
        """The tokens that are covered, as the bounds of a slice."""
        return self._native.span(self._index)

    @property
    def text(self) -> str:
        """The stretch of the input that is covered."""
        return self._native.text(self._index)

    @property
    def logprob(self) -> float | None:
        """The natural logarithm of the product of the rules' weights, or None if the grammar has none."""
        return self._native.logprob(self._index)

    @property
    def children(self) -> list[Tree | str]:
        """The subtrees and the tokens right below, from left to right."""
        children = self._native.children(self._index)
        return [it if isinstance(it, str) else Tree(self._native, self._find, it) for it in children]

    def leaves(self) -> list[str]:
        """The tokens."""
        return [label for label, children in self._native.flat(self._index) if children is None]

    def derivation(
        self,
        order: Literal["leftmost", "rightmost", "compact"] = "leftmost",
        format: Literal["text", "rules", "json", "latex"] = "text",
    ) -> str:
        """The tree as a derivation: `S ⇒ AB ⇒ aB ⇒ ab`."""
        return self._native.derivation(self._index, order, format)

    def render(self, format: Literal["text", "bracket", "penn", "json", "dot", "svg", "latex"] = "text") -> str:
        """The tree as `cyk trees` writes it."""
        return self._native.render(self._index, format)

    def to_dot(self) -> str:
        """The tree for Graphviz."""
        return self.render("dot")

    def to_nltk(self) -> nltk.Tree:
        """The same tree as an `nltk.Tree`."""
        import nltk

        done: list[nltk.Tree | str] = []
        for label, children in reversed(self._native.flat(self._index)):
            done.append(label if children is None else nltk.Tree(label, [done.pop() for _ in range(children)]))
        return done[0]

    def __str__(self) -> str:
        return self.render("bracket")

    def __repr__(self) -> str:
        return f"<Tree {brief(str(self))}>"

    def __eq__(self, other: object) -> bool:
        return (self.span, str(self)) == (other.span, str(other)) if isinstance(other, Tree) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.span, str(self)))

    def __reduce__(self) -> tuple[object, ...]:
        return _again, (self._find, self._index)

    def _repr_svg_(self) -> str:
        return picture(lambda: self.render("svg"), "This tree is too large to draw; see to_dot() and children.")

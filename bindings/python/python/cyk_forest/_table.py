"""The textbook's CYK table."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Literal

from . import _native
from ._pictures import note, picture

Layout = Literal["pyramid", "triangle", "matrix"]


class Table:
    """For every span of an input, the nonterminals that derive it. `table[i, j]` is about the tokens `i:j`."""

    def __init__(self, parser: _native.Parser, given: str | list[str], layout: Layout, backpointers: bool) -> None:
        self._parser, self._given, self._layout, self._backpointers = parser, given, layout, backpointers

    @cached_property
    def tokens(self) -> list[str]:
        """The input's tokens."""
        return self._parser.tokenize(self._given) if isinstance(self._given, str) else list(self._given)

    @cached_property
    def _filled(self) -> tuple[bool, dict[tuple[int, int], list[str]]]:
        accepted, cells = self._parser.cells(self._given)
        return accepted, dict(cells)

    @property
    def accepted(self) -> bool:
        """Whether the input is a sentence. A rejected one has a table too."""
        return self._filled[0]

    @property
    def cells(self) -> Mapping[tuple[int, int], list[str]]:
        """The cells that are not empty, the shorter spans first."""
        return self._filled[1]

    def __getitem__(self, span: tuple[int, int]) -> list[str]:
        start, end = span
        if not 0 <= start <= end <= len(self.tokens):
            raise IndexError(f"the span {start}:{end} is not within the {len(self.tokens)} tokens")
        return self.cells.get((start, end), [])

    def render(
        self, format: Literal["text", "json", "latex", "markdown", "svg", "html"] = "text", *, steps: bool = False
    ) -> str:
        """The table as `cyk table` writes it; `steps` works out each span. `html` is the page that explores it."""
        return self._parser.table(self._given, format, self._layout, self._backpointers, steps)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"<Table of {len(self.tokens)} tokens>"

    def _repr_svg_(self) -> str:
        instead = f"A table of {len(self.tokens)} tokens is too large to draw; see table[i, j] and cells."
        return picture(lambda: self.render("svg"), instead) if len(self.tokens) <= 50 else note(instead)

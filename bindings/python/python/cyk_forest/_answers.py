"""The answers that are plain data."""

from dataclasses import dataclass, field

from ._tree import Tree


@dataclass(frozen=True)
class Ambiguity:
    """All places in one input where the same two rules compete, or one rule can be split in several ways."""

    symbol: str
    rules: list[str]
    #: The places, the shortest first, and the text of the first.
    spans: list[tuple[int, int]]
    text: str
    #: Whether nothing within these places is ambiguous itself.
    innermost: bool
    #: The nonterminals of a cycle A ⇒⁺ A on these places, if there is one.
    cycle: list[str]


@dataclass(frozen=True)
class Verdict:
    """Whether a grammar is ambiguous. `str` gives the report of `cyk ambiguity`."""

    #: True with an `input`, False with a `proof`, and None if it is not known.
    ambiguous: bool | None
    input: str | None
    #: Two trees of the input, and whether no shorter input has two.
    trees: list[Tree]
    shortest: bool | None
    proof: str | None
    #: Where there is no proof: no input of up to so many tokens is ambiguous.
    max_length: int | None
    report: str = field(repr=False)

    def __str__(self) -> str:
        return self.report


@dataclass(frozen=True)
class Comparison:
    """Whether two grammars differ. `str` gives the report of `cyk compare`."""

    differ: bool
    #: A shortest input that only one accepts, and which that is: 1 or 2.
    input: str | None
    only_in: int | None
    #: If they do not differ: the length in tokens up to which that holds.
    max_length: int | None
    report: str = field(repr=False)

    def __str__(self) -> str:
        return self.report

"""What can go wrong. Each can be pickled, so it can come back from another process."""

from collections.abc import Sequence


class Error(Exception):
    """The base of this package's exceptions."""


class GrammarError(Error, ValueError):
    """The grammar cannot be read. `line` and `column` count from 1, and are None if no one place is at fault."""

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.line, self.column = line, column


class Rejected(Error, ValueError):
    """The input is no sentence.

    `position` is the index of the first token that no sentence goes on with, and `token` its text, or None at
    the end of the input. `expected` has the terminals that could have come there. `line` and `column` count from 1.
    """

    def __init__(
        self,
        message: str,
        position: int = 0,
        expected: Sequence[str] = (),
        token: str | None = None,
        line: int = 1,
        column: int = 1,
    ) -> None:
        super().__init__(message)
        self.position, self.expected, self.token = position, list(expected), token
        self.line, self.column = line, column


class LimitError(Error):
    """The work needs more than the parser's `max_memory` or `timeout`, or passes a fixed limit."""


class NoAnswer(Error, ValueError):
    """There is no such tree or sentence, or no probability: the grammar has no weights, or their sum diverges."""


class GrammarWarning(UserWarning):
    """The grammar's text has a slip, or two fair readings."""

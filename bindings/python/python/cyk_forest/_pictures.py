"""Pictures and texts for a notebook, which stay short however large their subject is."""

from collections.abc import Callable
from html import escape

from ._errors import LimitError


def note(text: str) -> str:
    """A picture that is one line of text."""
    size = f'width="{8 * len(text) + 16}" height="28"'
    line = f'<text x="8" y="19" font-family="monospace" font-size="13" fill="#777">{escape(text)}</text>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img">{line}</svg>'


def picture(draw: Callable[[], str], instead: str) -> str:
    """What `draw` makes, unless that is too large."""
    try:
        svg = draw()
    except LimitError:
        return note(instead)
    return svg if len(svg) < 400_000 else note(instead)


def brief(text: str) -> str:
    """The start of a text."""
    return text if len(text) <= 200 else text[:200] + "…"

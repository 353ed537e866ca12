"""HTML for notebooks. Whatever a user may have named is escaped."""

from collections.abc import Iterable, Sequence
from html import escape


def table(rows: Sequence[Iterable[object]], align: str = "left") -> str:
    """The first row is the header."""

    def row(cells: Iterable[object], tag: str) -> str:
        return "".join(f'<{tag} style="text-align: {align}">{escape(str(cell))}</{tag}>' for cell in cells)

    body = "".join(f"<tr>{row(cells, 'td')}</tr>" for cells in rows[1:])
    return f"<table><thead><tr>{row(rows[0], 'th')}</tr></thead><tbody>{body}</tbody></table>"


def text(lines: object) -> str:
    return f"<pre>{escape(str(lines))}</pre>"

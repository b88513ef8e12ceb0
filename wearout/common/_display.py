"""Results as tables, for the terminal and for Jupyter."""

import textwrap
from collections.abc import Collection, Iterable, Sequence
from html import escape

from wearout.common._formats import printable

Rows = Sequence[Sequence[str]]


def text_table(rows: Rows, notes: Sequence[str] = (), *, numeric: Collection[int] = ()) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(cell.rjust(widths[i]) if i in numeric else cell.ljust(widths[i]) for i, cell in enumerate(row))
        for row in rows
    ]
    wrapped = [textwrap.fill(note, 100, subsequent_indent="  ", break_on_hyphens=False) for note in notes]
    return "\n".join([line.rstrip() for line in lines] + wrapped)


def html_tag(name: str, text: str, style: str = "") -> str:
    return f'<{name} style="{style}">{escape(printable(text))}</{name}>'


def html_table(
    rows: Iterable[Sequence[str]], notes: Sequence[str] = (), *, header: bool = False, numeric: Collection[int] = ()
) -> str:
    """The first row is headings if ``header``, and otherwise the first column is."""

    def cell(line: int, column: int, text: str) -> str:
        style = f"text-align:{'right' if column in numeric else 'left'};padding:0.2em 0.7em"
        return html_tag("td" if (line if header else column) else "th", text, style)

    lines = ("".join(cell(line, *each) for each in enumerate(row)) for line, row in enumerate(rows))
    table = f'<table style="margin:0.6em 0">{"".join(f"<tr>{line}</tr>" for line in lines)}</table>'
    return f"<div>{table}{''.join(html_tag('p', note, 'font-size:smaller') for note in notes)}</div>"

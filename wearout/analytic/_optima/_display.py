"""Tables for the terminal and for Jupyter."""

import textwrap
from collections.abc import Collection, Sequence
from html import escape

Rows = Sequence[Sequence[str]]


def as_text(rows: Rows, notes: Sequence[str], *, numeric: Collection[int] = ()) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(cell.rjust(widths[i]) if i in numeric else cell.ljust(widths[i]) for i, cell in enumerate(row))
        for row in rows
    ]
    wrapped = [textwrap.fill(note, 100, subsequent_indent="  ", break_on_hyphens=False) for note in notes]
    return "\n".join([line.rstrip() for line in lines] + wrapped)


def as_html(rows: Rows, notes: Sequence[str], *, header: bool, numeric: Collection[int] = ()) -> str:
    """The first row is headings if ``header``, and otherwise the first column is."""

    def line(row: Sequence[str], is_header: bool) -> str:
        cells = []
        for i, text in enumerate(row):
            tag = "th" if is_header or (i == 0 and not header) else "td"
            style = f"text-align:{'right' if i in numeric else 'left'};padding:0.2em 0.7em"
            cells.append(f'<{tag} style="{style}">{escape(text)}</{tag}>')
        return f"<tr>{''.join(cells)}</tr>"

    head = f"<thead>{line(rows[0], True)}</thead>" if header else ""
    body = "".join(line(row, False) for row in rows[header:])
    paragraphs = "".join(f"<p><small>{escape(note)}</small></p>" for note in notes)
    return f"<div><table>{head}<tbody>{body}</tbody></table>{paragraphs}</div>"

"""The report as one HTML page that needs no other file and runs no script."""

from base64 import b64encode
from html import escape
from pathlib import Path

from .claims import FAILED, HELD, UNKNOWN
from .figures import Picture
from .tables import Cell, Table

Block = Table | Picture

_OUTCOME_LOOKS = {outcome: outcome.replace(" ", "-") for outcome in (HELD, FAILED, UNKNOWN)}


def page(verdict: list[str], passed: bool, sections: dict[str, list[Block]]) -> str:
    """`verdict` is the headline and the sentences below it."""
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    parts = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>pmmwm-bench report</title>\n<style>\n{style}</style>\n</head>\n<body>",
        f'<header class="{"passed" if passed else "failed"}">\n<h1>{escape(verdict[0])}</h1>',
        *(f"<p>{escape(sentence)}</p>" for sentence in verdict[1:]),
        "</header>",
    ]
    for title, blocks in sections.items():
        if blocks:
            parts.append(f"<h2>{escape(title)}</h2>")
        for block in blocks:
            parts.append(_picture(block) if isinstance(block, Picture) else _table(block, title))
    return "\n".join([*parts, "</body>\n</html>\n"])


def _picture(picture: Picture) -> str:
    source, caption = b64encode(picture.png).decode(), escape(picture.caption)
    image = f'<img src="data:image/png;base64,{source}" alt="{caption}">'
    return f"<figure>{image}<figcaption>{caption}</figcaption></figure>"


def _table(table: Table, section: str) -> str:
    numeric = [table.numeric(column) for column in range(len(table.header))]

    def cell(tag: str, value: Cell, is_number: bool) -> str:
        look = "number" if is_number else _OUTCOME_LOOKS.get(str(value))
        return f"<{tag}{f' class={look!r}' if look else ''}>{escape(str(value))}</{tag}>"

    lines = [
        f"<tr>{''.join(cell(tag, *pair) for pair in zip(row, numeric, strict=True))}</tr>"
        for tag, row in [("th", table.header), *(("td", row) for row in table.rows)]
    ]
    title = f"<h3>{escape(table.title)}</h3>\n" if table.title != section else ""
    caption = f'\n<p class="caption">{escape(table.caption)}</p>' if table.caption else ""
    return title + '<div class="scroll"><table>\n' + "\n".join(lines) + "\n</table></div>" + caption

"""A table's CSV, Markdown and LaTeX forms."""

from collections.abc import Collection

from ...formats.escaping import csv_text, for_markdown
from .latex import latex_table
from .tables import ReportTable

_MOST_ROWS_IN_PRINT = 2000


def table_files(
    table: ReportTable, entrants: Collection[str] = (), inches: float | None = None
) -> dict[str, bytes]:
    """Return the three forms by name, with the entrants' rows in bold. No rows give none."""
    if not table.rows:
        return {}
    marked = [at for at, row in enumerate(table.rows) if table.names_any(row, entrants)]
    forms = {
        ".csv": "\ufeff" + csv_text([table.header, *table.rows, *table.footer]),
        ".md": _markdown(table, set(marked)),
    }
    if len(table.rows) <= _MOST_ROWS_IN_PRINT:
        forms[".tex"] = latex_table(table, entrants, inches)
    return {
        table.name + suffix: text.encode(errors="backslashreplace")
        for suffix, text in forms.items()
    }


def _markdown(table: ReportTable, bold_rows: set[int]) -> str:
    lines = [
        [
            f"**{cell}**" if cell and (at in bold_rows or (at, column) in table.bold) else cell
            for column, cell in enumerate(map(for_markdown, line))
        ]
        for at, line in enumerate(table.texts(), -1)
    ]
    lines.insert(1, ["--:" if is_numeric else "---" for is_numeric in table.numeric()])
    text = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return f"{text}\n{for_markdown(table.note())}\n" if table.note() else text

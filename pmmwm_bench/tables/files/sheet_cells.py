"""A workbook's values as text. Run as a program, it reads an .xls or .ods file with calamine.

That library ends its whole process on some damaged files (tafia/calamine, reports 174 and 693), so
it gets a process of its own: the file on standard input, its sheets as JSON on standard output.
"""

import io
import json
import re
import sys
from datetime import time, timedelta

NO_LIBRARY = 9
"""The exit status that tells a library which cannot be loaded from a damaged file."""


def cell_text(value: object, mark: str = ".") -> str:
    if isinstance(value, time):
        value = timedelta(0, value.second, value.microsecond, 0, value.minute, value.hour)
    if isinstance(value, timedelta):
        sign = "-" if value < timedelta() else ""
        thousandths = round(abs(value.total_seconds()) * 1000)
        minutes, thousandths = divmod(thousandths, 60_000)
        seconds = f"{thousandths / 1000:06.3f}".removesuffix(".000")
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds}"
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", mark)
    return "" if value is None else str(value)


def _ods_value(value: object) -> object:
    """Convert a time of 24 hours or more, which calamine gives as the file has it."""
    found = re.fullmatch(r"PT(\d{1,9})H(\d+)M([\d.]+)S", value) if isinstance(value, str) else None
    return timedelta(0, float(found[3]), 0, 0, int(found[2]), int(found[1])) if found else value


def main(mark: str) -> None:
    try:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
    except (ImportError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(NO_LIBRARY)

    content = sys.stdin.buffer.read()
    is_ods = content.startswith(b"PK")  # calamine does not tell the merged cells of such a file
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            rows = sheet.to_python(skip_empty_area=False)
            sheets.append(
                {
                    "title": about.name,
                    "visible": about.visible == SheetVisibleEnum.Visible,
                    "rows": [[cell_text(_ods_value(value), mark) for value in row] for row in rows],
                    "merged": [] if is_ods else sheet.merged_cell_ranges,
                }
            )
    json.dump(sheets, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])

"""Tables as people save them: CSV in any dialect, or an Excel sheet."""

import csv
import io
import re
from dataclasses import dataclass
from itertools import product, zip_longest
from math import isfinite
from pathlib import Path

from .errors import InputError
from .text import read_text
from .workbooks import Percent, Tab, as_text, is_workbook, open_workbook

MOST_BYTES = 5_000_000
IGNORED = "ignore"  # As the new heading of a column.
SEPARATORS = "\t;,|"
_USUAL_UNITS = {
    unit.lower(): unit
    for unit in (
        "kg",
        "lb",
        "mm",
        "m",
        "in",
        "ft",
        "m/s",
        "ft/s",
        "kPa",
        "MPa",
        "ksi",
        "psi",
        "kN/m^2",
        "kg/m^3",
        "deg",
    )
}
_COMMENT = re.compile(r"#(?!(N/A|[A-Z/0]+[!?]|#{2,8})$)")  # But not a spreadsheet's error, such as #DIV/0!
_IN_PERCENT = re.compile(r"(^|[\[(/,]| in)\s*(%|percent)\s*[])]?\s*$")
_SPACES_IN_NUMBERS = re.compile(r"(?<=\d)[ '\N{NARROW NO-BREAK SPACE}\N{RIGHT SINGLE QUOTATION MARK}](?=\d{3}\b)")


def table_text(path: Path) -> str:
    """The file as text. Of a workbook, the first sheet that has anything on it, and a hidden one last."""
    if not is_workbook(path):
        return read_text(path, MOST_BYTES)
    with open_workbook(path) as tabs:
        texts = (_tab_text(path, tab) for tab in sorted(tabs, key=lambda tab: tab.hidden))
        return next((text for text in texts if text.strip(',"\n')), "")


def _tab_text(path: Path, tab: Tab) -> str:
    """A cell that shows 40% is 40 under a heading in percent, and under any other the 0.4 that it holds."""
    text = io.StringIO()
    writer, in_percent = csv.writer(text, lineterminator="\n"), set()
    for _, cells in tab.rows():
        in_percent |= {i for i, cell in enumerate(cells) if isinstance(cell, str) and _IN_PERCENT.search(cell)}
        writer.writerow(
            as_text(cell / (1 if i in in_percent else 100) if isinstance(cell, Percent) else cell)
            for i, cell in enumerate(cells)
        )
        if text.tell() > MOST_BYTES:
            raise InputError(f"{path}: holds more than the limit of {MOST_BYTES / 1e6:g} MB of text.")
    return text.getvalue()


@dataclass(frozen=True)
class Sheet:
    """Cells as text. Each row comes with its line in the file."""

    headings: list[str]
    rows: list[tuple[int, list[str]]]
    separator: str

    def decimal_mark(self, columns: list[int]) -> str:
        """Raises ValueError where 1,250 could be either number."""
        cells = [(line, _plain(row[i])) for line, row in self.rows for i in columns]
        grouped = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d*)?") for mark in ".,"}
        sure = [mark for mark in ".," if any(mark in cell and not grouped[mark].fullmatch(cell) for _, cell in cells)]
        if sure:
            return sure[0]
        line, cell = next(((line, cell) for line, cell in cells if "," in cell), (0, ""))
        if cell and self.separator != ",":
            raise ValueError(f'line {line}: "{cell}" may have a decimal comma or a thousands mark. Use decimal points')
        return "."


def as_word(text: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", text.lower()))


def name_and_unit(heading: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.*?)\s*(?:\[(.*)\]|\((.*)\)|(?:/|,| in )\s*(\S+))", heading)
    name, unit = (match[1], match[2] or match[3] or match[4] or "") if match else (heading, "")
    unit = unit.strip().strip("-")
    return as_word(name), _USUAL_UNITS.get(unit.lower(), unit) if unit.isupper() or unit.islower() else unit


def _plain(cell: str) -> str:
    return _SPACES_IN_NUMBERS.sub("", cell.replace("\N{MINUS SIGN}", "-"))


def number_in(cell: str, decimal_mark: str) -> float | None:
    """None if it is not one."""
    point, group = (re.escape(mark) for mark in (decimal_mark, ".,".replace(decimal_mark, "")))
    pattern = rf"[-+]?(\d+|[1-9]\d{{0,2}}({group}\d{{3}})+|(?={point}\d))({point}\d*)?([eE][-+]?\d+)?"
    if not re.fullmatch(pattern, cell := _plain(cell), re.ASCII):
        return None
    value = float(re.sub(group, "", cell).replace(",", "."))
    return value if isfinite(value) else None


def _split(text: str, separator: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = [(reader.line_num, [" ".join(cell.split()) for cell in row]) for row in reader]
    return [(line, row) for line, row in rows if any(row) and not _COMMENT.match(row[0])]


def _header(rows: list[tuple[int, list[str]]], least: int) -> int | None:
    """The last row of words before the first row of numbers. What is above it is a title."""
    numbers = [sum(any(number_in(cell, mark) is not None for mark in ".,") for cell in row) for _, row in rows]
    first = next((i for i, count in enumerate(numbers) if count >= least), 0)
    return next((i for i in range(first - 1, -1, -1) if not numbers[i] and sum(map(bool, rows[i][1])) >= least), None)


def _are_units(row: list[str], above: list[str]) -> bool:
    """Whether a row of words holds the units of the headings above it."""
    short = all(len(cell.strip("[]()")) <= 8 and " " not in cell for cell in row)
    return short and all(name or not cell for name, cell in zip_longest(above, row, fillvalue=""))


def _with_unit(heading: str, unit: str) -> str:
    return heading if unit in ("", "-") or heading.endswith((f"[{unit}]", f"({unit})")) else f"{heading} [{unit}]"


def read_sheet(text: str, may_be_one_column: bool = False) -> Sheet:
    """Raises ValueError with a line and a cause."""
    for least, separator in product((2, 1) if may_be_one_column else (2,), SEPARATORS):
        try:
            rows = _split(text, separator)
        except csv.Error:
            continue
        if (header := _header(rows, least)) is not None:
            break
    else:
        raise ValueError("needs a row of headings, and under it rows with " + "two or more " * (least > 1) + "numbers")
    if header and _are_units(rows[header][1], rows[header - 1][1]):
        pairs = zip_longest(rows[header - 1][1], rows[header][1], fillvalue="")
        rows[header] = rows[header][0], [_with_unit(name, unit.strip("[]()")) for name, unit in pairs]
    width = max(len(row) for _, row in rows[header:])
    (_, headings), *body = ((line, row + [""] * (width - len(row))) for line, row in rows[header:])
    used = [i for i in range(width) if headings[i] or any(row[i] for _, row in body)]
    if unnamed := next(((line, row[i]) for i in used[1:] if not headings[i] for line, row in body if row[i]), None):
        raise ValueError('line {}: "{}" is under no heading'.format(*unnamed))
    used = [i for i in used if headings[i]]  # A first column with no heading holds row numbers.
    body = [(line, [row[i] for i in used]) for line, row in body if row != headings]
    return Sheet([headings[i] for i in used], body, separator)

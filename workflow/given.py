"""A table of results that the user gives, to stand in for solves or to be compared with them."""

import re
from dataclasses import dataclass
from typing import Any

from ..config.errors import InputError, nearest, one_of
from ..config.problems import failed_checks, reason
from ..config.study import ResultTable, Study
from ..config.tables import Sheet, number_in, read_sheet
from ..config.units import NUMBER, to_si
from .kinds import part_of

_MOST_PROBLEMS = 10
_USUAL_UNITS = {unit.lower(): unit for unit in ("kg", "lb", "mm", "m", "in", "ft", "m/s", "ft/s", "kPa", "MPa", "ksi")}
_IGNORED = "ignore"


@dataclass(frozen=True)
class Row:
    line: int
    inputs: dict[str, Any]
    outputs: dict[str, float]


def _word(text: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", text.lower()))


def _name_and_unit(heading: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.*?)\s*(?:\[(.*)\]|\((.*)\)|(?:/|,| in )\s*(\S+))", heading)
    name, unit = (match[1], match[2] or match[3] or match[4] or "") if match else (heading, "")
    unit = unit.strip().strip("-")
    return _word(name), _USUAL_UNITS.get(unit.lower(), unit) if unit.isupper() or unit.islower() else unit


def _columns(study: Study, section: str, sheet: Sheet, renamed: dict[str, str]) -> dict[int, tuple[str, str]]:
    """For each column in use, its study key or response, and its unit."""
    kind = part_of(study.kind, "cases")
    known = {_word(name): name for name in study.leaves()} | kind.COLUMN_NAMES
    is_ours = {"case", "energy_error"} <= set(sheet.headings)  # A table.csv has more columns than are needed.
    renamed, columns, problems = {" ".join(old.split()): new for old, new in renamed.items()}, {}, []
    for index, heading in enumerate(sheet.headings):
        name, unit = _name_and_unit(renamed.get(heading, heading))
        if name in known:
            columns[index] = known[name], unit or _name_and_unit(heading)[1]
        elif name != _IGNORED and not is_ours:
            guess = known.get(nearest(name, known) or "", _IGNORED)
            cure = f'Say what it is in {section}.columns, as in {{"{heading}": {guess}}}'
            problems.append(f'the column "{heading}" is not known. {cure}')
    problems += [
        f'{section}.columns names "{old}", which is not a heading' for old in renamed if old not in sheet.headings
    ]
    names = [name for name, _ in columns.values()]
    problems += [f"two columns are {name}" for name in dict.fromkeys(names) if names.count(name) > 1]
    for index, (name, unit) in columns.items():
        physical = study.leaves()[name].physical if "." in name else None
        dimension = physical.dimension if physical else kind.GIVEN_RESPONSES.get(name, NUMBER)
        if dimension is not NUMBER and not unit:
            problems.append(f'the column "{sheet.headings[index]}" has no unit. Add one, such as [{dimension.usual}]')
    if not problems and (needed := kind.needed_response(study.values())) not in names:
        problems.append(f"has no column for {one_of(k for k, v in kind.COLUMN_NAMES.items() if v == needed)}")
    if not problems and not any("." in name for name in names):
        problems.append("has no column that is a study key")
    if problems:
        raise ValueError(*problems)
    return columns


def _row(study: Study, line: int, cells: list[tuple[str, str, str, str]], decimal_mark: str) -> Row:
    row, responses = Row(line, {}, {}), part_of(study.kind, "cases").GIVEN_RESPONSES
    for heading, name, unit, cell in cells:
        leaf, number = study.leaves().get(name), number_in(cell, decimal_mark)
        try:
            if leaf and not leaf.physical:
                row.inputs[name] = leaf.parse(cell)
            elif number is None:
                raise ValueError(f'is "{cell}", which is not a number' if cell else "is empty")
            elif leaf:
                row.inputs[name] = leaf.parse(f"{number!r} {unit}")
            elif number < 0:
                raise ValueError("is negative")
            else:
                row.outputs[name] = to_si(f"{number!r} {unit}", responses[name])
        except ValueError as error:
            raise ValueError(f'line {line}: "{heading}" {reason(error)}') from None
    for name, words in failed_checks(type(study), study.values() | row.inputs):
        raise ValueError(f"line {line}: {name} {words}")
    resolved = study.resolve(study.values() | row.inputs)
    return Row(line, {name: resolved[name] for name in row.inputs}, row.outputs)


def read_rows(study: Study, section: str) -> list[Row]:
    """The rows of `results` or `reference`, in SI. Raises InputError: no row is ever dropped."""
    given: ResultTable = getattr(study, section)
    rows, problems = [], []
    try:
        sheet = read_sheet(given.table or "")
        columns = _columns(study, section, sheet, given.columns)
        decimal_mark = sheet.decimal_mark(list(columns))
    except ValueError as error:
        problems = list(error.args)
    else:
        for line, cells in sheet.rows:
            try:
                rows.append(
                    _row(study, line, [(sheet.headings[i], *c, cells[i]) for i, c in columns.items()], decimal_mark)
                )
            except ValueError as error:
                problems.append(str(error))
    if problems:
        lines = [f"the table of {section}: {words}." for words in problems[:_MOST_PROBLEMS]]
        raise InputError("\n".join(lines + [f"and {len(problems) - len(lines)} more."] * (len(problems) > len(lines))))
    return rows

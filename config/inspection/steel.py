"""The pipe at each row: its wall, diameter and strengths, which many lists give only where they change."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import nan

import numpy as np

from ..units import SMALL_LENGTH, STRESS
from .cells import Measured, usual_units
from .choosing import Chooser
from .mapping import quoted

KEYS = {"wall": "pipe.wall", "diameter": "pipe.outer_diameter", "smys": "pipe.smys", "smts": "pipe.smts"}
_RANGES = {"wall": (1e-3, 0.08), "diameter": (0.02, 5.0), "smys": (1.3e8, 1.1e9), "smts": (2e8, 1.4e9)}  # Of line pipe.
_EXAMPLES = {"wall": "9.5 mm", "diameter": "762 mm"}
_NOMINAL_SIZES = np.array([2, 3, 4, 6, 8, 10, 12]) * 0.0254  # Up to 12 in, a pipe is wider than its name.


@dataclass(frozen=True)
class Along:
    values: np.ndarray  # For every row. NaN where unknown.
    faults: dict[int, str]


def _show(field: str, value: float) -> str:
    return (STRESS if field in ("smys", "smts") else SMALL_LENGTH).show(value)


def _carried(chooser: Chooser, one: Measured, field: str, distance: np.ndarray) -> Along:
    """Each row has its own value, or the nearest upstream. One that cannot be read is not bridged by an older one."""
    (least, most), faults = _RANGES[field], dict(one.faults)
    values = np.where(one.values == 0, nan, one.values)
    for i in np.flatnonzero((values < least) | (values > most)).tolist():
        faults[i] = f'"{one.column.label}" is {_show(field, values[i])}, which no line pipe has. Check its unit'
    values[list(faults)] = nan
    gives = np.isfinite(values)
    gives[list(faults)] = True
    order = np.argsort(distance, kind="stable")[: np.isfinite(distance).sum()]
    latest = np.maximum.accumulate(np.where(gives[order], np.arange(len(order)), -1))
    source = np.arange(len(values))
    source[order[latest >= 0]] = order[latest[latest >= 0]]
    rows = chooser.listing.rows
    inherited = {
        i: faults[j] if i == j else f"its {field} is that of row {rows[j]}, where {faults[j]}"
        for i, j in (enumerate(source.tolist()) if faults else ())
        if j in faults
    }
    return Along(values[source], inherited)


def pipe_along(
    chooser: Chooser, field: str, distance: np.ndarray, sound: np.ndarray, fallback: Mapping[str, float | None]
) -> Along:
    """The list wins over `fallback`. Only the `sound` rows are believed."""
    key, given = KEYS[field], fallback.get(KEYS[field])
    if given is not None and not _RANGES[field][0] <= given <= _RANGES[field][1]:
        chooser.complain(field, f"{key} is {_show(field, given)}, which no line pipe has. Check its unit")
    # On the row of a tap or a casing, a diameter may be that of the fitting.
    one = chooser.one(field, sound & (chooser.roles != "other") if field == "diameter" else sound)
    if not one:
        alike = [label for label in chooser.lookalikes(field) if label not in chooser.listing.ignored]
        if given is None and field in _EXAMPLES:
            chooser.missing(field, f'Otherwise give {key}, such as "{_EXAMPLES[field]}"')
        elif alike and field not in chooser.failed and (given is not None or field == "smys"):
            advice = chooser.mapping(alike[0], field, usual_units(field)[0])
            chooser.warnings.append(f"the {field} is not taken from {quoted(alike, 3)}. If that holds it, {advice}")
        return Along(np.full(len(distance), given or nan), {})

    along = _carried(chooser, one, field, distance)
    values, listed = along.values, np.unique(along.values[np.isfinite(along.values)])
    if given and field != "wall" and (other := listed[np.abs(listed / given - 1) > 0.005]).size:
        shown = " and ".join(_show(field, value) for value in other[:3])
        chooser.warnings.append(f"{key} is {_show(field, given)}, but the list has {shown}. The list's is used")
    elif given and listed.size and field == "wall" and not np.isclose(listed, given, 0.005, 0).any():
        chooser.warnings.append(f"{key} is {_show(field, given)}, but the list has its own walls, which are used")
    if field == "diameter" and (named := listed[np.isclose(listed[:, None], _NOMINAL_SIZES).any(1)]).size:
        advice = f"If so, {chooser.mapping(one.column.label, 'ignore')} and give {key}"
        size = f"{named[0] / 0.0254:g} in, which may be a nominal size, less than the outer diameter"
        chooser.warnings.append(f'"{one.column.label}" is {size}. {advice}')
    before = np.isnan(values)
    before[list(along.faults)] = False
    values[before] = given or (listed[0] if field == "diameter" and listed.size == 1 else nan)
    return along


def wall_changes(distance: np.ndarray, wall: np.ndarray) -> np.ndarray:
    known = np.isfinite(distance) & np.isfinite(wall)
    points = np.column_stack([distance, wall])[known][np.argsort(distance[known], kind="stable")]
    points = points[np.diff(points[:, 0], append=np.inf) > 0]  # Of rows at one place, the last holds from there on.
    return points[np.abs(np.diff(points[:, 1], prepend=0)) > 1e-9]

"""The trends that the rockfall paper claims, each put to a table of solves."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..table import Table

MASS, VELOCITY, OFFSET = "rock.mass", "rock.velocity", "rock.axial_offset"
PEAK = "peak_von_mises_pa"

type Finding = tuple[bool, str] | None  # Whether it held, and the evidence. None where the solves cannot say.


@dataclass(frozen=True)
class Line:
    """Solves that differ in one key alone, in its order."""

    at: np.ndarray
    rows: np.ndarray
    others: dict[str, Any]
    peak: np.ndarray  # MPa


def lines(table: Table, key: str, fewest: int = 3) -> Iterator[Line]:
    if key not in table.inputs:
        return
    others = [name for name in table.inputs if name != key]
    groups: dict[tuple, list[int]] = {}
    for row in np.argsort(table.inputs[key]):
        groups.setdefault(tuple(table.inputs[name][row] for name in others), []).append(row)
    for values, rows in sorted(groups.items()):
        if len(rows) >= fewest:
            held = dict(zip(others, values, strict=True))
            yield Line(table.inputs[key][rows], np.array(rows), held, table.outputs[PEAK][rows] / 1e6)


def critical_offset(table: Table, line: Line) -> float | None:
    """Where the peak leaves the defect for the sound wall under the rock, between the offsets that were solved."""
    lead = (table.outputs["defect_von_mises_pa"] - table.outputs["under_impact_von_mises_pa"])[line.rows]
    if lead[0] <= 0 or lead.min() > 0:
        return None
    after = int(np.argmax(lead <= 0))
    return float(np.interp(0, lead[[after, after - 1]], line.at[[after, after - 1]]))


def _always(found: list[Line], test: Callable[[Line], Any], words: str = "") -> Finding:
    count = sum(bool(test(line)) for line in found)
    return (count == len(found), f"in {count} of {len(found)} series{words}") if found else None


def _rises(line: Line) -> bool:
    return bool((np.diff(line.peak) > 0).all())


def _matters_less(table: Table, key: str, *than: str) -> Finding:
    ranges = {name: [np.ptp(line.peak) for line in lines(table, name, 2)] for name in (key, *than)}
    if not all(ranges.values()):
        return None
    means = {name: np.mean(values) for name, values in ranges.items()}
    words = ", ".join(f"{name.partition('.')[2].replace('_', ' ')} {mean:.0f}" for name, mean in means.items())
    return all(means[key] < means[name] for name in than), f"mean range {words} MPa"


def _jumps(table: Table) -> Finding:
    series = sorted(lines(table, OFFSET), key=lambda line: (line.others.get(MASS), line.others.get(VELOCITY)))
    if not series or "defect_von_mises_pa" not in table.outputs:
        return None
    offset = critical_offset(table, series[0])
    return (abs(offset - 1.25) <= 0.625 / 2, f"at {offset:.2f} m") if offset else (False, "it never moves over")


def _jumps_sooner(table: Table) -> Finding:
    if "defect_von_mises_pa" not in table.outputs or not (series := list(lines(table, OFFSET))):
        return None
    series.sort(key=lambda line: line.others.get(MASS, 1) * line.others.get(VELOCITY, 1) ** 2)
    soft, hard = (critical_offset(table, line) for line in (series[0], series[-1]))
    words = " to ".join("none" if offset is None else f"{offset:.2f} m" for offset in (soft, hard))
    return hard is not None and (soft is None or hard < soft), f"from {words}"


def _slight_rise(table: Table, key: str) -> Finding:
    found = list(lines(table, key))
    most = max((np.ptp(line.peak) for line in found), default=0)
    return _always(found, lambda line: _rises(line) and np.ptp(line.peak) <= 25, f"; range up to {most:.0f} MPa")


def _straight_rise(table: Table) -> Finding:
    found = list(lines(table, "defect.depth"))
    words = f"; range up to {max((np.ptp(line.peak) for line in found), default=0):.0f} MPa"
    return _always(found, lambda line: _rises(line) and np.corrcoef(line.at, line.peak)[0, 1] ** 2 > 0.95, words)


def _rebounds(table: Table) -> Finding:
    if "rebound_velocity_m_s" not in table.outputs or not table.cases:
        return None
    fastest = table.outputs["rebound_velocity_m_s"].max()
    return fastest > 2, f"at up to {fastest:.1f} m/s"


CLAIMS: dict[str, Callable[[Table], Finding]] = {
    "Stress rises with velocity": lambda table: _always(list(lines(table, VELOCITY)), _rises),
    "Stress rises with mass": lambda table: _always(list(lines(table, MASS, 2)), _rises),
    "Velocity matters more than mass": lambda table: _matters_less(table, MASS, VELOCITY),
    "Offset matters less than mass and velocity": lambda table: _matters_less(table, OFFSET, MASS, VELOCITY),
    "With offset, stress falls and then rises by over 1 %": lambda table: _always(
        list(lines(table, OFFSET)), lambda line: min(line.peak[0], line.peak[-1]) > 1.01 * line.peak.min()
    ),
    "For the gentlest rock, the peak leaves the defect near 1.25 m of offset": _jumps,
    "That critical offset is smaller for the hardest blow": _jumps_sooner,
    "Stress rises with the defect's length, by under 25 MPa": lambda table: _slight_rise(table, "defect.length"),
    "Stress rises with the defect's width, by under 25 MPa": lambda table: _slight_rise(table, "defect.width"),
    "Stress rises with the defect's depth, almost in a line (R² over 0.95)": _straight_rise,
    "The rock rebounds, at over half of the paper's 4 m/s": _rebounds,
}


def judge_claims(table: Table) -> dict[str, dict[str, Any]]:
    findings = {claim: test(table) for claim, test in CLAIMS.items()}
    return {claim: {"held": bool(found[0]), "evidence": found[1]} for claim, found in findings.items() if found}

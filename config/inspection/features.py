"""What an inspection list says, in SI."""

from dataclasses import dataclass

import numpy as np


def turn_between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Of two angles around the pipe, the shorter way: from 0 to pi, or NaN."""
    return np.abs((first - second + np.pi) % (2 * np.pi) - np.pi)


@dataclass(frozen=True)
class Features:
    """From `row` to `urgent`, one entry for each row of metal loss that is used, in the file's order."""

    row: np.ndarray  # Its line in the file, or its row in the sheet.
    distance: np.ndarray  # As listed.
    start: np.ndarray  # Of the upstream edge.
    depth: np.ndarray
    length: np.ndarray
    width: np.ndarray  # NaN if unknown, as are the strengths and the angle.
    wall: np.ndarray
    diameter: np.ndarray
    smys: np.ndarray
    smts: np.ndarray
    angle: np.ndarray  # Clockwise from the crown, from 0 to 2 pi.
    name: list[str]
    joint: list[str]
    kind: list[str]  # In the vendor's words.
    side: list[str]  # "internal", "external" or "".
    comment: list[str]
    urgent: list[str]  # Why no corrosion formula holds for it, whatever its depth; or "".

    welds: np.ndarray  # Distances of the girth welds, in order.
    pipes: np.ndarray  # [n, 5]: each distance from which the pipe differs, and its diameter, wall, SMYS and SMTS.
    extent: tuple[float, float]  # The least and the greatest distance of any row.
    sheet: str  # "" for CSV.
    matched: list[tuple[str, str, str]]  # Heading, field and unit.
    ledger: list[tuple[int, str, str]]  # Each row that is not blank: "used", "skipped" or "refused", and why.
    warnings: list[str]

    def __len__(self) -> int:
        return len(self.row)
